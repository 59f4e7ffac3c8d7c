import { type Float, float, halves, type Int, int } from "../../shader/ir/mod.ts";
import type { CompareOp } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import { compare } from "../texel/compare.ts";
import { ALPHA, decodeChannel, toRgba } from "../texel/decode.ts";
import type { Footprint } from "./footprint.ts";
import type { TexelWords } from "./surface.ts";

/** A colour in whatever form its blender works in. */
export type Blend = readonly Int[];

/** The arithmetic in which texels are filtered. Mixing equal colours, or with a fraction of 0, changes nothing. */
export interface Blender {
  expand(texel: TexelWords): Blend;
  mix(a: Blend, b: Blend, fraction: Float): Blend;
  /** The bits of four components. */
  finish(blend: Blend): Int[];
}

/** Mixes a footprint down to one colour, an axis at a time. */
export function blendFootprint(blender: Blender, { texels, fractions }: Footprint): Blend {
  const pairUp = (blends: Blend[], fraction: Float) =>
    blends.flatMap((blend, i) => (i % 2 ? [blender.mix(blends[i - 1], blend, fraction)] : []));
  return fractions.reduce(pairUp, texels.map(blender.expand))[0];
}

/** For any format, and exact when nothing is mixed. */
export function floatBlender(format: Format): Blender {
  return {
    expand: (texel) => format.channels.map((channel) => decodeChannel(format, channel, texel)),
    mix: (a, b, fraction) => a.map(({ asFloat: from }, i) => b[i].asFloat.sub(from).mul(fraction).add(from).bits),
    finish: (blend) => toRgba(format, blend),
  };
}

/** Filters the results of comparing each texel's depth with a reference. */
export function comparingBlender(format: Format, op: CompareOp, reference: Float): Blender {
  const bounded = format.numeric === "unorm" ? reference.clamp(0, 1) : reference;
  const depthOf = (texel: TexelWords) => decodeChannel(format, format.channels[0], texel).asFloat;
  return {
    ...floatBlender(format),
    expand: (texel) => [compare(op, bounded, depthOf(texel)).select(float(1), float(0)).bits],
  };
}

const bothHalves = (low: number, high = low) => (low & 0xffff) | (high << 16);

/** A byte in the top of a signed half: seven bits are left for what filtering adds. */
const BYTE_SHIFT = 7;
const FULL_BYTE = 255 << BYTE_SHIFT;
/** Adding this to a fraction leaves it, in 15 bits, in the low half. */
const FRACTION_BIAS = 256;

/** Filters up to four 8-bit channels, two to an instruction: the even bytes in one word and the odd in another. */
function byteBlender(format: Format): Blender {
  return {
    expand: ([word]) =>
      [word.shl(BYTE_SHIFT), word.shr(8 - BYTE_SHIFT)].map((bytes) => bytes.and(bothHalves(FULL_BYTE))),
    mix(a, b, fraction) {
      const weight = fraction
        .min(1 - 2 ** -15)
        .add(FRACTION_BIAS)
        .bits.and(0xffff)
        .mul(bothHalves(1));
      return a.map((from, i) => halves.add(from, halves.mulRound15(halves.sub(b[i], from), weight)));
    },
    finish(blend) {
      const channels = format.channels.map(({ offset }) => {
        const word = blend[(offset >> 3) & 1];
        return (offset < 16 ? word.and(0xffff) : word.shr(16)).toFloat().mul(1 / FULL_BYTE).bits;
      });
      return toRgba(format, channels);
    },
  };
}

/**
 * Linear light is the stored value times a gain: a constant near black and a cubic after, within 0.31 of an 8-bit
 * step. Gains are negated, as −1 fits in 15 bits of fraction and 1 does not.
 */
const SRGB_GAIN = { least: -2606, cubic: [-1624, -14800, -23581, 7078] };
const UNIT_GAIN = { least: -32768, cubic: [-32768, 0, 0, 0] };

function srgbBlender(format: Format): Blender {
  const bytes = byteBlender(format);
  const gainOf = (byte: number) => (format.channels[ALPHA]?.offset === 8 * byte ? UNIT_GAIN : SRGB_GAIN);
  const toLight = (stored: Int, byte: number) => {
    const [low, high] = [gainOf(byte), gainOf(byte + 2)];
    const cubic = low.cubic
      .map((coefficient, i) => int(bothHalves(coefficient, high.cubic[i])))
      .reduceRight((sum, coefficient) => halves.add(halves.mulRound15(sum, stored), coefficient));
    return halves.mulRound15(stored, halves.minUnsigned(cubic, bothHalves(low.least, high.least)));
  };
  return {
    expand: (texel) => bytes.expand(texel).map(toLight),
    mix: bytes.mix,
    finish: (blend) => bytes.finish(blend.map((negated) => halves.sub(int(0), negated))),
  };
}

/** The quickest arithmetic that is precise enough to filter a format. */
export function linearBlender(format: Format): Blender {
  if (format.channels.some(({ bits }) => bits !== 8)) return floatBlender(format);
  if (format.numeric === "srgb") return srgbBlender(format);
  return format.numeric === "unorm" ? byteBlender(format) : floatBlender(format);
}
