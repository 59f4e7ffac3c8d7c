import { type Float, float } from "../jit/build/mod.ts";
import type { Format } from "../vulkan/formats.ts";
import type { Values } from "./records.ts";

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
