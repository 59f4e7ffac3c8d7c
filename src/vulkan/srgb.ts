import { pow } from "../base/portable-math.ts";

/** The sRGB transfer function, from linear light to the stored value. Both run from 0 to 1. */
export function linearToSrgb(linear: number): number {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}
