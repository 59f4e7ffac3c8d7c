import {
  any,
  type Bool,
  block,
  choose,
  type Float,
  float,
  halves,
  type Int,
  int,
  loadConstant,
  rarely,
  variable,
  when,
} from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { loadTexel } from "../texel/access.ts";
import { type Blender, floatBlender } from "./blender.ts";
import { type Decoder, plainDecoder } from "./decoders.ts";
import { type Footprint, texelsOf } from "./footprint.ts";
import type { TexelWords } from "./surface.ts";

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
  const doubled = (word: Int) => halves.add(word, word);
  const lessOne = (word: Int) => halves.sub(doubled(word), bothHalves(1));
  // Word by word, so that few values are live at once.
  let [least, greatest] = [lessOne(words[0]), doubled(words[0])];
  for (const word of words.slice(1)) {
    least = halves.minUnsigned(least, lessOne(word));
    greatest = halves.maxUnsigned(greatest, doubled(word));
  }
  const [low, high] = [bothHalves(2 * SMALLEST_NORMAL - 1), bothHalves(2 * INFINITY - 1)];
  return halves.subSaturate(int(low), least).or(halves.subSaturate(greatest, high)).ne(0);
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

/** A sum of −0 becomes +0, so that terms without weight cannot show even in the sign of a zero. */
function weigh(texels: readonly TexelWords[], weights: readonly Float[], decode: Decoder): Int[] {
  const term = (i: number) => decode(texels[i]).map(({ asFloat }) => asFloat.mul(weights[i]));
  let sums = term(0);
  for (let i = 1; i < texels.length; i++) sums = term(i).map((next, channel) => sums[channel].add(next));
  return sums.map((sum) => sum.sub(-0).bits);
}

function filterWhole(format: Format, footprint: Footprint): Int[] {
  const { fractions } = footprint;
  const texels = texelsOf(format, footprint);
  const anyNumbers = () => {
    const weights = texelWeights(fractions, 1);
    // An infinite texel with no weight must not turn the sum into NaN.
    const counted = texels.map((texel, i) => texel.map((word) => word.and(weights[i].gt(0).mask)));
    return weigh(counted, weights, plainDecoder(format));
  };
  // Scaling by a power of two is exact, so both ways give the same bits.
  return choose(rarely(any(holdsUnusual(texels.flat()))), anyNumbers, () =>
    weigh(texels, texelWeights(fractions, EXPONENT_GAP), usualDecoder(format)),
  );
}

/** Gives the result from the one or two texels that have weight, if all points are in line with texel centres. */
function filterInLine(format: Format, footprint: Footprint, give: (channels: readonly Int[]) => void): void {
  const [across, down] = footprint.fractions;
  const filter = (addresses: readonly Int[], fractions: readonly Float[]) => {
    const texels = addresses.map((address) => loadTexel(format, address, loadConstant));
    when(rarely(any(holdsUnusual(texels.flat()))).not(), () =>
      give(weigh(texels, texelWeights(fractions, EXPONENT_GAP), usualDecoder(format))),
    );
  };
  when(any(across.min(down).gt(0).or(footprint.atEdge)).not(), () => {
    const [first, pitch] = footprint.rows()[1];
    const fraction = across.add(down);
    when(
      any(fraction.gt(0)),
      () => filter([first, first.add(down.gt(0).select(pitch, int(format.bytes)))], [fraction]),
      () => filter([first], []),
    );
  });
}

/**
 * `floatBlender` for formats with `hasHalfChannels`, with shorter ways for zeros and normal numbers, and for points in
 * line with texel centres, as those of a separable blur are. All ways give the same bits.
 */
export function halfBlender(format: Format): Blender {
  return {
    ...floatBlender(format),
    snaps: true,
    filter(footprint) {
      const results = format.channels.map(() => variable(int(0)));
      block(({ exit }) => {
        const give = (channels: readonly Int[]) => {
          channels.forEach((channel, i) => results[i].set(channel));
          exit();
        };
        if (footprint.fractions.length === 2) filterInLine(format, footprint, give);
        give(filterWhole(format, footprint));
      });
      return results.map((result) => result.get());
    },
  };
}
