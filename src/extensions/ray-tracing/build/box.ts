import { type Float, float, type Int, type Loads, store } from "../../../jit/build/mod.ts";
import { Double, double } from "../../../shader/translate/values/double.ts";
import { select } from "../../../shader/translate/values/leaves.ts";

/** One box across a quad: its lanes are x, y, z and z again. */
export interface Box {
  readonly lower: Float;
  readonly upper: Float;
}

/** In memory a box is its two vectors. */
export const BOX_BYTES = 32;
const UPPER = 16;

/** It adds nothing to another, and no ray enters it. */
export const emptyBox = (): Box => ({ lower: float(Number.POSITIVE_INFINITY), upper: float(Number.NEGATIVE_INFINITY) });

export const union = (a: Box, b: Box): Box => ({ lower: a.lower.min(b.lower), upper: a.upper.max(b.upper) });

export const loadBox = (loads: Loads, address: Int, offset = 0): Box => ({
  lower: loads.quad(address, offset).asFloat,
  upper: loads.quad(address, offset + UPPER).asFloat,
});

export function storeBox(address: Int, { lower, upper }: Box, offset = 0): void {
  store.quad(address, lower, offset);
  store.quad(address, upper, offset + UPPER);
}

/** Half the surface of each lane's own box, which is in proportion to the chance that a ray enters it. 0 if it is empty. */
export function halfAreaAt(loads: Loads, address: Int, offset: number): Double {
  const [lower, upper] = [offset, offset + UPPER].map((at) => loads.four(address, at));
  const [x, y, z] = [0, 1, 2].map((i) => Double.fromFloat(upper[i].asFloat).sub(Double.fromFloat(lower[i].asFloat)));
  return select(x.ge(0), x.mul(y).add(y.mul(z)).add(z.mul(x)), double(0));
}

/** The same in single precision, where it may overflow. */
export function roughHalfAreaAt(loads: Loads, address: Int, offset: number): Float {
  const [lower, upper] = [offset, offset + UPPER].map((at) => loads.four(address, at));
  const [x, y, z] = [0, 1, 2].map((i) => upper[i].asFloat.sub(lower[i].asFloat));
  return x.ge(0).select(x.mul(y).add(y.mul(z)).add(z.mul(x)), float(0));
}
