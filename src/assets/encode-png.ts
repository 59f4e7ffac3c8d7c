import { assertPicture, copyPicture, type Picture } from "./picture.ts";
import { encodeInStrips } from "./png/encode-in-strips.ts";
import { FILTER, headerOf } from "./png/header.ts";
import { storedRows, writePng } from "./png/write-png.ts";
import { deflate } from "./png/zlib.ts";

const HIGH_BITS = 0x80808080 | 0;

/** Four bytes at a time, since a small picture is done before the loop has been optimised. */
function subtractRowAbove(bytes: Uint8Array, pitch: number): void {
  const own = new Int32Array(bytes.buffer);
  const above = new Int32Array(own.length);
  new Uint8Array(above.buffer).set(bytes.subarray(0, -pitch), pitch);
  for (let i = 0; i < own.length; i++) {
    // With its high bit set, no byte borrows from the next. That bit is then put right.
    own[i] = ((own[i] | HIGH_BITS) - (above[i] & ~HIGH_BITS)) ^ (~(own[i] ^ above[i]) & HIGH_BITS);
  }
}

/** Stores each row as its difference from the one above, with nothing to compile or start, and little fresh memory. */
async function encodeDirectly(picture: Picture): Promise<Uint8Array> {
  const { height, data } = picture;
  const rowBytes = data.byteLength / height;
  const [pitch, size] = [rowBytes + 1, data.byteLength + height];
  const filtered = new Uint8Array(new ArrayBuffer(4 * Math.ceil(size / 4)), 0, size);
  filtered.set(data instanceof Uint8Array ? data : storedRows(picture));
  for (let y = height - 1; y >= 0; y--) filtered.copyWithin(y * pitch + 1, y * rowBytes, (y + 1) * rowBytes);
  subtractRowAbove(filtered, pitch);
  for (let y = 0; y < height; y++) filtered[y * pitch] = FILTER.up;
  return writePng(headerOf(picture), [["IDAT", await deflate(filtered)]]);
}

/** How hard `encodePng` tries. */
export interface PngOptions {
  /** `small` tries a palette and every filter, and takes many times as long as `fast`, the default. */
  readonly mode?: "fast" | "small";
}

/** Up to here, building the SIMD kernels takes longer than doing without them. */
const DIRECT_BYTES = 1 << 21;

/** Encodes a picture without loss. Its data may change as soon as this call has returned its promise. */
export async function encodePng(picture: Picture, { mode = "fast" }: PngOptions = {}): Promise<Uint8Array> {
  assertPicture(picture);
  if (mode === "fast")
    return picture.data.byteLength <= DIRECT_BYTES ? encodeDirectly(picture) : encodeInStrips(picture);
  const copy = copyPicture(picture);
  return (await import("./png/reduce-frames.ts")).encodeSmall(copy);
}
