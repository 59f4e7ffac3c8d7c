import { canonicalOrder, type Emit, fold, resultIsBool } from "../ir/fold.ts";
import { type Instruction, type Kernel, Label, type Mobility, type Region, Value } from "../ir/nodes.ts";
import type { Op } from "../ir/operations.ts";

/** The kernel that is being written. It is ambient so that generated code can read like its formula. */
export interface Trace {
  readonly lanes: number;
  readonly callees: Kernel[];
  readonly tables: Int32Array[];
  readonly root: Label;
  region: Region;
  size: number;
}

let active: Trace | undefined;

export function currentTrace(): Trace {
  if (!active) throw new Error("lane values exist only while a kernel is being defined");
  return active;
}

export function trace(lanes: number, write: () => void): Trace {
  const outer = active;
  const root = new Label("block");
  active = { lanes, callees: [], tables: [], root, region: root.body, size: 0 };
  try {
    write();
    return active;
  } finally {
    active = outer;
  }
}

/** What follows an exit can never run, and is dropped. */
export function append(instruction: Instruction): void {
  const state = currentTrace();
  state.size++;
  if (!state.region.ended) state.region.instructions.push(instruction);
}

export function within(region: Region, write: () => void): void {
  const state = currentTrace();
  const outer = state.region;
  state.region = region;
  write();
  state.region = outer;
}

export function instruction(
  op: Op,
  args: readonly Value[],
  immediate: number,
  mobility: Mobility,
  isBool = false,
): Value {
  const value = new Value(op, args, immediate, isBool, mobility);
  append(value);
  return value;
}

/** Folds at once, so that a generator can see which of its values are constants. */
export const compute: Emit = (op, operands, immediate = 0) => {
  const args = canonicalOrder(op, operands);
  return fold(op, args, compute) ?? instruction(op, args, immediate, "pure", resultIsBool(op, args));
};
