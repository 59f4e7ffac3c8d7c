import { Buffer } from "node:buffer";
import type { Picture } from "../picture.ts";
import { type Header, SIGNATURE } from "./header.ts";
import { crc32 } from "./zlib.ts";

/** A chunk's type, and its data in pieces. */
export type Chunk = readonly [type: string, ...data: Uint8Array[]];

/** Big-endian 32-bit integers. */
export function words(...values: number[]): Uint8Array {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32BE(value, 4 * i);
  return bytes;
}

/** Frames the chunks with their lengths and checksums, between the header and the end. */
export function writePng({ width, height, depth, colorType }: Header, chunks: readonly Chunk[]): Uint8Array {
  const header: Chunk = ["IHDR", words(width, height), Uint8Array.of(depth, colorType, 0, 0, 0)];
  const framed = [header, ...chunks, ["IEND"] as const].flatMap(([type, ...data]) => [
    words(data.reduce((length, piece) => length + piece.length, 0)),
    Buffer.from(type, "latin1"),
    ...data,
    words(data.reduce((crc, piece) => crc32(piece, crc), crc32(Buffer.from(type, "latin1")))),
  ]);
  return Buffer.concat([Buffer.from(SIGNATURE, "latin1"), ...framed]);
}

/** A copy of the picture's samples in PNG's byte order, which is big-endian. */
export function storedRows({ data }: Picture): Uint8Array {
  const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice();
  if (data.BYTES_PER_ELEMENT === 2) Buffer.from(bytes.buffer).swap16();
  return bytes;
}
