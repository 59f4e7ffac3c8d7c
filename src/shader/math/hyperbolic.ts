import { type Float, float } from "../../jit/build/mod.ts";
import { withSignOf } from "./basics.ts";
import { exp2, log, log2 } from "./exponential.ts";

/** From here on, tanh rounds to 1. */
const TANH_SATURATES = 10;

/** e^|x| / 2 and e^−|x| / 2. */
function halfExponentials(x: Float): [Float, Float] {
  const growing = exp2(x.abs().mul(Math.LOG2E).sub(1));
  return [growing, float(0.25).div(growing)];
}

export function sinh(x: Float): Float {
  const [growing, shrinking] = halfExponentials(x);
  return withSignOf(x, growing.sub(shrinking));
}

export function cosh(x: Float): Float {
  const [growing, shrinking] = halfExponentials(x);
  return growing.add(shrinking);
}

export function tanh(x: Float): Float {
  const square = exp2(x.min(TANH_SATURATES).mul(2 * Math.LOG2E));
  return square.sub(1).div(square.add(1));
}

export const asinh = (x: Float): Float => withSignOf(x, log(x.abs().add(x.mul(x).add(1).sqrt())));

export const acosh = (x: Float): Float => log(x.add(x.sub(1).mul(x.add(1)).sqrt()));

export const atanh = (x: Float): Float => log2(x.add(1).div(float(1).sub(x))).mul(Math.LN2 / 2);
