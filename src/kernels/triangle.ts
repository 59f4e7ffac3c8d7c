// Facts about a triangle in fixed point that binning and tiles must agree on.

import type { Bool, Float, Int } from "../jit/build/mod.ts";
import { bool, float, perLane } from "../jit/build/mod.ts";
import type { Format } from "../vulkan/formats.ts";
import { SAMPLE_LOCATIONS } from "../vulkan/sample-locations.ts";
import type { Values } from "./abi/graphics.ts";
import { ValuesRecord } from "./abi/graphics.ts";
import { SUBPIXEL_BITS, SUBPIXELS } from "./abi/screen.ts";
import type { Varying } from "./abi/vertex-layout.ts";
import { ScreenVertexRecord } from "./abi/vertex-layout.ts";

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

/** For a polygon with these depths at its corners, whose depth changes by at most `slope` along a pixel's side. */
export function depthBias({ numeric, channels }: Format, values: Values, zs: readonly Float[], slope: Float): Float {
  // The least difference that the format can show: for a float, the last bit of the triangle's greatest depth.
  const exponent = zs
    .map((z) => z.abs())
    .reduce((a, b) => a.max(b))
    .bits.and(0x7f800000).asFloat;
  // One step of 24 bits can be lost in a float's rounding. Vulkan allows two.
  const step = Math.max(1 / (2 ** channels[0].bits - 1), 2 ** -23);
  const unit = numeric === "sfloat" ? exponent.mul(2 ** -23) : float(step);
  const bias = slope.mul(values.biasSlope.get()).add(unit.mul(values.biasConstant.get()));
  return bias.clamp(values.biasRange.get(0), values.biasRange.get(1));
}

/** For code that has one vertex's varyings from `at` on in the lanes of a quad. */
export function lanesThatAre(mode: Varying["interpolation"], varyings: readonly Varying[], at: number): Bool {
  const lanes = [0, 1, 2, 3].map((lane) => varyings[at + lane]?.interpolation === mode);
  return lanes.includes(true) ? perLane(lanes.map(Number)).eq(1) : bool(false);
}

/** The address of the `ValuesRecord` for the viewport of a screen vertex, given that of the first viewport. */
export function valuesAddress(first: Int, vertex: Int, viewportAt: number | undefined): Int {
  if (viewportAt === undefined) return first;
  return first.add(ScreenVertexRecord.at(vertex).varyings.get(viewportAt).mul(ValuesRecord.bytes));
}
