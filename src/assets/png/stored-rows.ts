import { Buffer } from "node:buffer";
import type { Picture } from "../picture.ts";

/** A copy of the picture's samples in PNG's byte order, which is big-endian. */
export function storedRows({ data }: Picture): Uint8Array {
  const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice();
  if (data.BYTES_PER_ELEMENT === 2) Buffer.from(bytes.buffer).swap16();
  return bytes;
}
