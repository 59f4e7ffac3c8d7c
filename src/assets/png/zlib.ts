// Loading `node:zlib` takes longer than all the work on a small picture, so small data does without it.
import { builtIn } from "../../base/built-in.ts";

/** Bun has these of its own, with nothing to load. Its `deflateSync` leaves out zlib's header and checksum. */
declare const Bun: {
  deflateSync(bytes: Uint8Array, options: { level: number; library: "libdeflate" }): Uint8Array;
  readonly hash: { adler32(bytes: Uint8Array): number; crc32(bytes: Uint8Array, before: number): number };
};

const IS_BUN = "Bun" in globalThis;
/** Deflate with a 32 KiB window, at its fastest level. */
const ZLIB_HEADER = Uint8Array.of(0x78, 0x01);
/** The web's streams have no fast level, so past this size they lose what they saved. */
const STREAM_BYTES = 300_000;
const SCRIPT_CRC_BYTES = 20_000;
/** Reflected, as PNG has it. */
const CRC_POLYNOMIAL = 0xedb88320;

let crcTable: Int32Array | undefined;

function makeCrcTable(): Int32Array {
  const table = new Int32Array(256);
  // The remainder is linear in the byte, so the entries of single bits give all others.
  for (let bit = 128, remainder = 1; bit > 0; bit >>= 1) {
    remainder = (remainder >>> 1) ^ (remainder & 1 ? CRC_POLYNOMIAL : 0);
    for (let above = 0; above < 256; above += 2 * bit) table[above + bit] = table[above] ^ remainder;
  }
  return table;
}

/** Carries a checksum on over more bytes. */
export function crc32(bytes: Uint8Array, before = 0): number {
  if (IS_BUN) return Bun.hash.crc32(bytes, before);
  if (bytes.length > SCRIPT_CRC_BYTES) return builtIn("node:zlib").crc32(bytes, before);
  crcTable ??= makeCrcTable();
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = crcTable[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

async function through(stream: GenericTransformStream, bytes: Uint8Array, mostBytes = Infinity): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const reader = new Blob([new Uint8Array(bytes)]).stream().pipeThrough<Uint8Array>(stream).getReader();
  for (let total = 0; total <= mostBytes; ) {
    const { value } = await reader.read();
    if (!value) return Buffer.concat(pieces);
    pieces.push(value);
    total += value.length;
  }
  await reader.cancel();
  throw new RangeError("there is too much data");
}

/** A whole zlib stream, made for speed and not for size. */
export async function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  if (IS_BUN) {
    const checksum = Buffer.alloc(4);
    checksum.writeUInt32BE(Bun.hash.adler32(bytes));
    return Buffer.concat([ZLIB_HEADER, Bun.deflateSync(bytes, { level: 1, library: "libdeflate" }), checksum]);
  }
  if (bytes.length <= STREAM_BYTES) return through(new CompressionStream("deflate"), bytes);
  return builtIn("node:zlib").deflateSync(bytes, { level: 1 });
}

/** For data that should come to `size` bytes. It fails if there are more than `mostBytes`. */
export async function inflate(bytes: Uint8Array, size: number, mostBytes: number): Promise<Uint8Array> {
  const byZlib = () => builtIn("node:zlib").inflateSync(bytes, { chunkSize: size + 64, maxOutputLength: mostBytes });
  if (size > STREAM_BYTES || bytes.length > SCRIPT_CRC_BYTES) return byZlib();
  // The streams refuse bytes after the end, which zlib forgives, so it has the last word.
  return through(new DecompressionStream("deflate"), bytes, mostBytes).catch(byZlib);
}
