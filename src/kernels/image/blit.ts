import { float, type Kernel, loadConstant, shuffle } from "../../shader/ir/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { decodeTexel } from "../texel/decode.ts";
import { encodeTexel } from "../texel/encode.ts";
import { blendFootprint, floatBlender, linearBlender } from "./blender.ts";
import { type Footprint, linearFootprint, nearestTexel } from "./footprint.ts";
import { defineRowsKernel, type SourcePlace } from "./rows.ts";
import { type Surface, texelAddress } from "./surface.ts";

/**
 * - `halve`: `linear` where each texel covers 2×2 four-byte texels of the source, as in a mip chain.
 * - `volume`: `linear` through slices too.
 */
export type BlitMethod = "nearest" | "linear" | "halve" | "volume";

function surfaceOf(format: Format, { level, layer }: SourcePlace): Surface {
  const addressModes = ["clamp_to_edge", "clamp_to_edge", "clamp_to_edge"] as const;
  return { format, level, layer, addressModes, normalized: false };
}

/** A quad's footprints lie side by side, so four vectors hold them all. */
function halvingFootprint(format: Format, { level, layer, centers }: SourcePlace): Footprint {
  const corner = centers.slice(0, 2).map((center) => center.roundToInt().sub(1));
  const top = texelAddress(format, level, layer, corner);
  const texels = [top, top.add(level.pitch.get(0))].flatMap((row) => {
    const [left, right] = [loadConstant.quad(row), loadConstant.quad(row, 16)];
    return [[shuffle(left, right, [0, 2, 4, 6])], [shuffle(left, right, [1, 3, 5, 7])]];
  });
  return { texels, fractions: [float(0.5), float(0.5)] };
}

function footprintOf(format: Format, method: BlitMethod, place: SourcePlace): Footprint {
  if (method === "halve") return halvingFootprint(format, place);
  return linearFootprint(surfaceOf(format, place), {
    coordinates: place.centers.slice(0, method === "volume" ? 3 : 2),
  });
}

/** Scales and converts by the specification's formula. The filter stops at the edge of the image, not of the region. */
export function defineBlitKernel(source: Format, target: Format, method: BlitMethod): Kernel {
  // The 16-bit arithmetic is precise enough for 8-bit results only.
  const blender = target.channels[0].bits === 8 ? linearBlender(source) : floatBlender(source);
  return defineRowsKernel(target, (place) => {
    if (method !== "nearest") {
      return encodeTexel(target, blender.finish(blendFootprint(blender, footprintOf(source, method, place))));
    }
    const texel = nearestTexel(surfaceOf(source, place), { coordinates: place.centers });
    return source === target ? texel : encodeTexel(target, decodeTexel(source, texel));
  });
}
