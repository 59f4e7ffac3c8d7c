import { QUAD } from "../ir/constants.ts";
import { shuffleImmediate } from "../ir/shuffle.ts";
import { compute, currentTrace, instruction } from "./trace.ts";
import { Bool, type Float, float, Int, int, intOp, like } from "./values.ts";

export type Four<T> = readonly [T, T, T, T];

/** How many lanes the kernel that is being written has. */
export const laneCount = (): number => currentTrace().lanes;

export const quadIndex = (): Int => (laneCount() === QUAD ? int(0) : intOp("quadIndex"));
export const laneInQuad = (): Int => perLane([0, 1, 2, 3]);
export const laneIndex = (): Int => laneInQuad().add(quadIndex().mul(QUAD));

/** A constant for each lane of a quad. */
export const perLane = (words: readonly number[]): Int => intOp("perLane", ...words.map(int));
export const floatPerLane = (values: readonly number[]): Float => intOp("perLane", ...values.map(float)).asFloat;

/** Picks within each quad: lanes 0 to 3 are `a`'s, 4 to 7 `b`'s. Lanes that are not active can be picked too. */
export function shuffle<T extends Int | Float>(a: T, b: T, lanes: Four<number>): T {
  return like(a, compute("shuffle", [a.node, b.node], shuffleImmediate(lanes)));
}

export const swizzle = <T extends Int | Float>(a: T, lanes: Four<number>): T => shuffle(a, a, lanes);

/** Picks any of a quad's 16 bytes. `pattern` holds byte numbers, and differs between lanes; 0x80 gives a zero. */
export const pickBytes = (a: Int, pattern: Int): Int => intOp("pickBytes", a, pattern);

/** One lane's value for its whole quad. What is computed from it alone, a load say, is computed once a quad. */
export const broadcast = <T extends Int | Float>(a: T, lane: number): T => swizzle(a, [lane, lane, lane, lane]);

/** One quad's words for all quads. A word that is the same across each quad becomes uniform. */
export const ofQuad = (a: Int, quad: number): Int =>
  laneCount() === QUAD ? a : new Int(compute("quadOf", [a.node], quad));

/** Lane `j` of result `i` is lane `i` of `rows[j]`. */
export function transpose(rows: readonly Int[]): Four<Int> {
  const interleave = (lanes: Four<number>) => [shuffle(rows[0], rows[1], lanes), shuffle(rows[2], rows[3], lanes)];
  const [a, b] = interleave([0, 4, 1, 5]);
  const [c, d] = interleave([2, 6, 3, 7]);
  return [
    shuffle(a, b, [0, 1, 4, 5]),
    shuffle(a, b, [2, 3, 6, 7]),
    shuffle(c, d, [0, 1, 4, 5]),
    shuffle(c, d, [2, 3, 6, 7]),
  ];
}

/** Combines the four lanes of each quad, active or not, and gives all of them the result. */
export function reduceQuad<T extends Int | Float>(value: T, combine: (a: T, b: T) => T): T {
  const pairs = combine(value, swizzle(value, [2, 3, 0, 1]));
  return broadcast(combine(pairs, swizzle(pairs, [1, 0, 3, 2])), 0);
}

/** Bit `i` is the condition in lane `i` of the quad, active or not. */
export const ballot = (condition: Bool): Int => intOp("signBits", condition.mask);

/** Whether the lane has come this way through the control flow. */
export const isActive = (): Bool => new Bool(instruction("active", [], 0, "pinned", true));

/** Zero in the lanes that are not active. It costs nothing where all of them are. */
export const ifActive = (word: Int): Int => new Int(instruction("ifActive", [word.node], 0, "pinned"));

/**
 * Whether the condition holds in any active lane of the kernel. It is uniform, so a branch on it needs no masks.
 * Use it only to choose between ways that give the same result: it depends on the lane count.
 */
export function any(condition: Bool): Bool {
  return condition.constant === undefined
    ? new Bool(instruction("any", [condition.node], 0, "pinned", true))
    : condition;
}

export const all = (condition: Bool): Bool => any(condition.not()).not();

/** Wraps a kernel's uniform argument. */
export const parameter = (index: number): Int => new Int(compute("parameter", [], index));
