import {
  any,
  type Bool,
  block,
  choose,
  type Float,
  halves,
  type Int,
  int,
  loadConstant,
  rarely,
  variable,
  when,
} from "../../jit/build/mod.ts";
import type { Channel, Format } from "../../vulkan/formats.ts";
import { loadTexel } from "../texel/access.ts";
import { type Blender, floatBlender, mixAlongAxes, mixAny, mixFinite } from "./blender.ts";
import { plainDecoder } from "./decoders.ts";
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

/** Moves the fields into a float's places, and makes up for the bias of its exponent. */
function decodeUsual(texel: TexelWords, { offset }: Channel): Int {
  // One multiply-add picks a half, extends its sign and shifts it.
  return halves
    .dot(texel[offset >> 5], (1 << 13) << (offset & 31))
    .and(0x8fffe000)
    .asFloat.mul(EXPONENT_GAP).bits;
}

/** A result of −0 becomes +0, so that texels without weight cannot show even in the sign of a zero. */
const withoutNegativeZero = (channels: readonly Int[]): Int[] => channels.map(({ asFloat }) => asFloat.sub(-0).bits);

function filterUsual(format: Format, texels: readonly TexelWords[], fractions: readonly Float[]): Int[] {
  // Channel by channel, so that few values are live at once.
  return format.channels.flatMap((channel) => {
    const decoded = texels.map((texel) => [decodeUsual(texel, channel)]);
    return withoutNegativeZero(mixAlongAxes(mixFinite, decoded, fractions));
  });
}

function filterWhole(format: Format, footprint: Footprint): Int[] {
  const { fractions } = footprint;
  const texels = texelsOf(format, footprint);
  const anyNumbers = () => withoutNegativeZero(mixAlongAxes(mixAny, texels.map(plainDecoder(format)), fractions));
  return choose(rarely(any(holdsUnusual(texels.flat()))), anyNumbers, () => filterUsual(format, texels, fractions));
}

/** Gives the result from the one or two texels that have weight, if all points are in line with texel centres. */
function filterInLine(format: Format, footprint: Footprint, give: (channels: readonly Int[]) => void): void {
  const [across, down] = footprint.fractions;
  const filter = (addresses: readonly Int[], fractions: readonly Float[]) => {
    const texels = addresses.map((address) => loadTexel(format, address, loadConstant));
    when(rarely(any(holdsUnusual(texels.flat()))).not(), () => give(filterUsual(format, texels, fractions)));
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
 * line with texel centres, as those of a separable blur of a 2D image are. All ways give the same bits.
 */
export function halfBlender(format: Format, mayBeInLine: boolean): Blender {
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
        if (mayBeInLine) filterInLine(format, footprint, give);
        give(filterWhole(format, footprint));
      });
      return results.map((result) => result.get());
    },
  };
}
