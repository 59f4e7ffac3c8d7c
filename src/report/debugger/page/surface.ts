import { type Format, formatNamed } from "../../../vulkan/formats.ts";
import { readTexel } from "../../../vulkan/texel.ts";
import { keptExtent, type PatchEntry, type SurfaceHistory } from "../capture.ts";
import { type Patch, unpackPatch } from "../patch.ts";

/** A column and a row of an image. */
export type Point = readonly [x: number, y: number];

interface LoadedPatch extends Patch, Pick<PatchEntry, "event" | "isFound"> {
  /** What its pixels held before, once it has been applied. */
  replaced?: Uint8Array;
}

export async function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  const source = new ReadableStream<BufferSource>({
    start(controller) {
      controller.enqueue(bytes);
      controller.close();
    },
  });
  return new Uint8Array(await new Response(source.pipeThrough(new DecompressionStream("deflate-raw"))).arrayBuffer());
}

/** One layer of an image, which can be wound to any event of the frame. */
export class Surface {
  readonly history: SurfaceHistory;
  readonly format: Format;
  readonly columns: number;
  readonly rows: number;
  readonly pixelBytes: number;
  readonly bytes: Uint8Array;
  readonly #patches: readonly LoadedPatch[];
  #applied = 0;

  static async load(history: SurfaceHistory, packed: Uint8Array<ArrayBuffer>): Promise<Surface> {
    const texelBytes = formatNamed(history.format).bytes;
    const size = { texelBytes, pixelBytes: texelBytes * history.samples };
    const stream = await inflate(packed.subarray(history.offset, history.offset + history.bytes));
    let end = 0;
    const patches = history.patches.map(({ bytes, ...cause }) => {
      end += bytes;
      return { ...cause, ...unpackPatch(stream.subarray(end - bytes, end), size) };
    });
    return new Surface(history, patches);
  }

  private constructor(history: SurfaceHistory, patches: readonly LoadedPatch[]) {
    this.history = history;
    this.format = formatNamed(history.format);
    [this.columns, this.rows] = keptExtent(history);
    this.pixelBytes = this.format.bytes * history.samples;
    this.bytes = new Uint8Array(this.columns * this.rows * this.pixelBytes);
    this.#patches = patches;
  }

  /** Differs whenever the contents may. */
  get version(): number {
    return this.#applied;
  }

  /** Makes the contents those after an event. */
  seek(event: number): void {
    const patches = this.#patches;
    for (; this.#applied < patches.length && patches[this.#applied].event <= event; this.#applied++) {
      const patch = patches[this.#applied];
      patch.replaced ??= this.#read(patch);
      this.#write(patch, patch.pixels);
    }
    for (; this.#applied > 0 && patches[this.#applied - 1].event > event; this.#applied--) {
      const patch = patches[this.#applied - 1];
      if (patch.replaced) this.#write(patch, patch.replaced);
    }
  }

  /** Visits each pixel that the event which was sought has changed, with its place in the bytes before and after. */
  forEachChange(event: number, visit: (pixel: number, before: DataView, after: DataView, at: number) => void): void {
    const patch = this.#patches[this.#applied - 1];
    if (patch?.event !== event || patch.isFound || !patch.replaced) return;
    const [{ runs }, before, after] = [patch, new DataView(patch.replaced.buffer), new DataView(patch.pixels.buffer)];
    for (let i = 0, at = 0; i < runs.length; i += 2) {
      for (let pixel = runs[i]; pixel < runs[i] + runs[i + 1]; pixel++, at += this.pixelBytes)
        visit(pixel, before, after, at);
    }
  }

  contains([x, y]: Point): boolean {
    return x < this.history.width && y < this.history.height;
  }

  /** The number of the pixel that is kept of a point's block. */
  pixelAt([x, y]: Point): number {
    const { stride } = this.history;
    return Math.floor(y / stride) * this.columns + Math.floor(x / stride);
  }

  pointOf(pixel: number): Point {
    const { stride } = this.history;
    return [(pixel % this.columns) * stride, Math.floor(pixel / this.columns) * stride];
  }

  /** The bytes of all samples of a pixel, now. */
  bytesAt(point: Point): Uint8Array {
    const start = this.pixelAt(point) * this.pixelBytes;
    return this.bytes.subarray(start, start + this.pixelBytes);
  }

  /** The channels of each sample in a pixel's bytes. */
  samplesOf(pixel: Uint8Array): number[][] {
    const view = new DataView(pixel.buffer, pixel.byteOffset);
    return Array.from({ length: this.history.samples }, (_, i) => readTexel(this.format, view, i * this.format.bytes));
  }

  /** Each event of the frame that changed a pixel, and what it left. */
  changesOf(point: Point): { event: number; isFound?: boolean; bytes: Uint8Array }[] {
    const pixel = this.pixelAt(point);
    return this.#patches.flatMap(({ event, isFound, runs, pixels }) => {
      for (let i = 0, passed = 0; i < runs.length && runs[i] <= pixel; passed += runs[i + 1], i += 2) {
        if (pixel >= runs[i] + runs[i + 1]) continue;
        const start = (passed + pixel - runs[i]) * this.pixelBytes;
        return { event, isFound, bytes: pixels.subarray(start, start + this.pixelBytes) };
      }
      return [];
    });
  }

  #read({ runs, pixels }: Patch): Uint8Array {
    const [copy, size] = [new Uint8Array(pixels.length), this.pixelBytes];
    for (let i = 0, at = 0; i < runs.length; at += runs[i + 1] * size, i += 2)
      copy.set(this.bytes.subarray(runs[i] * size, (runs[i] + runs[i + 1]) * size), at);
    return copy;
  }

  #write({ runs }: Patch, pixels: Uint8Array): void {
    const size = this.pixelBytes;
    for (let i = 0, at = 0; i < runs.length; at += runs[i + 1] * size, i += 2)
      this.bytes.set(pixels.subarray(at, at + runs[i + 1] * size), runs[i] * size);
  }
}
