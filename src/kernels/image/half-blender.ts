import { any, type Bool, choose, type Float, float, halves, type Int } from "../../shader/ir/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { type Blender, floatBlender } from "./blender.ts";
import { type Decoder, plainDecoder } from "./decoders.ts";
import { texelsOf } from "./footprint.ts";

const bothHalves = (half: number) => half * 0x10001;

/** Of a half float's bits. */
const SMALLEST_NORMAL = 0x400;
const INFINITY = 0x7c00;
/** Between the biases of the two exponents. */
const EXPONENT_GAP = 2 ** (127 - 15);

export const hasHalfChannels = ({ numeric, channels }: Format): boolean =>
  numeric === "sfloat" && channels[0].bits === 16;

/** Whether any half of these words is subnormal, infinite or NaN. */
function holdsUnusual(words: readonly Int[]): Bool {
  // Doubling drops the sign. Less one, a zero is the greatest unsigned number, and a subnormal among the least.
  const doubled = words.map((word) => halves.add(word, word));
  const least = doubled.map((bits) => halves.sub(bits, bothHalves(1))).reduce((a, b) => halves.minUnsigned(a, b));
  const greatest = doubled.reduce((a, b) => halves.maxUnsigned(a, b));
  const [low, high] = [bothHalves(2 * SMALLEST_NORMAL - 1), bothHalves(2 * INFINITY - 1)];
  return halves.minUnsigned(least, low).ne(low).or(halves.maxUnsigned(greatest, high).ne(high));
}

/** Moves the fields into a float's places, which leaves the number too small by `EXPONENT_GAP`. */
function usualDecoder({ channels }: Format): Decoder {
  // One multiply-add picks a half, extends its sign and shifts it.
  return (texel) =>
    channels.map(({ offset }) => halves.dot(texel[offset >> 5], (1 << 13) << (offset & 31)).and(0x8fffe000));
}

/** For each texel of a footprint, x varying fastest. */
function texelWeights(fractions: readonly Float[], whole: number): Float[] {
  const split = (weights: Float[], far: Float) => [
    ...weights.map((weight) => weight.sub(weight.mul(far))),
    ...weights.map((weight) => weight.mul(far)),
  ];
  return fractions.reduce(split, [float(whole)]);
}

/** `floatBlender` for formats with `hasHalfChannels`, with a shorter way for zeros and normal numbers. */
export function halfBlender(format: Format): Blender {
  return {
    ...floatBlender(format),
    filter(footprint) {
      const texels = texelsOf(format, footprint);
      // Scaling by a power of two is exact, so both ways give the same bits.
      const by = (decode: Decoder, scale: number) => () => {
        const weights = texelWeights(footprint.fractions, scale);
        const terms = texels.map((texel, i) => decode(texel).map(({ asFloat }) => asFloat.mul(weights[i])));
        return terms.reduce((sum, term) => sum.map((channel, i) => channel.add(term[i]))).map(({ bits }) => bits);
      };
      return choose(
        any(holdsUnusual(texels.flat())),
        by(plainDecoder(format), 1),
        by(usualDecoder(format), EXPONENT_GAP),
      );
    },
  };
}
