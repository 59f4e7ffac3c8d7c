import type { Picture } from "../picture.ts";
import { FILTER, headerOf } from "./header.ts";
import { storedRows } from "./stored-rows.ts";
import { writePng } from "./write-png.ts";
import { deflate } from "./zlib.ts";

/** Stores each row as its difference from the one above, with nothing to compile or start. */
export async function encodeDirectly(picture: Picture): Promise<Uint8Array> {
  const rows = storedRows(picture);
  const rowBytes = rows.length / picture.height;
  const filtered = new Uint8Array(rows.length + picture.height);
  filtered.set(rows.subarray(0, rowBytes), 1);
  for (let from = rowBytes, to = rowBytes + 1; from < rows.length; ) {
    filtered[to++] = FILTER.up;
    for (const end = from + rowBytes; from < end; from++) filtered[to++] = rows[from] - rows[from - rowBytes];
  }
  return writePng(headerOf(picture), [["IDAT", await deflate(filtered)]]);
}
