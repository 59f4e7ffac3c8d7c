import {
  constantValue,
  type Kernel,
  Label,
  type LabelForm,
  Region,
  type Slot,
  type Value,
  type When,
} from "../ir/nodes.ts";
import { append, currentTrace, instruction, within } from "./trace.ts";
import { type Bool, boolOp, Int, type IntLike, int, type Lane, like } from "./values.ts";

function read<T extends Lane>(slot: Slot, model: T): T {
  const value = instruction("read", [], 0, "pinned", model.node.isBool);
  value.variable = slot;
  return like(model, value);
}

function assign(slot: Slot, value: Value): void {
  let region: Region | undefined = currentTrace().region;
  for (; region && region.depth > slot.depth && !region.assigned.has(slot); region = region.parent) {
    region.assigned.add(slot);
  }
  append({ kind: "assign", slot, value });
}

/**
 * A mutable variable. It is the only way for a value to leave a branch, a block or a loop, and it costs nothing:
 * variables become SSA values.
 */
export class Variable<T extends Lane> {
  readonly #slot: Slot;
  readonly #model: T;

  constructor(initial: T) {
    this.#slot = { depth: currentTrace().region.depth, isBool: initial.node.isBool };
    this.#model = initial;
    this.set(initial);
  }

  get(): T {
    return read(this.#slot, this.#model);
  }

  set(value: T): void {
    assign(this.#slot, value.node);
  }

  update(change: (value: T) => T): void {
    this.set(change(this.get()));
  }
}

export const variable = <T extends Lane>(initial: T): Variable<T> => new Variable(initial);

/** A way out of a block or a loop, from any depth inside it. */
export interface Scope {
  exit(): void;
  exitIf(condition: Bool): void;
}

function exitTo(label: Label): void {
  append({ kind: "exit", label, region: currentTrace().region, values: [] });
}

/** `write` must end in an exit. */
function divert(condition: Bool, write: () => void): void {
  const branch: When = { kind: "when", condition: condition.node, body: new Region(currentTrace().region) };
  within(branch.body, write);
  append(branch);
}

function scopeOf(label: Label): Scope {
  const exit = () => exitTo(label);
  return { exit, exitIf: (condition) => divert(condition, exit) };
}

function construct(form: LabelForm, write: (scope: Scope) => void): void {
  const label = new Label(form, currentTrace().region);
  within(label.body, () => {
    write(scopeOf(label));
    if (!label.repeats) exitTo(label);
  });
  append(label);
}

/** Lanes that exit wait at the end for the rest. */
export const block = (write: (scope: Scope) => void): void => construct("block", write);

/** Repeats until every lane has left. To continue, exit a `block` round the body. It can be stopped by the time limit. */
export const loop = (write: (scope: Scope) => void): void => construct("loop", write);

/** A `loop` that is known to end soon, and so is neither watched nor unrolled. */
export const boundedLoop = (write: (scope: Scope) => void): void => construct("range", write);

/** Each quad runs the body to its end before the next begins, for when quads may touch the same memory. No exit leaves it. */
export const quadByQuad = (write: () => void): void => construct("serial", write);

/** A uniform condition is a plain branch; any other masks the lanes, and skips a side that none takes. */
export function when(condition: Bool, then: () => void, otherwise?: () => void): void {
  block(({ exit }) => {
    if (condition.constant !== false) {
      divert(condition, () => {
        then();
        exit();
      });
    }
    if (condition.constant !== true) otherwise?.();
  });
}

/** The same condition, with the advice that it seldom holds. A uniform branch on it then slows the usual way less. */
export const rarely = (condition: Bool): Bool => boolOp("rare", condition);

/** A `when` with results. Those that one side leaves out are zero there. */
export function choose<T extends Lane>(condition: Bool, then: () => readonly T[], otherwise: () => readonly T[]): T[] {
  const { depth, instructions } = currentTrace().region;
  const start = instructions.length;
  const results: Slot[] = [];
  const models: T[] = [];
  const side = (compute: () => readonly T[]) => () => {
    compute().forEach((model, i) => {
      models[i] = model;
      results[i] ??= { depth, isBool: model.node.isBool };
      assign(results[i], model.node);
    });
  };
  when(condition, side(then), side(otherwise));
  // In a loop they would otherwise keep what the turn before gave them.
  const zeros = results.map((slot) => ({ kind: "assign", slot, value: constantValue(0, slot.isBool) }) as const);
  if (instructions.length > start) instructions.splice(start, 0, ...zeros);
  return models.map((model, i) => read(results[i], model));
}

/** Counts from `start` while below `end`, both signed. */
export function forRange(start: IntLike, end: IntLike, step: IntLike, write: (index: Int, scope: Scope) => void): void {
  const index = variable(int(start));
  boundedLoop((scope) => {
    const current = index.get();
    scope.exitIf(current.ge(end));
    write(current, scope);
    index.set(current.add(step));
  });
}

/** Calls a kernel, or the one at an index of the thread's table, once for all lanes. The arguments must be uniform. */
export function call(target: Kernel | Int, ...args: IntLike[]): Int {
  const words = [0, 1, 2, 3].map((i) => int(args[i] ?? 0).node);
  if (target instanceof Int) return new Int(instruction("callIndirect", [...words, target.node], 0, "effect"));
  return new Int(instruction("call", words, currentTrace().callees.push(target) - 1, "effect"));
}

/**
 * Suspends the kernel: it saves its state in the frame that its last argument points to, and returns 1. Called again
 * with that frame, it goes on from here. The frame's first word must be 0 to start from the top.
 */
export function barrier(): void {
  instruction("barrier", [], 0, "effect");
}

/** The time in microseconds, which wraps. Slow: for profiles only. */
export const clock = (): Int => new Int(instruction("clock", [], 0, "effect"));

/** Stops the kernel if the time limit has passed. Slow; a `loop` does it now and then by itself. */
export function pollTimeLimit(): void {
  instruction("poll", [], 0, "effect");
}
