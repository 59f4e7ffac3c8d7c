import { type Float, float } from "../../jit/build/mod.ts";

/** By Horner's rule; the constant term comes first. */
export function polynomial(x: Float, coefficients: readonly number[]): Float {
  return coefficients.map(float).reduceRight((sum, coefficient) => sum.mul(x).add(coefficient));
}
