// The one thing in which the two instruction sets differ throughout: where a boolean for each lane lies.
import type { Register } from "../code.ts";
import type { Test } from "./scalars.ts";
import type { Vectors } from "./vectors.ts";

export type Comparison = "feq" | "fne" | "flt" | "fle" | "eq" | "lt" | "ltUnsigned";
export type Logic = "both" | "either" | "differ" | "without";

/** The immediates of `vcmpps` and `vcmppd`. */
export const FLOAT_PREDICATES = { feq: 0, flt: 1, fle: 2, fne: 4 } as const;

/** `v` gives the width. */
export interface Booleans {
  /** The words, which are 0 or -1, repeat. */
  constant(v: Vectors, words: readonly number[]): Register;
  variable(v: Vectors): Register;
  compare(v: Vectors, comparison: Comparison, a: Register, b: Register): Register;
  /** Gives words: all 64 bits of each double's place are set, or none. */
  compareDoubles(v: Vectors, predicate: number, a: Register, b: Register): Register;
  logic(v: Vectors, op: Logic, a: Register, b: Register): Register;
  not(v: Vectors, a: Register): Register;
  select(v: Vectors, condition: Register, then: Register, otherwise: Register): Register;
  toWords(v: Vectors, a: Register): Register;
  /** From words that are 0 or -1. */
  fromWords(v: Vectors, words: Register): Register;
  /** These three take words too, and then look at their highest bits. */
  quadOf(v: Vectors, a: Register, quad: number): Register;
  /** A scalar with a bit for each lane. */
  bits(v: Vectors, a: Register): Register;
  any(v: Vectors, values: readonly Register[]): Test;
  /** Whether two vectors of words have any bit in common. */
  overlap(v: Vectors, a: Register, b: Register): Test;
}
