import { type Float, float, type Int, int } from "../../jit/build/mod.ts";
import { unpackHalf, unpackSmallFloat } from "../../shader/math/small-floats.ts";
import { ALPHA, type Channel, type Format, shaderType } from "../../vulkan/formats.ts";
import { unitOf } from "../../vulkan/texel.ts";
import { decodeSrgb } from "./srgb.ts";

type Field = Omit<Channel, "component">;

/** A shared exponent of 0 makes each step of a mantissa 2⁻²⁴. */
export const SHARED_EXPONENT_BIAS = 24;

function unsignedField(words: readonly Int[], { offset, bits }: Field): Int {
  const shifted = words[offset >> 5].shr(offset & 31);
  return (offset & 31) + bits === 32 ? shifted : shifted.and(2 ** bits - 1);
}

function signedField(words: readonly Int[], { offset, bits }: Field): Int {
  return words[offset >> 5].shl(32 - bits - (offset & 31)).sar(32 - bits);
}

/** Multiplies where that takes `unit` to exactly 1. From 2²² on, a product could also miss the nearest code. */
function normalize(value: Float, unit: number, scale = 1): Float {
  const exact = unit < 2 ** 22 && Math.fround(unit * Math.fround(1 / unit)) === 1;
  return exact ? value.mul(1 / (unit * scale)) : value.div(unit * scale);
}

function unorm(words: readonly Int[], field: Field): Float {
  const unit = unitOf("unorm", field.bits);
  const shift = field.offset & 31;
  if (shift + field.bits === 32) return normalize(unsignedField(words, field).toFloat(), unit);
  // The scale does the work of the shift.
  return normalize(words[field.offset >> 5].and(unit << shift).toFloat(), unit, 2 ** shift);
}

/** The bits of one channel as a shader sees it. */
export function decodeChannel({ numeric, sharedExponent }: Format, channel: Channel, words: readonly Int[]): Int {
  const { offset, bits, component } = channel;
  const word = words[offset >> 5];
  switch (numeric) {
    case "uint":
      return unsignedField(words, channel);
    case "sint":
      return signedField(words, channel);
    case "uscaled":
      return unsignedField(words, channel).toFloat().bits;
    case "sscaled":
      return signedField(words, channel).toFloat().bits;
    case "unorm":
      return unorm(words, channel).bits;
    case "srgb":
      return (component === ALPHA ? unorm(words, channel) : decodeSrgb(unsignedField(words, channel).toFloat())).bits;
    case "snorm":
      return normalize(signedField(words, channel).toFloat(), unitOf(numeric, bits)).max(-1).bits;
    case "sfloat":
      return bits === 32 ? word : unpackHalf(word, offset & 31).bits;
    case "ufloat": {
      if (!sharedExponent) return unpackSmallFloat(word, offset, bits - 5).bits;
      const step = powerOfTwo(unsignedField(words, sharedExponent).sub(SHARED_EXPONENT_BIAS));
      return unsignedField(words, channel).toFloat().mul(step).bits;
    }
  }
}

export const powerOfTwo = (exponent: Int): Float => exponent.add(127).shl(23).asFloat;

/** The bits of 1 in the format's shader type. */
export const oneOf = (format: Format): Int => (shaderType(format) === "float" ? float(1).bits : int(1));

/** Adds the components that a format lacks. */
export function toRgba(format: Format, channels: readonly Int[]): Int[] {
  return [int(0), int(0), int(0), oneOf(format)].map((missing, i) => channels[i] ?? missing);
}

/**
 * From a texel's little-endian words to the bits of four components of the format's shader type, in linear light.
 * Bits above the texel's size are ignored. Not for formats with 64-bit channels.
 */
export function decodeTexel(format: Format, words: readonly Int[]): Int[] {
  const channels = format.channels.map((channel) => decodeChannel(format, channel, words));
  return toRgba(format, channels);
}
