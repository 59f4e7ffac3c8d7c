import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { PNG } from "pngjs";

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
const word = (value) => Buffer.from(Uint32Array.of(value).buffer).swap32();

/** A file of exactly these `[type, data]` chunks, and IEND. */
export function assemble(chunks) {
  const framed = [...chunks, ["IEND", []]].flatMap(([type, data]) => {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
    return [word(body.length - 4), body, word(crc32(body))];
  });
  return Buffer.concat([SIGNATURE, ...framed]);
}

export function chunksOf(bytes) {
  const [file, chunks] = [Buffer.from(bytes), []];
  for (let at = SIGNATURE.length; at < file.length; at += 12 + file.readUInt32BE(at)) {
    chunks.push([file.toString("latin1", at + 4, at + 8), file.subarray(at + 8, at + 8 + file.readUInt32BE(at))]);
  }
  return chunks;
}

export const ihdr = (width, height, depth, colorType, interlace = 0) => [
  "IHDR",
  [...word(width), ...word(height), depth, colorType, 0, 0, interlace],
];

export const idat = (filteredRows) => ["IDAT", deflateSync(Uint8Array.from(filteredRows))];

/** RGBA according to pngjs, at 16 bits where the file has them. */
export function decodeIndependently(bytes) {
  const file = Buffer.from(bytes);
  return PNG.sync.read(file, { skipRescale: file[24] === 16 });
}
