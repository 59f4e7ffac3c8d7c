import { LIMITS } from "../../vulkan/limits.ts";
import type { ShadingRate } from "../../vulkan/shading-rates.ts";

/** Halves the longer side, or else the height, until a fragment has at most so many pixels. */
function shrink({ width, height }: ShadingRate, pixels: number): ShadingRate {
  let size = { width, height, invocations: 1 };
  while (size.width * size.height > pixels)
    size = size.width > size.height ? { ...size, width: size.width / 2 } : { ...size, height: size.height / 2 };
  return size;
}

/** What a palette's entry comes to in a pass with so many samples, which sample shading would each shade. */
export function finalRate(base: ShadingRate, samples: number, sampleShading: boolean): ShadingRate {
  const { width, height } = shrink(base, LIMITS.shadingRateMaxCoarseSamples / samples);
  const perPixel = (base.invocations * (sampleShading ? samples : 1)) / (width * height);
  return perPixel > 0 && perPixel < 1
    ? shrink({ ...base, width, height }, 1 / perPixel)
    : { width: 1, height: 1, invocations: Math.min(perPixel, samples) };
}
