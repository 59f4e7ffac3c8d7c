import type { Float, Int } from "../../jit/build/mod.ts";

const SIGN_BIT = 1 << 31;

/** Negates `x` where `model` has its sign bit set. */
export const withSignOf = (model: Float, x: Float): Float => x.bits.xor(model.bits.and(SIGN_BIT)).asFloat;

export const negateIfOdd = (count: Int, x: Float): Float => x.bits.xor(count.shl(31)).asFloat;
