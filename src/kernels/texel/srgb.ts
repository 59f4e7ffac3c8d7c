import { type Float, float, type Int } from "../../jit/build/mod.ts";
import { polynomial } from "../../shader/math/basics.ts";

// The curves are minimax fits, within 0.011 of an 8-bit step of the transfer function unless they say otherwise.

/** Codes per unit of light, on the straight part near black. */
const SRGB_SLOPE = 12.92 * 255;
const STRAIGHT_UP_TO = 0.0031308;

/** From a code between 0 and 255 to linear light. Both ends are exact. */
export function decodeSrgb(code: Float): Float {
  const curve = code.sqrt().mul(6.115884e-7).add(4.986039e-6).mul(code).add(1.5668386e-4).mul(code).add(7.758034e-4);
  return code.mul(1 / SRGB_SLOPE).max(code.gt(STRAIGHT_UP_TO * SRGB_SLOPE).select(curve, float(0)));
}

/** Linear light divided by the code, past the straight part. */
const GAIN = [1.9570558e-4, 6.9395646e-6, 4.2403776e-8, -4.8309103e-11];

/**
 * Decodes the byte that lies `offset` bits up in a word, at most 16, to within 0.39 of a step. Both ends are exact.
 * It is for filters, which decode up to eight texels a pixel.
 */
export function decodeSrgbQuickly(word: Int, offset: number): Float {
  // The coefficients do the work of the shift.
  const step = 2 ** -offset;
  const shifted = word.and(255 << offset).toFloat();
  const gain = polynomial(
    shifted,
    GAIN.map((coefficient, power) => coefficient * step ** (power + 1)),
  );
  return gain.max(step / SRGB_SLOPE).mul(shifted);
}

/** From linear light to a code that rounds to between 0 and 255. NaN gives 0. */
export function encodeSrgb(linear: Float): Float {
  const positive = float(0).max(linear);
  const root = positive.max(STRAIGHT_UP_TO).min(1).sqrt();
  const curve = polynomial(root, [12.498408, 279.7173, -44.253937, 10.218155]).sub(float(3.64458).div(root.add(0.15)));
  return positive.mul(SRGB_SLOPE).min(curve);
}
