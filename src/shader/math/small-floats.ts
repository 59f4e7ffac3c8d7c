import { type Float, float, type Int, int } from "../../jit/build/mod.ts";

// The 16-, 11- and 10-bit floats all have five bits of exponent, with a bias of 15.

const MANTISSA_BITS = 23;
const EXPONENT_MASK = 0x7f800000;
const REBIAS = (127 - 15) << MANTISSA_BITS;
const SMALLEST_NORMAL = 2 ** -14;
const OVERFLOW = 65536;
const HALF_SIGN = 0x8000;

/** The unsigned float that lies `offset` bits up in a word. */
export function unpackSmallFloat(word: Int, offset: number, mantissaBits: number): Float {
  const shift = MANTISSA_BITS - mantissaBits - offset;
  const mask = ((32 << mantissaBits) - 1) << (MANTISSA_BITS - mantissaBits);
  const normal = (shift < 0 ? word.shr(-shift) : word.shl(shift)).and(mask).add(REBIAS).asFloat;
  // Read as a normal number, a subnormal's m is 2⁻¹⁵ (1 + m); twice that less 2⁻¹⁴ is 2⁻¹⁴ m, and is the smaller.
  const finite = normal.min(normal.add(normal).sub(SMALLEST_NORMAL));
  return finite.bits.or(normal.ge(OVERFLOW).select(int(EXPONENT_MASK), int(0))).asFloat;
}

/** The exponent and mantissa of a magnitude, rounded to nearest even. Every NaN gives the same bits. */
export function packSmallFloat(magnitude: Float, mantissaBits: number): Int {
  const dropped = MANTISSA_BITS - mantissaBits;
  const bounded = float(OVERFLOW).min(magnitude);
  const exponent = bounded.max(SMALLEST_NORMAL).bits.and(EXPONENT_MASK);
  // Adding a number whose last place is the result's rounds, and leaves the significand in the low bits.
  const aligner = exponent.add(dropped << MANTISSA_BITS);
  const significand = bounded.add(aligner.asFloat).bits.sub(aligner);
  // The implicit one adds to the exponent field, and so does a significand that rounds up to two.
  const finite = significand.add(exponent.shr(dropped)).sub((REBIAS >> dropped) + (1 << mantissaBits));
  return finite.or(magnitude.ne(magnitude).select(int(1 << (mantissaBits - 1)), int(0)));
}

/** The 16-bit float that lies `offset` bits up in a word. */
export function unpackHalf(word: Int, offset = 0): Float {
  const sign = word.shl(16 - offset).and(HALF_SIGN << 16);
  return unpackSmallFloat(word, offset, 10).bits.or(sign).asFloat;
}

/** In the low 16 bits; the rest are zero. */
export function packHalf(x: Float): Int {
  const magnitude = x.abs();
  const sign = x.bits.shr(16).and(HALF_SIGN).andNot(magnitude.ne(magnitude).mask);
  return packSmallFloat(magnitude, 10).or(sign);
}
