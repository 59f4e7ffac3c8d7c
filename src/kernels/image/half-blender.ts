import {
  all,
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
} from "../../shader/ir/mod.ts";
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

/** A sum of −0 becomes +0, so that terms without weight cannot show even in the sign of a zero. */
function weigh(texels: readonly TexelWords[], weights: readonly Float[], decode: Decoder): Int[] {
  const terms = texels.map((texel, i) => decode(texel).map(({ asFloat }) => asFloat.mul(weights[i])));
  return terms.reduce((sum, term) => sum.map((channel, i) => channel.add(term[i]))).map((sum) => sum.sub(-0).bits);
}

function filterWhole(format: Format, footprint: Footprint, fractions: readonly Float[]): Int[] {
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

/** The two texels that have weight, where a point is on a row or a column of texel centres. */
function lineOf(format: Format, { rows }: Footprint, [across, down]: readonly Float[], isOnRow: Bool) {
  const [upper, lower] = rows().map((terms) => terms.reduce((a, b) => a.add(b)));
  const [row, column] = [down.eq(1).select(lower, upper), across.eq(1).mask.and(format.bytes)];
  const addresses = [isOnRow.select(row, upper.add(column)), isOnRow.select(row.add(format.bytes), lower.add(column))];
  return {
    texels: addresses.map((address) => loadTexel(format, address, loadConstant)),
    fraction: isOnRow.select(across, down),
  };
}

/**
 * `floatBlender` for formats with `hasHalfChannels`, with shorter ways for zeros and normal numbers, and for points in
 * line with texel centres, as those of a separable blur are. All ways give the same bits.
 */
export function halfBlender(format: Format): Blender {
  return {
    ...floatBlender(format),
    filter(footprint) {
      const isWhole = footprint.fractions.map((fraction, i) =>
        fraction.sub(fraction.round()).abs().lt(footprint.roundingErrors[i]),
      );
      const fractions = footprint.fractions.map((fraction, i) => isWhole[i].select(fraction.round(), fraction));
      const results = format.channels.map(() => variable(int(0)));
      const give = (channels: readonly Int[]) => channels.forEach((channel, i) => results[i].set(channel));
      block(({ exit }) => {
        if (fractions.length === 2) {
          when(all(isWhole[0].or(isWhole[1]).and(footprint.atEdge.not())), () => {
            const { texels, fraction } = lineOf(format, footprint, fractions, isWhole[1]);
            when(rarely(any(holdsUnusual(texels.flat()))).not(), () => {
              give(weigh(texels, texelWeights([fraction], EXPONENT_GAP), usualDecoder(format)));
              exit();
            });
          });
        }
        give(filterWhole(format, footprint, fractions));
      });
      return results.map((result) => result.get());
    },
  };
}
