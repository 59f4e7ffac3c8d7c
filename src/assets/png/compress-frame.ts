import { promisify } from "node:util";
import { deflate } from "node:zlib";
import UPNG, { type Frame } from "upng-js";

/** Compresses the frame under each of the filters, side by side on zlib's threads, and keeps the smallest result. */
export async function compressFrame(frame: Frame, filters: readonly number[], level: number): Promise<Uint8Array> {
  const { img, bpl, bpp, rect } = frame;
  const attempts = filters.map((filter) => {
    const filtered = new Uint8Array(rect.height * (1 + bpl));
    for (let y = 0; y < rect.height; y++) UPNG.encode._filterLine(filtered, img, y, bpl, bpp, filter);
    return promisify(deflate)(filtered, { level, chunkSize: filtered.length + 1024 });
  });
  return (await Promise.all(attempts)).reduce((best, attempt) => (attempt.length < best.length ? attempt : best));
}
