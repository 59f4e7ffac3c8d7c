import type { Picture } from "../picture.ts";
import { FILTER, headerOf } from "./header.ts";
import { storedRows, writePng } from "./write-png.ts";
import { deflate } from "./zlib.ts";

const HIGH_BITS = 0x80808080 | 0;

/** Four bytes at a time, since a small picture is done before the loop has been optimised. */
function differencesFromAbove(rows: Uint8Array, rowBytes: number): Uint8Array {
  const [own, above] = [0, rowBytes].map((shift) => {
    const words = new Int32Array(Math.ceil((rows.length + shift) / 4));
    new Uint8Array(words.buffer).set(rows, shift);
    return words;
  });
  for (let i = 0; i < own.length; i++) {
    // With its high bit set, no byte borrows from the next. That bit is then put right.
    own[i] = ((own[i] | HIGH_BITS) - (above[i] & ~HIGH_BITS)) ^ (~(own[i] ^ above[i]) & HIGH_BITS);
  }
  return new Uint8Array(own.buffer);
}

/** Stores each row as its difference from the one above, with nothing to compile or start. */
export async function encodeDirectly(picture: Picture): Promise<Uint8Array> {
  const rows = storedRows(picture);
  const rowBytes = rows.length / picture.height;
  const differences = differencesFromAbove(rows, rowBytes);
  const filtered = new Uint8Array(rows.length + picture.height).fill(FILTER.up);
  for (let y = 0; y < picture.height; y++) {
    filtered.set(differences.subarray(y * rowBytes, (y + 1) * rowBytes), y * (rowBytes + 1) + 1);
  }
  return writePng(headerOf(picture), [["IDAT", await deflate(filtered)]]);
}
