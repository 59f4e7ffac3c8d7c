// Facts about a triangle in fixed point that binning and tiles must agree on.
import type { Float, Int } from "../jit/build/mod.ts";
import { SAMPLE_LOCATIONS } from "../vulkan/sample-locations.ts";
import type { Values } from "./records.ts";
import { SUBPIXEL_BITS, SUBPIXELS } from "./screen.ts";

/** In sub-pixels. */
export type Point = readonly [x: Int, y: Int];

/**
 * Positive if the corners wind clockwise on the screen. The sign is exact although the product takes 47 bits:
 * floats get a large one nearly right, and a small one does not overflow.
 */
export function doubleArea([a, b, c]: readonly Point[]): Float {
  const [x1, y1, x2, y2] = [b[0].sub(a[0]), b[1].sub(a[1]), c[0].sub(a[0]), c[1].sub(a[1])];
  const estimate = x1.toFloat().mul(y2.toFloat()).sub(x2.toFloat().mul(y1.toFloat()));
  return estimate
    .abs()
    .lt(2 ** 30)
    .select(x1.mul(y2).sub(x2.mul(y1)).toFloat(), estimate);
}

/** For x and y, the first and the last pixel inside the scissor that has a sample in the triangle's bounding box. */
export function pixelBounds(corners: readonly Point[], { scissorMin, scissorMax }: Values, samples: number) {
  return [0, 1].map((axis) => {
    const offsets = SAMPLE_LOCATIONS[samples].map((location) => (location[axis] * SUBPIXELS) / 16);
    const [a, b, c] = corners.map((corner) => corner[axis]);
    const first = a
      .min(b)
      .min(c)
      .add(SUBPIXELS - 1 - Math.max(...offsets));
    const last = a
      .max(b)
      .max(c)
      .sub(Math.min(...offsets));
    return {
      min: first.sar(SUBPIXEL_BITS).max(scissorMin.get(axis)),
      max: last.sar(SUBPIXEL_BITS).min(scissorMax.get(axis)),
    };
  });
}
