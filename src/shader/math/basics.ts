import { type Float, float, type Int } from "../../jit/build/mod.ts";

/** By Horner's rule; the constant term comes first. */
export function polynomial(x: Float, coefficients: readonly number[]): Float {
  return coefficients.map(float).reduceRight((sum, coefficient) => sum.mul(x).add(coefficient));
}

const SIGN_BIT = 1 << 31;

/** Negates `x` where `model` has its sign bit set. */
export const withSignOf = (model: Float, x: Float): Float => x.bits.xor(model.bits.and(SIGN_BIT)).asFloat;

export const negateIfOdd = (count: Int, x: Float): Float => x.bits.xor(count.shl(31)).asFloat;
