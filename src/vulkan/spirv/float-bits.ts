import { decodeSmallFloat } from "../small-float.ts";

/** The widths of the exponent and of the fraction, by the width of the number. */
export const FLOAT_FIELDS: Readonly<Record<number, readonly [exponent: number, fraction: number]>> = {
  16: [5, 10],
  32: [8, 23],
  64: [11, 52],
};

/** Rounds `significand × 2^exponent`, which is not negative, to the nearest float of a width, ties to even. */
export function roundToFloatBits(significand: bigint, exponent: number, bits: number): bigint {
  if (significand === 0n) return 0n;
  const [exponentBits, fractionBits] = FLOAT_FIELDS[bits];
  const infinity = ((1n << BigInt(exponentBits)) - 1n) << BigInt(fractionBits);
  const bias = (1 << (exponentBits - 1)) - 1;
  const leading = exponent + significand.toString(2).length - 1;
  if (leading > bias) return infinity;
  if (leading < -bias - fractionBits) return 0n;
  const biased = Math.max(leading + bias, 1);
  const dropped = BigInt(biased - bias - fractionBits - exponent);
  let kept = significand >> dropped;
  if (dropped > 0n) {
    const twiceRest = (significand - (kept << dropped)) << 1n;
    if (twiceRest + (kept & 1n) > 1n << dropped) kept++;
  }
  // The leading one, and any carry out of the fraction, add to the exponent.
  return (BigInt(biased - 1) << BigInt(fractionBits)) + kept;
}

/** The bits of the nearest float of a width. */
export function floatToBits(value: number, bits: number): bigint {
  const [exponentBits, fractionBits] = FLOAT_FIELDS[bits];
  if (Number.isNaN(value)) return ((2n << BigInt(exponentBits)) - 1n) << BigInt(fractionBits - 1);
  const [double] = new BigUint64Array(Float64Array.of(value).buffer);
  const field = Number((double >> 52n) & 0x7ffn);
  const significand = BigInt.asUintN(52, double) | (field > 0 ? 1n << 52n : 0n);
  return ((double >> 63n) << BigInt(bits - 1)) | roundToFloatBits(significand, Math.max(field, 1) - 1075, bits);
}

/** The number that the bits of a float of a width stand for. */
export function floatFromBits(pattern: bigint, bits: number): number {
  if (bits === 64) return new Float64Array(BigUint64Array.of(pattern).buffer)[0];
  const word = Number(pattern);
  if (bits === 32) return new Float32Array(Uint32Array.of(word).buffer)[0];
  const magnitude = decodeSmallFloat(word, FLOAT_FIELDS[16][1]);
  return word & 0x8000 ? -magnitude : magnitude;
}
