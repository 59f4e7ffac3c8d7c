import { drawingOn, element } from "./dom.ts";
import type { Point, Surface } from "./surface.ts";

/** Some pixels of a surface, and the rectangle of its image that holds them. */
export interface Marks {
  readonly isMarked: (point: Point) => boolean;
  readonly bounds?: readonly [left: number, top: number, right: number, bottom: number];
}

/** A picture of a surface, with a pixel for every `step` that it keeps. */
export function bitmapOf({ columns, rows }: Surface, colorOf: (pixel: number) => number, step = 1): HTMLCanvasElement {
  const [width, height] = [Math.ceil(columns / step), Math.ceil(rows / step)];
  const image = new ImageData(width, height);
  const words = new Int32Array(image.data.buffer);
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++) words[at++] = colorOf((y * columns + x) * step);
  const canvas = element("canvas", { width, height });
  drawingOn(canvas).putImageData(image, 0, 0);
  return canvas;
}

/** The pixels that an event changed, of a surface that is wound to it. */
export function marksOf(surface: Surface, event: number): Marks {
  const { columns, rows, history } = surface;
  const flags = new Uint8Array(columns * rows);
  let [left, top, right, bottom] = [columns, rows, 0, 0];
  surface.forEachChange(event, (pixel) => {
    flags[pixel] = 1;
    left = Math.min(left, pixel % columns);
    right = Math.max(right, (pixel % columns) + 1);
    bottom = Math.floor(pixel / columns) + 1;
    top = Math.min(top, bottom - 1);
  });
  const { stride } = history;
  return {
    isMarked: (point) => surface.contains(point) && flags[surface.pixelAt(point)] === 1,
    bounds: right > 0 ? [left * stride, top * stride, right * stride, bottom * stride] : undefined,
  };
}

/** Tints the marked pixels, which may be black, and darkens the others. */
export function highlighting(surface: Surface, colorOf: (pixel: number) => number, { isMarked }: Marks) {
  return (pixel: number): number => {
    const quarter = (colorOf(pixel) >> 2) & 0x3f3f3f;
    return (isMarked(surface.pointOf(pixel)) ? 2 * quarter + 0x681880 : quarter) | (255 << 24);
  };
}
