import { type Float, float } from "../../jit/build/mod.ts";
import { polynomial, withSignOf } from "./basics.ts";

/** atan(t) / t in t², for t from 0 to 1: relative error 3.3e-5. */
const ARCTANGENT = [0.99996704, -0.33158174, 0.18450521, -0.09061113, 0.023118794];
/** acos(t) / √(1 − t), for t from 0 to 1: relative error 6.6e-6. */
const ARCCOSINE = [Math.PI / 2, -0.21424088, 0.08508619, -0.036314137, 0.008895407];

/** The angle of a point in the first quadrant; 0 for the origin. */
function quadrantAngle(y: Float, x: Float): Float {
  const slope = float(0).max(y.min(x).div(y.max(x)));
  const angle = slope.mul(polynomial(slope.mul(slope), ARCTANGENT));
  // |π/2 − angle| above the diagonal, |0 − angle| below.
  return angle.sub(y.gt(x).select(float(Math.PI / 2), float(0))).abs();
}

/** π − angle where x is negative. */
const mirrored = (x: Float, angle: Float) => angle.sub(x.lt(0).select(float(Math.PI), float(0))).abs();

export const atan = (x: Float): Float => withSignOf(x, quadrantAngle(x.abs(), float(1)));

export const atan2 = (y: Float, x: Float): Float => withSignOf(y, mirrored(x, quadrantAngle(y.abs(), x.abs())));

/** Like `acos`, it takes an argument past ±1 as ±1: rounding puts many a dot product there. */
export function asin(x: Float): Float {
  const t = x.abs().min(1);
  return withSignOf(x, quadrantAngle(t, float(1).sub(t).mul(t.add(1)).sqrt()));
}

export function acos(x: Float): Float {
  const t = x.abs().min(1);
  return mirrored(x, float(1).sub(t).sqrt().mul(polynomial(t, ARCCOSINE)));
}
