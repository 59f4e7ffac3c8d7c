import type { PlaneLocation } from "../../device/session-memory.ts";
import { keptExtent, type SurfaceHistory } from "../../report/debugger/capture.ts";
import type { Patch, PixelSize } from "../../report/debugger/patch.ts";
import type { Rect } from "../../vulkan/state.ts";

type Shape = Pick<SurfaceHistory, "width" | "height" | "samples" | "stride">;

/** What a surface held when it was last looked at, so that only what has changed since goes into the page. */
export class SurfaceCopy implements PixelSize {
  readonly texelBytes: number;
  readonly pixelBytes: number;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly #shape: Shape;

  constructor(shape: Shape, texelBytes: number) {
    const [columns, rows] = keptExtent(shape);
    this.#shape = shape;
    this.texelBytes = texelBytes;
    this.pixelBytes = texelBytes * shape.samples;
    this.bytes = new Uint8Array(columns * rows * this.pixelBytes);
  }

  /** About how many of its bytes lie in some rectangles. */
  bytesIn(areas: readonly Rect[]): number {
    return (
      (areas.reduce((sum, [, , width, height]) => sum + width * height, 0) * this.pixelBytes) / this.#shape.stride ** 2
    );
  }

  /** Takes over a plane in device memory, or rectangles of it that lie one below another. Undefined if it is as before. */
  update(
    memory: ArrayBuffer,
    plane: PlaneLocation,
    areas: readonly Rect[] = [[0, 0, plane.width, plane.height]],
  ): Patch | undefined {
    const runs = Uint32Array.from(areas.flatMap((area) => this.#copy(memory, plane, area)));
    if (runs.length === 0) return undefined;
    const { pixelBytes } = this;
    let count = 0;
    for (let i = 1; i < runs.length; i += 2) count += runs[i];
    const pixels = new Uint8Array(count * pixelBytes);
    for (let i = 0, at = 0; i < runs.length; at += runs[i + 1] * pixelBytes, i += 2)
      pixels.set(this.bytes.subarray(runs[i] * pixelBytes, (runs[i] + runs[i + 1]) * pixelBytes), at);
    return { runs, pixels };
  }

  /** Gives the runs of the pixels that differed. */
  #copy(memory: ArrayBuffer, { address, rowPitch, samplePitch }: PlaneLocation, [x, y, width, height]: Rect): number[] {
    const { samples, stride } = this.#shape;
    const [Units, unit] = (address | this.texelBytes) % 4 === 0 ? [Int32Array, 4] : [Uint8Array, 1];
    const planeBytes = (samples - 1) * samplePitch + (y + height) * rowPitch;
    const [source, copy] = [new Units(memory, address, planeBytes / unit), new Units(this.bytes.buffer)];
    const [perTexel, perSample] = [this.texelBytes / unit, samplePitch / unit];
    const [left, top, right, bottom] = [x, y, x + width, y + height].map((side) => Math.ceil(side / stride));
    const [columns] = keptExtent(this.#shape);
    const runs: number[] = [];
    for (let row = top, runEnd = -1; row < bottom; row++) {
      let from = (row * stride * rowPitch) / unit + left * stride * perTexel;
      let to = (row * columns + left) * samples * perTexel;
      for (let pixel = row * columns + left; pixel < row * columns + right; pixel++, from += stride * perTexel) {
        let differs = false;
        for (let sample = 0, start = from; sample < samples; sample++, start += perSample) {
          for (let at = start; at < start + perTexel; at++, to++) {
            if (copy[to] === source[at]) continue;
            copy[to] = source[at];
            differs = true;
          }
        }
        if (!differs) continue;
        if (pixel === runEnd) runs[runs.length - 1]++;
        else runs.push(pixel, 1);
        runEnd = pixel + 1;
      }
    }
    return runs;
  }
}
