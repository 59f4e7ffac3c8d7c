import { any, type Bool, choose, halves, type Int } from "../../shader/ir/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { type Blender, floatBlender, mixAlongAxes } from "./blender.ts";
import { type Decoder, plainDecoder } from "./decoders.ts";
import { texelsOf } from "./footprint.ts";

const bothHalves = (half: number) => half * 0x10001;

/** Of a half float's bits. */
const SMALLEST_NORMAL = 0x400;
const SIGN = 0x8000;

export const hasHalfChannels = ({ numeric, channels }: Format): boolean =>
  numeric === "sfloat" && channels[0].bits === 16;

/** Whether any half of these words is subnormal, infinite or NaN. */
function holdsUnusual(words: readonly Int[]): Bool {
  const magnitudes = words.map((word) => word.andNot(bothHalves(SIGN)));
  // Less one, a zero is the greatest unsigned number, and a subnormal among the least.
  const bound = bothHalves(SMALLEST_NORMAL - 1);
  const least = magnitudes.map((bits) => halves.sub(bits, bothHalves(1))).reduce((a, b) => halves.minUnsigned(a, b));
  // The highest exponent carries into the sign.
  const carries = magnitudes.map((bits) => bits.add(bothHalves(SMALLEST_NORMAL))).reduce((a, b) => a.or(b));
  return halves
    .minUnsigned(least, bound)
    .ne(bound)
    .or(carries.and(bothHalves(SIGN)).ne(0));
}

/** Moves the fields into a float's places, and corrects the exponent's bias with a product. */
function usualDecoder({ channels }: Format): Decoder {
  return (texel) =>
    channels.map(({ offset }) => {
      const high = texel[offset >> 5].shl(16 - (offset & 31));
      return high
        .sar(3)
        .and(0x8fffe000)
        .asFloat.mul(2 ** (127 - 15)).bits;
    });
}

/** `floatBlender` for formats with `hasHalfChannels`, with a shorter way for zeros and normal numbers. */
export function halfBlender(format: Format): Blender {
  const blender = floatBlender(format);
  return {
    ...blender,
    filter(footprint) {
      const texels = texelsOf(format, footprint);
      const by = (decode: Decoder) => () => mixAlongAxes(blender.mix, texels.map(decode), footprint.fractions);
      return choose(any(holdsUnusual(texels.flat())), by(plainDecoder(format)), by(usualDecoder(format)));
    },
  };
}
