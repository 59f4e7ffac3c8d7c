import { splitFloat } from "../base/portable-math.ts";

// Vulkan's 16-, 11- and 10-bit floats all have five bits of exponent, with a bias of 15.

const LOWEST_EXPONENT = -14;
const SPECIAL = 31;

function roundToEven(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 ? rounded - 1 : rounded;
}

/** The exponent and mantissa of the nearest magnitude. The sign is the caller's. */
export function encodeSmallFloat(magnitude: number, mantissaBits: number): number {
  const infinity = SPECIAL << mantissaBits;
  if (Number.isNaN(magnitude)) return infinity | (1 << (mantissaBits - 1));
  if (magnitude >= 65536) return infinity;
  const exponent = magnitude < 2 ** LOWEST_EXPONENT ? LOWEST_EXPONENT : splitFloat(magnitude)[1];
  // The implicit one adds to the exponent field, and so does a mantissa that rounds up to two.
  return ((exponent - LOWEST_EXPONENT) << mantissaBits) + roundToEven(magnitude * 2 ** (mantissaBits - exponent));
}

/** The magnitude that an exponent and a mantissa stand for. A sign bit above them is ignored. */
export function decodeSmallFloat(bits: number, mantissaBits: number): number {
  const field = (bits >> mantissaBits) & SPECIAL;
  const mantissa = bits & ((1 << mantissaBits) - 1);
  if (field === SPECIAL) return mantissa ? Number.NaN : Number.POSITIVE_INFINITY;
  const significand = field ? mantissa + (1 << mantissaBits) : mantissa;
  return significand * 2 ** (Math.max(field - 15, LOWEST_EXPONENT) - mantissaBits);
}
