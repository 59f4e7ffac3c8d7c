import type { Picture } from "../picture.ts";
import { FILTER, headerOf } from "./header.ts";
import { storedRows, writePng } from "./write-png.ts";
import { deflate } from "./zlib.ts";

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
export async function encodeDirectly(picture: Picture): Promise<Uint8Array> {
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
