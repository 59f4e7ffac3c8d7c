import { Float, type Int, int } from "../../../jit/build/mod.ts";
import { Double, double } from "./double.ts";
import { lowWord, select, signExtend } from "./leaves.ts";
import { Long } from "./long.ts";
import type { Integer, Real } from "./numbers.ts";

const WORD_RANGE = 0x1_0000_0000;
/** From 2⁵² on, the low word of a double counts in ones. */
const UNIT_BIAS = 0x10_0000_0000_0000;
const UNIT_BIAS_HIGH_WORD = 0x43300000;

export const toDouble = (value: Real): Double => (value instanceof Float ? Double.fromFloat(value) : (value as Double));
export const toSingle = (value: Real): Float => (value instanceof Double ? value.toFloat() : (value as Float));

/** Extends or truncates. What is narrower than 32 bits is left to `fit`. */
export function resize(value: Integer, from: number, to: number, signed: boolean): Integer {
  if (from === 64 && to === 64) return value;
  const low = lowWord(signed ? signExtend(value, from) : value);
  return to === 64 ? new Long(low, signed ? low.sar(31) : int(0)) : low;
}

function wordToDouble(word: Int, signed: boolean): Double {
  const biased = new Double([signed ? word.xor(1 << 31) : word, int(UNIT_BIAS_HIGH_WORD)]);
  return biased.sub(signed ? UNIT_BIAS + WORD_RANGE / 2 : UNIT_BIAS);
}

/** `from` and `to` are widths in bits. A 16-bit result is left to `fit`. */
export function integerToReal(value: Integer, from: number, to: number, signed: boolean): Real {
  if (value instanceof Long) {
    const sum = wordToDouble(value.high, signed).mul(WORD_RANGE).add(wordToDouble(value.low, false));
    return to === 64 ? sum : sum.toFloat();
  }
  const word = lowWord(resize(value, from, 32, signed));
  if (to === 64) return wordToDouble(word, signed);
  return signed || from < 32 ? word.toFloat() : word.unsignedToFloat();
}

/** Truncates and saturates. NaN gives 0. */
export function realToInteger(value: Real, to: number, signed: boolean): Integer {
  if (to < 32) {
    const half = 1 << (to - 1);
    return realToInteger(value, 32, true)
      .max(signed ? -half : 0)
      .min(signed ? half - 1 : 2 * half - 1);
  }
  if (to === 32 && value instanceof Float) return signed ? value.toInt() : value.toUnsigned();
  const wide = toDouble(value);
  const whole = select(wide.eq(wide), wide.trunc(), double(0));
  const [least, greatest] = signed ? [-WORD_RANGE / 2, WORD_RANGE / 2 - 1] : [0, WORD_RANGE - 1];
  const wordOf = (x: Double) => x.add(1.5 * UNIT_BIAS).words[0];
  if (to === 32) return wordOf(whole.max(least).min(greatest));
  const words = whole.mul(1 / WORD_RANGE).floor();
  const high = words.max(least).min(greatest);
  const low = whole.sub(high.mul(WORD_RANGE));
  return new Long(wordOf(low.max(0).min(WORD_RANGE - 1)), wordOf(high));
}
