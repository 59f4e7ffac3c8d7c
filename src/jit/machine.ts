// All that a target knows: instructions on single registers, branches, and calls.
import type { AtomicOp, LoadOp, PureOp, StoreOp } from "./ir/operations.ts";

/** A register holds a scalar, or the lanes of so many quads. Fewer quads than it has are its first ones. */
export interface Shape {
  readonly quads: number;
  readonly isBool: boolean;
}

export const SCALAR = 0;

/** An address in a scalar register, and bytes to add to it. The sum does not wrap. */
export interface Place<R> {
  readonly address: R;
  readonly offset: number;
}

/** An address for each lane of so many quads, and bytes to add to them. */
export interface Places<R> extends Place<R> {
  readonly quads: number;
}

export type WordLoad = Extract<LoadOp, "load8" | "load16" | "load32">;
export type WordStore = Exclude<StoreOp, "storeQuad">;

/**
 * Writes one function, whose registers are of type `R` and whose branches go to a `Target`. Each method that gives a
 * register gives one that never changes, except for `variable`.
 */
export interface Machine<R, Target> {
  /** The most that a register holds. */
  readonly registerQuads: number;

  /** The words repeat until they fill the shape. */
  constant(words: readonly number[], shape: Shape): R;
  parameter(index: number): R;
  /** The address of a byte of the module's tables. */
  table(offset: number): R;
  variable(shape: Shape): R;
  assign(variable: R, value: R): void;

  /** An operation that works lane by lane or within a quad. A shift's count may be a scalar beside a vector. */
  compute(op: PureOp, args: readonly R[], shape: Shape, immediate: number): R;
  splat(scalar: R, shape: Shape): R;
  extract(vector: R, lane: number, isBool: boolean): R;
  quadOf(vector: R, quad: number): R;
  joinQuads(quads: readonly R[]): R;
  /** The highest bits of one quad's lanes. */
  signBits(vector: R, quad: number): R;
  /** Whether the highest bit is set in any lane. */
  any(vectors: readonly R[], quads: number): R;

  load(op: WordLoad, place: Place<R>): R;
  /** For each quad: one word into all of its lanes. */
  loadSplats(places: readonly Place<R>[]): R;
  /** For each quad: four words. */
  loadQuads(places: readonly Place<R>[]): R;
  gather(op: Exclude<LoadOp, "loadQuad">, places: Places<R>): R;
  store(op: WordStore, place: Place<R>, word: R): void;
  storeQuads(places: readonly Place<R>[], vector: R, mask?: R): void;
  scatter(op: WordStore, places: Places<R>, vector: R, mask?: R): void;
  atomic(op: AtomicOp, address: R, operand: R, comparator: R): R;
  /** An `atomic` for each lane in turn. The lanes that the mask leaves out give zero. */
  atomicLanes(op: AtomicOp, places: Places<R>, operands: R, comparators: R, mask?: R): R;
  fill(address: R, byte: R, count: R): void;
  copy(to: R, from: R, count: R): void;
  prefetch(place: Place<R>): void;

  /** The time in microseconds. */
  clock(): R;
  /** Whether the time limit has passed. */
  mustStop(): R;
  /** Calls an earlier function of the module, by its number. */
  call(callee: number, args: readonly R[]): R;
  callIndirect(index: R, args: readonly R[]): R;
  /** Whole registers pass to and from a subroutine through numbered places. */
  handOver(place: number, vector: R): void;
  takeOver(place: number): R;

  block(write: (end: Target) => void): void;
  /** The body ends in a jump. The variables are those that it assigns for its next turn, just before it does. */
  loop(carried: readonly R[], write: (start: Target) => void): void;
  /** `usually` is the value that the condition nearly always has, if that is known. */
  if(condition: R, write: () => void, usually?: boolean): void;
  jump(target: Target, condition?: R): void;
  return(word: R): void;
}
