import { readFileSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import { dependencyPath } from "../../base/installation.ts";
import { checkPictureSize } from "../limits.ts";
import type { Picture } from "../picture.ts";

const [RIFF_HEADER_BYTES, CHUNK_HEADER_BYTES, FRAME_HEADER_BYTES] = [12, 8, 16];

/** What is used of the library's module. Its own declarations do not stand alone. */
interface Decoder {
  decode(bytes: Uint8Array): { width: number; height: number; data: Uint8ClampedArray } | null;
}

let decoder: Promise<Decoder> | undefined;

/** Unless it is handed its code, the library fetches it. */
async function startDecoder(): Promise<Decoder> {
  // A CommonJS bundle would take the whole module for its default export, were this a static import.
  const { default: createDecoder } = await import("@jsquash/webp/codec/dec/webp_dec.js");
  return createDecoder({ wasmBinary: readFileSync(dependencyPath("@jsquash/webp/codec/dec/webp_dec.wasm")) });
}

const damaged = () => new InputError("the WebP is damaged or cut short");

function chunksOf(bytes: Buffer): Map<string, Buffer> {
  const chunks = new Map<string, Buffer>();
  for (let at = 0; at + CHUNK_HEADER_BYTES <= bytes.length; ) {
    const [name, size] = [bytes.toString("latin1", at, at + 4), bytes.readUInt32LE(at + 4)];
    at += CHUNK_HEADER_BYTES;
    if (!chunks.has(name)) chunks.set(name, bytes.subarray(at, at + size));
    at += size + (size & 1);
  }
  return chunks;
}

/** The size of the canvas, or else of the lossless or the lossy stream. */
function sizeOf(chunks: ReadonlyMap<string, Buffer>): number[] {
  const [extended, lossless, lossy] = ["VP8X", "VP8L", "VP8 "].map((name) => chunks.get(name));
  if (extended && extended.length >= 10) return [4, 7].map((at) => extended.readUIntLE(at, 3) + 1);
  if (lossless && lossless.length >= 5)
    return [0, 14].map((shift) => ((lossless.readUInt32LE(1) >> shift) & 0x3fff) + 1);
  if (lossy && lossy.length >= 10) return [6, 8].map((at) => lossy.readUInt16LE(at) & 0x3fff);
  throw damaged();
}

/** Of an animation, the first frame. libwebp takes its chunks as they are, without a file round them. */
export async function decodeWebp(bytes: Uint8Array): Promise<Picture> {
  const chunks = chunksOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).subarray(RIFF_HEADER_BYTES));
  const [width, height] = sizeOf(chunks);
  checkPictureSize(width, height, 1);
  const frame = chunks.get("ANMF");
  decoder ??= startDecoder();
  const decoded = (await decoder).decode(new Uint8Array(frame?.subarray(FRAME_HEADER_BYTES) ?? bytes));
  if (!decoded) throw damaged();
  const [left, top] = [0, 3].map((at) => 2 * (frame?.readUIntLE(at, 3) ?? 0));
  if (left + decoded.width > width || top + decoded.height > height) throw damaged();
  const data = new Uint8Array(4 * width * height);
  for (let y = 0; y < decoded.height; y++)
    data.set(decoded.data.subarray(4 * y * decoded.width, 4 * (y + 1) * decoded.width), 4 * ((top + y) * width + left));
  return { width, height, channels: 4, data };
}
