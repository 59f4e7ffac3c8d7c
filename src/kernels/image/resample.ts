import { type Float, float, halves, type Int, type Kernel, loadConstant, shuffle } from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { loadTexel } from "../texel/access.ts";
import { decodeTexel } from "../texel/decode.ts";
import { encodeTexel } from "../texel/encode.ts";
import { floatBlender, mixAlongAxes } from "./blender.ts";
import { byteBlender, hasByteChannels } from "./byte-blender.ts";
import { plainDecoder } from "./decoders.ts";
import { linearFootprint, nearestTexel } from "./footprint.ts";
import { defineRowsKernel, type SourcePlace } from "./rows.ts";
import { type Surface, type TexelWords, texelAddress } from "./surface.ts";

/**
 * - `halve`: `linear` where each texel covers 2×2 four-byte texels of the source, as in a mip chain.
 * - `volume`: `linear` through slices too.
 */
export type BlitMethod = "nearest" | "linear" | "halve" | "volume";

const EVEN_BYTES = 0x00ff00ff;

function surfaceOf(format: Format, { level, layer }: SourcePlace): Surface {
  const addressModes = ["clamp_to_edge", "clamp_to_edge", "clamp_to_edge"] as const;
  return { format, level, layer, addressModes, normalized: false };
}

function pick(source: Format, target: Format, place: SourcePlace): TexelWords {
  const texel = nearestTexel(surfaceOf(source, place), { coordinates: place.centers });
  return source === target ? texel : encodeTexel(target, decodeTexel(source, texel));
}

function filter(source: Format, target: Format, place: SourcePlace, axes: number): TexelWords {
  // Whole-number weights are precise enough for 8-bit results only.
  const blender =
    hasByteChannels(source) && hasByteChannels(target) ? byteBlender(source, "bytes") : floatBlender(source);
  const footprint = linearFootprint(surfaceOf(source, place), { coordinates: place.centers.slice(0, axes) });
  return encodeTexel(target, blender.finish(blender.filter(footprint)));
}

/** The mean of four words, byte by byte. A half rounds up. */
function meanOfBytes(words: readonly Int[]): Int {
  const mean = (bytes: Int[]) => halves.shr(bytes.reduce((a, b) => a.add(b)).add(0x00020002), 2);
  return mean(words.map((word) => word.and(EVEN_BYTES))).or(mean(words.map((word) => halves.shr(word, 8))).shl(8));
}

function halve(source: Format, target: Format, { level, layer, centers }: SourcePlace): TexelWords {
  const corner = centers.slice(0, 2).map((center) => center.roundToInt().sub(1));
  const top = texelAddress(source, level, layer, corner);
  // A quad's footprints lie side by side, so four vectors hold them all.
  const words = [top, top.add(level.pitch.get(0))].flatMap((row) => {
    const [left, right] = [loadConstant.quad(row), loadConstant.quad(row, 16)];
    return [shuffle(left, right, [0, 2, 4, 6]), shuffle(left, right, [1, 3, 5, 7])];
  });
  if (source === target && hasByteChannels(source)) return [meanOfBytes(words)];
  const { mix, finish } = floatBlender(source);
  const colors = words.map((word) => plainDecoder(source)([word]));
  return encodeTexel(target, finish(mixAlongAxes(mix, colors, [float(0.5), float(0.5)])));
}

/** Scales and converts by the specification's formula. The filter stops at the edge of the image, not of the region. */
export function blitKernel({ source, target, method }: { source: Format; target: Format; method: BlitMethod }): Kernel {
  return defineRowsKernel(target, (place) => {
    if (method === "nearest") return pick(source, target, place);
    return method === "halve"
      ? halve(source, target, place)
      : filter(source, target, place, method === "volume" ? 3 : 2);
  });
}

/** Averages each texel's samples, in linear light. */
export function resolveImageKernel({ format, samples }: { format: Format; samples: number }): Kernel {
  return defineRowsKernel(format, ({ level, layer, centers }) => {
    const indices = centers.slice(0, 2).map((center) => center.floor().roundToInt());
    const address = texelAddress(format, level, layer, indices);
    const colors = Array.from({ length: samples }, (_, sample) => {
      const at = address.add(level.samplePitch.get().mul(sample));
      const words = format.bytes === 4 ? [loadConstant.quad(at)] : loadTexel(format, at, loadConstant);
      return decodeTexel(format, words).map(({ asFloat }) => asFloat.div(samples));
    });
    const mean = colors.reduce((sum, color) => sum.map((component, i) => component.add(color[i])));
    // With fewer bits, rounding brings the mean of equal samples back to their value.
    const exact = (component: Float, i: number) => {
      const areEqual = colors.map((color) => color[i].eq(colors[0][i])).reduce((a, b) => a.and(b));
      return areEqual.select(colors[0][i].mul(samples), component);
    };
    const result = format.channels[0].bits === 32 ? mean.map(exact) : mean;
    return encodeTexel(
      format,
      result.map(({ bits }) => bits),
    );
  });
}
