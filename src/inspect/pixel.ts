import type { Rect } from "../vulkan/state.ts";

/** A column and a row, from the top left. */
export type Pixel = readonly [x: number, y: number];

export function containsPixel([left, top, width, height]: Rect, [x, y]: Pixel): boolean {
  return x >= left && x < left + width && y >= top && y < top + height;
}
