// How an image's values become colours on the screen.

import { ALPHA, type Format } from "../../../vulkan/formats.ts";
import { linearToSrgb, readTexel } from "../../../vulkan/texel.ts";
import type { Surface } from "./surface.ts";

export type Range = readonly [black: number, white: number];

export interface Display {
  /** Letters of `RGBA`. One alone is shown in grey. */
  readonly channels: string;
  /** Absent to fit the values that are there. */
  readonly range?: Range;
  readonly encodesSrgb: boolean;
  /** Absent for the mean of all. */
  readonly sample?: number;
}

/** Reads one channel of the pixel with this number. */
type Reader = (pixel: number) => number;

/** As little-endian words. NaN is magenta and an infinity cyan. */
const [NAN_COLOR, INFINITE_COLOR] = [0xffff00ff | 0, 0xffffff00 | 0];
const CURVE_STEPS = 4095;
const curveOf = (shape: (value: number) => number) =>
  Uint8Array.from({ length: CURVE_STEPS + 1 }, (_, i) => Math.round(255 * shape(i / CURVE_STEPS)));
const [STRAIGHT, SRGB] = [curveOf((value) => value), curveOf(linearToSrgb)];

export const channelLetters = ({ channels }: Format): string =>
  channels.map(({ component }) => "RGBA"[component]).join("");

export function defaultDisplay(format: Format): Display {
  const { numeric, aspects } = format;
  const channels = channelLetters(format).replace("A", "");
  const isFloat = numeric.endsWith("float");
  const isUnit = aspects[0] === "color" && (isFloat || ["unorm", "srgb"].includes(numeric));
  const range: Range | undefined = numeric === "snorm" ? [-1, 1] : isUnit && channels !== "R" ? [0, 1] : undefined;
  return { channels, range, encodesSrgb: isFloat && channels === "RGB" };
}

const tables = new Map<string, Float64Array>();

/** The value of every pattern of a channel that is one or two whole bytes. */
function tableOf(format: Format, index: number): Float64Array {
  const { offset, bits } = format.channels[index];
  const texel = new DataView(new ArrayBuffer(format.bytes + 1));
  const key = `${format.numeric} ${bits}`;
  const table =
    tables.get(key) ??
    Float64Array.from({ length: 2 ** bits }, (_, pattern) => {
      texel.setUint16(offset / 8, pattern, true);
      return readTexel(format, texel, 0)[index];
    });
  tables.set(key, table);
  return table;
}

/** `readTexel` makes an array for each texel, which is too slow for whole pictures of the common formats. */
function texelReader({ format, bytes }: Surface, index: number): (at: number) => number {
  const { offset, bits } = format.channels[index];
  const [view, start] = [new DataView(bytes.buffer), offset / 8];
  if (bits === 32 && format.numeric === "sfloat") return (at) => view.getFloat32(at + start, true);
  if (offset % 8 !== 0 || (bits !== 8 && bits !== 16)) return (at) => readTexel(format, view, at)[index];
  const table = tableOf(format, index);
  return bits === 8 ? (at) => table[bytes[at + start]] : (at) => table[view.getUint16(at + start, true)];
}

function readerOf(surface: Surface, letter: string, sample: number | undefined): Reader {
  const { format, pixelBytes, history } = surface;
  const read = texelReader(surface, channelLetters(format).indexOf(letter));
  const first = (sample ?? 0) * format.bytes;
  if (sample !== undefined || history.samples === 1) return (pixel) => read(pixel * pixelBytes + first);
  return (pixel) => {
    let sum = 0;
    for (let at = 0; at < pixelBytes; at += format.bytes) sum += read(pixel * pixelBytes + at);
    return sum / history.samples;
  };
}

/** The display's own, or else that of the finite values. A depth of 0 or 1 is taken for the background. */
export function rangeOf(surface: Surface, { range, channels, sample }: Display, step = 1): Range {
  if (range) return range;
  const isDepth = surface.format.aspects[0] === "depth";
  let [least, most] = [Infinity, -Infinity];
  for (const letter of channels === "RGBA" ? "RGB" : channels) {
    const read = readerOf(surface, letter, isDepth ? (sample ?? 0) : sample);
    for (let pixel = 0, end = surface.columns * surface.rows; pixel < end; pixel += step) {
      const value = read(pixel);
      if (!Number.isFinite(value) || (isDepth && (value === 0 || value === 1))) continue;
      if (value < least) least = value;
      if (value > most) most = value;
    }
  }
  if (least > most) return [0, 1];
  // The farthest surface must not be as white as the background.
  if (least < most) return isDepth ? [least, Math.min(most + (most - least) / 8, Math.max(most, 1))] : [least, most];
  return [Math.min(least, 0), Math.max(most, 1)];
}

/** How many pixels have a NaN or an infinity in any channel of any sample, and the number of the first. */
export function findNonFinite(surface: Surface): { count: number; first: number } {
  const { format, bytes, pixelBytes } = surface;
  const readers = format.numeric.endsWith("float") ? format.channels.map((_, i) => texelReader(surface, i)) : [];
  const flags = new Uint8Array(bytes.length / pixelBytes);
  let count = 0;
  for (const read of readers) {
    for (let at = 0; at < bytes.length; at += format.bytes) {
      if (Number.isFinite(read(at))) continue;
      const pixel = Math.floor(at / pixelBytes);
      count += 1 - flags[pixel];
      flags[pixel] = 1;
    }
  }
  return { count, first: flags.indexOf(1) };
}

/** Gives a colour as a little-endian word, for up to three values and an alpha. */
export function toner([black, white]: Range, encodesSrgb: boolean) {
  const [curve, scale] = [encodesSrgb ? SRGB : STRAIGHT, CURVE_STEPS / (white - black || Number.MIN_VALUE)];
  const tone = (value: number) => curve[Math.round(Math.min(Math.max((value - black) * scale, 0), CURVE_STEPS))];
  return (r: number, g: number, b: number, a = 1): number => {
    if (!Number.isFinite(r + g + b + a))
      return [r, g, b, a].some((value) => Number.isNaN(value)) ? NAN_COLOR : INFINITE_COLOR;
    return tone(r) | (tone(g) << 8) | (tone(b) << 16) | (Math.round(255 * Math.min(Math.max(a, 0), 1)) << 24);
  };
}

/** The colour of each pixel of a surface as it is now. */
export function colorsOf(surface: Surface, { channels, encodesSrgb, sample }: Display, range: Range): Reader {
  const [r, g, b, a] = [...channels].map((letter) => readerOf(surface, letter, sample));
  const tone = toner(range, encodesSrgb);
  if (channels.length > ALPHA) return (pixel) => tone(r(pixel), g(pixel), b(pixel), a(pixel));
  if (channels.length === 3) return (pixel) => tone(r(pixel), g(pixel), b(pixel));
  if (channels.length === 2) return (pixel) => tone(r(pixel), g(pixel), range[0]);
  return (pixel) => {
    const grey = r(pixel);
    return tone(grey, grey, grey);
  };
}

export const cssColor = (word: number): string => `rgb(${word & 255} ${(word >> 8) & 255} ${(word >> 16) & 255})`;
