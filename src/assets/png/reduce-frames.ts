import { promisify } from "node:util";
import { deflate } from "node:zlib";
import UPNG, { type Frame } from "upng-js";
import type { Picture } from "../picture.ts";
import { COLOR_TYPE, FILTER, type Header, headerOf } from "./header.ts";
import { type Chunk, storedRows, writePng } from "./write-png.ts";

interface ReducedFrames {
  readonly header: Header;
  /** PLTE and tRNS, if there is a palette. */
  readonly palette: readonly Chunk[];
  readonly frames: readonly Frame[];
}

/**
 * Has upng-js choose a palette or drop an opaque alpha, and crop each frame to what changed. We write the chunks
 * ourselves: its own buffer is too short for a picture that does not shrink, and it marks every file as sRGB.
 */
export function reduceFrames(pictures: readonly Picture[]): ReducedFrames {
  const [{ width, height, channels, data }] = pictures;
  // upng-js knows only 8-bit RGBA.
  if (data instanceof Uint16Array || channels < 3) {
    return { header: headerOf(pictures[0]), palette: [], frames: pictures.map(wholeFrame) };
  }
  const rgba = pictures.map(toRgba);
  // It lays translucent changes over the frame before, which alters them. In its GIF mode it keeps such frames whole.
  const keepWhole = rgba.length > 1 && !rgba.every(isOpaque);
  const buffers = rgba.map(({ buffer }) => buffer);
  const { ctype, depth, plte, frames } = UPNG.encode.compress(buffers, width, height, 0, keepWhole, false);
  const colors = new Uint8Array(Uint32Array.from(plte).buffer);
  const palette: Chunk[] = [
    ["PLTE", colors.filter((_, i) => i % 4 !== 3)],
    ["tRNS", colors.filter((_, i) => i % 4 === 3)],
  ];
  const header = { width, height, depth, colorType: ctype };
  return { header, palette: ctype === COLOR_TYPE.palette ? palette : [], frames };
}

function wholeFrame(picture: Picture): Frame {
  const { width, height, channels, data } = picture;
  const bpp = channels * data.BYTES_PER_ELEMENT;
  return { rect: { x: 0, y: 0, width, height }, img: storedRows(picture), bpl: width * bpp, bpp, blend: 0, dispose: 0 };
}

/** Shares the picture's buffer where that holds its RGBA and nothing else, since an animation can be large. */
function toRgba({ width, height, channels, data }: Picture): Uint8Array {
  if (channels === 4 && data.byteLength === data.buffer.byteLength) return new Uint8Array(data.buffer);
  const rgba = new Uint8Array(width * height * 4).fill(255);
  for (let from = 0, to = 0; to < rgba.length; to += 4) for (let k = 0; k < channels; k++) rgba[to + k] = data[from++];
  return rgba;
}

function isOpaque(rgba: Uint8Array): boolean {
  for (let i = 3; i < rgba.length; i += 4) if (rgba[i] !== 255) return false;
  return true;
}

/** Compresses the frame under each of the filters, side by side on zlib's threads, and keeps the smallest result. */
export async function compressFrame(frame: Frame, filters: readonly number[], level: number): Promise<Uint8Array> {
  const { img, bpl, bpp, rect } = frame;
  const attempts = filters.map((filter) => {
    const filtered = new Uint8Array(rect.height * (1 + bpl));
    for (let y = 0; y < rect.height; y++) UPNG.encode._filterLine(filtered, img, y, bpl, bpp, filter);
    return promisify(deflate)(filtered, { level, chunkSize: filtered.length + 1024 });
  });
  return (await Promise.all(attempts)).reduce((best, attempt) => (attempt.length < best.length ? attempt : best));
}

const LEVEL = 7;

/** Tries a palette and each of the filters, and keeps the smallest result. */
export async function encodeSmall(picture: Picture): Promise<Uint8Array> {
  const { header, palette, frames } = reduceFrames([picture]);
  return writePng(header, [...palette, ["IDAT", await compressFrame(frames[0], Object.values(FILTER), LEVEL)]]);
}
