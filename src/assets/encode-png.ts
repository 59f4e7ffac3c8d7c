import { deflateSync } from "node:zlib";
import type { Picture } from "./picture.ts";
import { FILTER, headerOf } from "./png/header.ts";
import { storedRows } from "./png/stored-rows.ts";
import { writePng } from "./png/write-png.ts";

/** Encodes a picture without loss. Its data may change as soon as this call has returned its promise. */
export async function encodePng(picture: Picture): Promise<Uint8Array> {
  const rows = storedRows(picture);
  const rowBytes = rows.length / picture.height;
  const filtered = new Uint8Array(rows.length + picture.height);
  filtered.set(rows.subarray(0, rowBytes), 1);
  for (let from = rowBytes, to = rowBytes + 1; from < rows.length; ) {
    filtered[to++] = FILTER.up;
    for (const end = from + rowBytes; from < end; from++) filtered[to++] = rows[from] - rows[from - rowBytes];
  }
  return writePng(headerOf(picture), [["IDAT", deflateSync(filtered, { level: 1 })]]);
}
