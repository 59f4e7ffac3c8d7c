import { COLOR_TYPE } from "./header.ts";
import { damaged, type PngFile } from "./read-png.ts";

const OPAQUE = 0xff << 24;

/** Writes `count` stored pixels as RGBA, at pixel `first` of the picture and at every `step`-th after it. */
type RowExpander = (row: Uint8Array, count: number, first: number, step: number) => void;

/** Makes the function that turns this file's rows into the RGBA samples of `rgba`. */
export function rowExpander(png: PngFile, rgba: Uint8Array | Uint16Array): RowExpander {
  if (png.colorType === COLOR_TYPE.rgb && png.depth === 8 && !png.transparency) {
    const pixels = new Int32Array(rgba.buffer);
    return (row, count, first, step) => expandRgb(row, count, pixels, first, step);
  }
  const expand = png.colorType === COLOR_TYPE.palette ? paletteExpander(png, rgba) : directExpander(png, rgba);
  const unpacked = new Uint16Array(png.width * png.samples);
  return (row, count, first, step) => {
    unpack(row, png.depth, count * png.samples, unpacked);
    expand(unpacked, count, first * 4, step * 4);
  };
}

type Expander = (samples: Uint16Array, count: number, at: number, stride: number) => void;

/** The commonest texture, a word at a time. */
function expandRgb(row: Uint8Array, count: number, pixels: Int32Array, at: number, step: number): void {
  for (let i = 0; i < 3 * count; i += 3, at += step)
    pixels[at] = row[i] | (row[i + 1] << 8) | (row[i + 2] << 16) | OPAQUE;
}

function unpack(row: Uint8Array, depth: number, count: number, samples: Uint16Array): void {
  if (depth === 8) {
    samples.set(row.subarray(0, count));
  } else if (depth === 16) {
    for (let i = 0; i < count; i++) samples[i] = (row[2 * i] << 8) | row[2 * i + 1];
  } else {
    for (let i = 0, bit = 0; i < count; i++, bit += depth) {
      samples[i] = (row[bit >> 3] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
    }
  }
}

function paletteExpander(png: PngFile, rgba: Uint8Array | Uint16Array): Expander {
  const { palette = new Uint8Array(), transparency = new Uint8Array() } = png;
  return (samples, count, at, stride) => {
    for (let i = 0; i < count; i++, at += stride) {
      const entry = samples[i];
      if (3 * entry + 3 > palette.length) throw damaged(`its palette has no colour ${entry}`);
      rgba[at] = palette[3 * entry];
      rgba[at + 1] = palette[3 * entry + 1];
      rgba[at + 2] = palette[3 * entry + 2];
      rgba[at + 3] = entry < transparency.length ? transparency[entry] : 255;
    }
  };
}

function directExpander({ depth, samples: perPixel, transparency }: PngFile, rgba: Uint8Array | Uint16Array): Expander {
  const opaque = depth === 16 ? 0xffff : 0xff;
  const scale = opaque / ((1 << depth) - 1);
  const hasAlpha = perPixel % 2 === 0;
  const [green, blue] = perPixel < 3 ? [0, 0] : [1, 2];
  const [clearRed, clearGreen, clearBlue] = [0, green, blue].map((sample) =>
    transparency?.length === 2 * perPixel ? transparency.readUInt16BE(2 * sample) : -1,
  );
  return (samples, count, at, stride) => {
    for (let i = 0; i < count * perPixel; i += perPixel, at += stride) {
      const r = samples[i];
      const g = samples[i + green];
      const b = samples[i + blue];
      rgba[at] = r * scale;
      rgba[at + 1] = g * scale;
      rgba[at + 2] = b * scale;
      if (hasAlpha) rgba[at + 3] = samples[i + perPixel - 1];
      else rgba[at + 3] = r === clearRed && g === clearGreen && b === clearBlue ? 0 : opaque;
    }
  };
}
