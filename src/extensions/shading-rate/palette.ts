import type { Draw } from "../../commands/command-buffer.ts";
import type { Subresource } from "../../commands/resources.ts";
import { LIMITS } from "../../vulkan/limits.ts";

/** A fragment's size in pixels, and how often the fragment shader runs for it. */
export interface ShadingRate {
  readonly width: number;
  readonly height: number;
  readonly invocations: number;
}

const perPixel = (invocations: number): ShadingRate => ({ width: 1, height: 1, invocations });
const coarse = (width: number, height: number): ShadingRate => ({ width, height, invocations: 1 });

/** `VkShadingRatePaletteEntryNV` */
export const SHADING_RATES = {
  no_invocations: perPixel(0),
  "16_invocations_per_pixel": perPixel(16),
  "8_invocations_per_pixel": perPixel(8),
  "4_invocations_per_pixel": perPixel(4),
  "2_invocations_per_pixel": perPixel(2),
  "1_invocation_per_pixel": perPixel(1),
  "1_invocation_per_2x1_pixels": coarse(2, 1),
  "1_invocation_per_1x2_pixels": coarse(1, 2),
  "1_invocation_per_2x2_pixels": coarse(2, 2),
  "1_invocation_per_4x2_pixels": coarse(4, 2),
  "1_invocation_per_2x4_pixels": coarse(2, 4),
  "1_invocation_per_4x4_pixels": coarse(4, 4),
};

/** A shading rate's short name. */
export type PaletteEntry = keyof typeof SHADING_RATES;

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

/** Each texel of the image picks an entry of the palette. */
export interface ShadingRateImage {
  /** Absent reads as zeros. */
  readonly plane?: Subresource;
  /** The final rates: no fragment has too many samples, and none more invocations than samples. */
  readonly palette: readonly ShadingRate[];
}

/** A draw that may have one. */
export type RatedDraw = Draw & { readonly extras?: { readonly shadingRate?: ShadingRateImage } };
