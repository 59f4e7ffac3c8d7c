import type { Op } from "./operations.ts";

/** A value's rate says in which ways it differs: from quad to quad, between the lanes of a quad, both or neither. */
export const UNIFORM = 0;
export const BY_QUAD = 1;
export const IN_QUAD = 2;
export const PER_LANE = BY_QUAD | IN_QUAD;

export const variesByQuad = ({ rate }: Pick<Value, "rate">): boolean => (rate & BY_QUAD) !== 0;
export const variesInQuad = ({ rate }: Pick<Value, "rate">): boolean => (rate & IN_QUAD) !== 0;

/**
 * How free an instruction is to move. A `pure` one may be shared, hoisted and run for lanes that are not active;
 * a `pinned` one reads something that changes; an `effect` changes something.
 */
export type Mobility = "pure" | "pinned" | "effect";

let nextId = 0;

/** An instruction, and the value that it gives. */
export class Value {
  readonly kind = "value";
  readonly id = nextId++;
  op: Op;
  args: readonly Value[];
  readonly immediate: number;
  readonly isBool: boolean;
  readonly mobility: Mobility;
  /** Absent for a constant. */
  region?: Region;
  /** What a `read` reads. */
  variable?: Slot;
  /** A phi's label, and its place among the values that the label's exits or its back edge carry. */
  merge?: { readonly label: Label; readonly index: number; readonly atHeader: boolean };
  live = false;
  rate = UNIFORM;

  constructor(op: Op, args: readonly Value[], immediate: number, isBool: boolean, mobility: Mobility = "pure") {
    this.op = op;
    this.args = args;
    this.immediate = immediate;
    this.isBool = isBool;
    this.mobility = mobility;
  }

  /** The bits, if they are known while generating. */
  get constant(): number | undefined {
    return this.op === "constant" ? this.immediate : undefined;
  }
}

export function constantValue(bits: number, isBool = false): Value {
  return new Value("constant", [], bits | 0, isBool);
}

/**
 * A mutable variable. Traced code has these, and `simplify` turns them into phis. Flat code has a few again, in which
 * lanes leave their results one after another; there, what is read from one is not used after it is next assigned.
 */
export interface Slot {
  /** How many regions were open where it was declared. */
  readonly depth: number;
  readonly isBool: boolean;
  /** In flat code. */
  readonly rate?: number;
}

export interface Assign {
  readonly kind: "assign";
  readonly slot: Slot;
  readonly value: Value;
}

/** Leaves a label, carrying a value for each of its results. */
export interface Exit {
  readonly kind: "exit";
  readonly label: Label;
  region: Region;
  values: readonly Value[];
  live?: boolean;
}

/** The lanes for which the condition holds run the body, which always ends in an exit. The rest go on. */
export interface When {
  readonly kind: "when";
  readonly condition: Value;
  readonly body: Region;
  live?: boolean;
}

/**
 * - `block`: runs once, and always ends in an exit.
 * - `serial`: a block that each quad runs to its end before the next begins.
 * - `loop`: a shader's, which may never end, so it polls the time limit. It starts again if its body does not exit.
 * - `range`: a loop that is known to end.
 */
export type LabelForm = "block" | "serial" | "loop" | "range";

/** A construct that can be left from anywhere inside. */
export class Label {
  readonly kind = "label";
  readonly form: LabelForm;
  readonly body: Region;
  readonly exits: Exit[] = [];
  /** The phis of the values that the exits carry. */
  results: Value[] = [];
  /** What a loop carries from one turn to the next. `next` is absent if the body never reaches its end. */
  carried: { readonly phi: Value; readonly initial: Value; next?: Value }[] = [];
  live = false;
  /** Whether lanes can arrive at its end at different times. */
  divergent = false;
  /** Whether some lanes can leave for an outer label while others stay. */
  leaks = false;

  constructor(form: LabelForm, parent?: Region) {
    this.form = form;
    this.body = new Region(parent);
    this.body.owner = this;
  }

  get repeats(): boolean {
    return this.form === "loop" || this.form === "range";
  }
}

export type Instruction = Value | Assign | Exit | When | Label;

/** Straight-line code, in which lanes can leave but never come back. */
export class Region {
  parent?: Region;
  readonly depth: number;
  owner?: Label | When;
  instructions: Instruction[] = [];
  /** The variables from outside that are assigned inside. */
  readonly assigned = new Set<Slot>();

  constructor(parent?: Region) {
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
  }

  get ended(): boolean {
    return this.instructions.at(-1)?.kind === "exit";
  }
}

/**
 * A function that runs `lanes` invocations side by side. It takes four uniform words and returns one, which is
 * `STOPPED` if the time limit has passed.
 */
export interface Kernel {
  readonly lanes: number;
  readonly root: Label;
  /** By the immediate of a `call`. */
  readonly callees: readonly Kernel[];
  /** By the immediate of a `table`. */
  readonly tables: readonly Int32Array[];
}

export function newPhi(label: Label, index: number, atHeader: boolean, isBool: boolean): Value {
  const value = new Value("phi", [], 0, isBool, "pinned");
  value.merge = { label, index, atHeader };
  value.region = atHeader ? label.body : label.body.parent;
  return value;
}

/** Whether control can run off the end of a region, once `simplify` has listed each label's exits. */
export function reachesEnd({ instructions }: Region): boolean {
  const last = instructions.at(-1);
  return last?.kind === "label" ? last.exits.length > 0 : last?.kind !== "exit";
}

/** Every value that can flow into a phi. */
export function incoming(phi: Value): Value[] {
  if (!phi.merge) return [];
  const { label, index, atHeader } = phi.merge;
  if (!atHeader) return label.exits.map(({ values }) => values[index]);
  const { initial, next } = label.carried[index];
  return next ? [initial, next] : [initial];
}

/** Visits every instruction of a region and of those inside it, in order. */
export function walk(region: Region, visit: (instruction: Instruction) => void): void {
  for (const instruction of region.instructions) {
    visit(instruction);
    if (instruction.kind === "when" || instruction.kind === "label") walk(instruction.body, visit);
  }
}
