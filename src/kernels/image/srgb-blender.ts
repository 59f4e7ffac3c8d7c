import { any, choose } from "../../jit/build/mod.ts";
import { ALPHA, type Format } from "../../vulkan/formats.ts";
import { decodeChannel, toRgba } from "../texel/decode.ts";
import { decodeSrgbQuickly } from "../texel/srgb.ts";
import { type Blender, mixAlongAxes, mixFinite } from "./blender.ts";
import { type Decoder, plainDecoder } from "./decoders.ts";
import { texelsOf } from "./footprint.ts";

function quickDecoder(format: Format): Decoder {
  return (texel) =>
    format.channels.map((channel) =>
      channel.component === ALPHA
        ? decodeChannel(format, channel, texel)
        : decodeSrgbQuickly(texel[0], channel.offset).bits,
    );
}

/**
 * Filters with a quicker transfer function than a fetch has, whose own would take a quarter more instructions. A colour
 * that comes out as it is in the first texel is then decoded again, as a fetch does.
 *
 * A blend is the channels, and after them the first texel and its colours.
 */
export function srgbBlender(format: Format): Blender {
  const count = format.channels.length;
  return {
    snaps: true,
    filter(footprint) {
      const texels = texelsOf(format, footprint);
      const decoded = texels.map(quickDecoder(format));
      return [...mixAlongAxes(mixFinite, decoded, footprint.fractions), ...texels[0], ...decoded[0].slice(0, ALPHA)];
    },
    mix: (a, b, fraction) => [...mixFinite(a.slice(0, count), b, fraction), ...a.slice(count)],
    finish(blend) {
      const [mixed, [word, ...colors]] = [blend.slice(0, count), blend.slice(count)];
      const isUnmixed = colors.map((color, i) => color.eq(mixed[i]));
      const fetched = () =>
        plainDecoder(format)([word]).map((exact, i) => isUnmixed[i]?.select(exact, mixed[i]) ?? mixed[i]);
      return toRgba(
        format,
        choose(any(isUnmixed.reduce((a, b) => a.or(b))), fetched, () => mixed),
      );
    },
  };
}
