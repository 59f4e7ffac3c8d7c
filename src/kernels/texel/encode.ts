import { type Float, float, floatToBits, type Int, int } from "../../jit/build/mod.ts";
import { packHalf, packSmallFloat } from "../../shader/math/small-floats.ts";
import { ALPHA, type Channel, type Format, wordCount } from "../../vulkan/formats.ts";
import { channelRange, unitOf } from "../../vulkan/texel.ts";
import { powerOfTwo, SHARED_EXPONENT_BIAS } from "./decode.ts";
import { encodeSrgb } from "./srgb.ts";

/** A field's bits plus a constant, which is taken off once for a whole word. */
type Biased = readonly [value: Int, bias: number];

/** From here to twice this, floats are the whole numbers. */
const WHOLE = 2 ** 23;

function roundUnsigned(x: Float, bits: number): Biased {
  if (bits < 24) return [x.add(WHOLE).bits, floatToBits(WHOLE)];
  return [x.min(WHOLE).add(WHOLE).bits.add(x.max(WHOLE).bits), 2 * floatToBits(WHOLE)];
}

function encodeChannel(format: Format, channel: Channel, component: Int): Biased {
  const { numeric } = format;
  const { bits } = channel;
  const [low, high] = channelRange(format, channel);
  const value = component.asFloat;
  const mask = 2 ** bits - 1;
  switch (numeric) {
    case "uint":
      return [component.minUnsigned(high), 0];
    case "sint":
      return [bits === 32 ? component : component.clamp(low, high).and(mask), 0];
    case "srgb":
    case "unorm":
    case "uscaled": {
      const curved = numeric === "srgb" && channel.component !== ALPHA;
      return roundUnsigned(curved ? encodeSrgb(value) : value.clamp(low, high).mul(unitOf(numeric, bits)), bits);
    }
    case "snorm":
    case "sscaled": {
      const number = value.eq(value).select(value, float(0));
      return [number.clamp(low, high).mul(unitOf(numeric, bits)).roundToLowBits().and(mask), 0];
    }
    case "sfloat":
      return [bits === 32 ? value.canonical().bits : packHalf(value), 0];
    case "ufloat":
      return [packSmallFloat(value.max(0), bits - 5), 0];
  }
}

/** The brightest channel chooses the exponent, as "RGB to Shared Exponent Conversion" in the specification has it. */
function encodeShared(format: Format, exponentOffset: number, components: readonly Int[]): Int {
  const { channels } = format;
  const [{ bits }] = channels;
  const values = channels.map((channel, i) => components[i].asFloat.clamp(...channelRange(format, channel)));
  // Half a step more carries into the exponent just where the brightest mantissa would round up to 2⁹.
  const brightest = values.reduce((a, b) => a.max(b)).bits.add(1 << (23 - bits));
  const unbiased = brightest.shr(23).sub(127 + bits - 1);
  const exponent = unbiased.max(-SHARED_EXPONENT_BIAS);
  const scale = powerOfTwo(exponent.neg());
  return values.reduce(
    (word, value, i) => word.or(value.mul(scale).add(0.5).floor().roundToInt().shl(channels[i].offset)),
    exponent.add(SHARED_EXPONENT_BIAS).shl(exponentOffset),
  );
}

/**
 * From the bits of components of the format's shader type, in linear light, to a texel's words. Values are clamped
 * and rounded to nearest; NaN is canonical in a float and 0 in anything else. Bits that no channel uses are zero.
 * Not for formats with 64-bit channels.
 */
export function encodeTexel(format: Format, components: readonly Int[]): Int[] {
  if (format.sharedExponent) return [encodeShared(format, format.sharedExponent.offset, components)];
  return Array.from({ length: wordCount(format) }, (_, index) => {
    let word = int(0);
    let biases = 0;
    for (const channel of format.channels.filter(({ offset }) => offset >> 5 === index)) {
      const [value, bias] = encodeChannel(format, channel, components[channel.component]);
      word = word.add(value.shl(channel.offset & 31));
      biases += bias << (channel.offset & 31);
    }
    return word.sub(biases | 0);
  });
}
