import { InputError } from "../../base/errors.ts";
import { checkPictureSize } from "../limits.ts";
import { opaqueIfInvisible, type Picture } from "../picture.ts";

const HEADER_BYTES = 18;
const KINDS = { mapped: 1, color: 2, grey: 3 };
const [RUN_LENGTH, FROM_RIGHT, FROM_TOP] = [8, 0x10, 0x20];
const [FOOTER_BYTES, ALPHA_KIND_AT, FIRST_USEFUL_ALPHA] = [26, 494, 3];
const LONGEST_RUN = 128;

const damaged = () => new InputError("the TGA is damaged or cut short");

/** The format has no signature, so this goes by whether the header makes sense. */
export function isTga(bytes: Uint8Array): boolean {
  const [, hasMap, type] = bytes;
  const kind = type & ~RUN_LENGTH;
  const depths = kind === KINDS.color ? [15, 16, 24, 32] : kind === KINDS.grey || kind === KINDS.mapped ? [8, 16] : [];
  return hasMap <= 1 && depths.includes(bytes[16]) && (hasMap === 1 || kind !== KINDS.mapped);
}

/** A packet may go on into the next row. */
function expandRuns(packets: Uint8Array, count: number, size: number): Uint8Array {
  if (count > packets.length * LONGEST_RUN) throw damaged();
  const pixels = new Uint8Array(count * size);
  for (let [from, to] = [0, 0]; to < pixels.length; ) {
    const length = Math.min(((packets[from] & 0x7f) + 1) * size, pixels.length - to);
    const stored = packets[from++] & 0x80 ? size : length;
    if (from + stored > packets.length) throw damaged();
    for (let i = 0; i < length; i++) pixels[to++] = packets[from + (i % stored)];
    from += stored;
  }
  return pixels;
}

/** A file of version 2 may say that its alpha means nothing. */
function disownsAlpha(bytes: Uint8Array): boolean {
  const footer = Buffer.from(bytes.subarray(-FOOTER_BYTES));
  const extension = footer.includes("TRUEVISION-XFILE", 8) ? footer.readUInt32LE(0) : 0;
  return extension > 0 && bytes[extension + ALPHA_KIND_AT] < FIRST_USEFUL_ALPHA;
}

/** Gives the RGBA of the pixel at an offset, as a little-endian word. */
function colorReader(bytes: Uint8Array, bits: number, isGrey: boolean, hasAlpha: boolean): (at: number) => number {
  const pack = (r: number, g: number, b: number, a: number) => r | (g << 8) | (b << 16) | (a << 24);
  if (isGrey) return (at) => pack(bytes[at], bytes[at], bytes[at], bits > 8 && hasAlpha ? bytes[at + 1] : 255);
  if (bits > 16)
    return (at) => pack(bytes[at + 2], bytes[at + 1], bytes[at], bits > 24 && hasAlpha ? bytes[at + 3] : 255);
  return (at) => {
    const word = bytes[at] | (bytes[at + 1] << 8);
    const widen = (shift: number) => Math.round((((word >> shift) & 31) * 255) / 31);
    // Writers disagree on whether the last bit is set for opaque or for transparent.
    return pack(widen(10), widen(5), widen(0), 255);
  };
}

export function decodeTga(bytes: Uint8Array): Picture {
  if (bytes.length < HEADER_BYTES) throw damaged();
  const [idBytes, hasMap, type] = bytes;
  const [firstEntry, entries, width, height] = [3, 5, 12, 14].map((at) => bytes[at] | (bytes[at + 1] << 8));
  const [entryBits, bits, flags] = [bytes[7], bytes[16], bytes[17]];
  const [kind, size, entrySize] = [type & ~RUN_LENGTH, Math.ceil(bits / 8), Math.ceil(entryBits / 8)];
  if (width === 0 || height === 0 || (kind === KINDS.mapped && ![15, 16, 24, 32].includes(entryBits))) throw damaged();
  checkPictureSize(width, height, 1);

  const map = bytes.subarray(HEADER_BYTES + idBytes);
  const stored = map.subarray(hasMap * entries * entrySize);
  const pixels = type & RUN_LENGTH ? expandRuns(stored, width * height, size) : stored;
  if (pixels.length < width * height * size) throw damaged();
  const hasAlpha = !disownsAlpha(bytes);
  const entryAt = colorReader(map, entryBits, false, hasAlpha);
  const mappedAt = (at: number) => {
    const index = pixels[at] + (size > 1 ? pixels[at + 1] << 8 : 0) - firstEntry;
    if (index < 0 || index >= entries) throw damaged();
    return entryAt(index * entrySize);
  };
  const colorAt = kind === KINDS.mapped ? mappedAt : colorReader(pixels, bits, kind === KINDS.grey, hasAlpha);

  const words = new Int32Array(width * height);
  for (let y = 0; y < height; y++) {
    const row = (flags & FROM_TOP ? y : height - 1 - y) * width;
    for (let x = 0; x < width; x++)
      words[row + (flags & FROM_RIGHT ? width - 1 - x : x)] = colorAt((y * width + x) * size);
  }
  return opaqueIfInvisible({ width, height, channels: 4, data: new Uint8Array(words.buffer) });
}
