import { type Float, float, floatToBits } from "../../jit/build/mod.ts";
import { polynomial } from "./basics.ts";

/** 2ᶠ for |f| ≤ ½: relative error 9e-8. */
// biome-ignore lint/suspicious/noApproximativeNumericConstant: fitted, and only near ln 2
const POWER = [1, 0.693147, 0.24022242, 0.055507336, 0.009671512, 0.0013264732];
/** log₂(m) / s in s², where s = (m − 1) / (m + 1) and m is from √½ to √2: absolute error 3e-8. */
const LOGARITHM = [2.8853912, 0.96147084, 0.5989737];

const MANTISSA_BITS = 23;
const SMALLEST_NORMAL = 2 ** -126;
const LARGEST = 3.4028234e38;
/** Up to this constant exponent, squaring costs less than a logarithm and a power. */
const MAX_MULTIPLIED_EXPONENT = 256;

/** Exact for whole numbers. Gives 0 from −127 down and infinity from 128 up. */
export function exp2(x: Float): Float {
  const bounded = x.max(-127).min(128);
  const whole = bounded.roundToLowBits();
  const rest = bounded.sub(whole.asFloat.sub(float(0).roundToLowBits().asFloat));
  return polynomial(rest, POWER).bits.add(whole.shl(MANTISSA_BITS)).asFloat;
}

export const exp = (x: Float): Float => exp2(x.mul(Math.LOG2E));

/** For a positive, normal x. Exact for powers of two. */
function normalLog2(x: Float): Float {
  const exponent = x.bits.sub(floatToBits(Math.SQRT1_2)).sar(MANTISSA_BITS);
  const mantissa = x.bits.sub(exponent.shl(MANTISSA_BITS)).asFloat;
  const s = mantissa.sub(1).div(mantissa.add(1));
  return s.mul(polynomial(s.mul(s), LOGARITHM)).add(exponent.toFloat());
}

/** Zero and subnormal numbers give −∞, negative ones NaN. */
export function log2(x: Float): Float {
  // x − LARGEST is below every logarithm, unless x is infinite or NaN.
  const unbounded = x.sub(LARGEST).max(normalLog2(x));
  const result = unbounded.sub(x.lt(SMALLEST_NORMAL).select(float(Number.POSITIVE_INFINITY), float(0)));
  return result.bits.or(x.lt(0).mask).asFloat;
}

export const log = (x: Float): Float => log2(x).mul(Math.LN2);

function wholePower(x: Float, exponent: number): Float {
  if (exponent === 0) return float(1);
  const root = wholePower(x, exponent >> 1);
  return root.mul(root).mul(exponent & 1 ? x : 1);
}

/** Vulkan leaves a negative base open: it counts as its magnitude. Anything to the power of 0 is 1. */
export function pow(x: Float, y: Float): Float {
  const base = x.abs();
  const exponent = y.constant ?? Number.NaN;
  if (exponent === 0.5) return base.sqrt();
  if (Number.isInteger(exponent) && exponent >= 0 && exponent <= MAX_MULTIPLIED_EXPONENT) {
    return wholePower(exponent & 1 ? base : x, exponent);
  }
  // The logarithm of zero is finite here, so that 0 × it is not NaN.
  return exp2(y.mul(normalLog2(base).sub(base.lt(SMALLEST_NORMAL).select(float(LARGEST), float(0)))));
}
