import type { Picture } from "../picture.ts";
import { COLOR_TYPE } from "./header.ts";
import { damaged, type PngFile, readPng } from "./read-png.ts";
import { rowExpander } from "./row-expander.ts";
import { unfilter } from "./unfilter.ts";
import { inflate } from "./zlib.ts";

/** Each interlacing pass's first column and row, and its steps across and down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/** Some writers leave a little data after the last row, which other decoders forgive. */
const SPARE_BYTES = 1 << 16;

/**
 * upng-js is passed by: it takes longer to load than a small picture to decode, its inflater is slow and unbounded, it
 * misplaces 1-bit interlaced pixels and padded grey rows, loses a transparent black, and narrows 16 bits to 8.
 */
export async function decodePng(bytes: Uint8Array): Promise<Picture> {
  const png = readPng(bytes);
  const { width, height, depth, colorType } = png;
  const passes = passesOf(png);
  const filteredBytes = passes.reduce((sum, pass) => sum + pass.rows * (1 + pass.rowBytes), 0);
  const filtered = await inflateRows(png.compressed, filteredBytes);

  const isFinal = colorType === COLOR_TYPE.rgba && depth === 8 && !png.interlaced;
  const size = width * height * 4;
  const data = isFinal ? filtered.subarray(0, size) : new (depth === 16 ? Uint16Array : Uint8Array)(size);
  const expand = rowExpander(png, data);
  let offset = 0;
  for (const { x, y, dx, dy, columns, rows, rowBytes } of passes) {
    unfilter(filtered.subarray(offset), rows, rowBytes, Math.ceil((png.samples * depth) / 8));
    for (let row = 0; row < rows && !isFinal; row++) {
      expand(filtered.subarray(offset + row * rowBytes), columns, (y + row * dy) * width + x, dx);
    }
    offset += rows * (1 + rowBytes);
  }
  return { width, height, channels: 4, data };
}

function passesOf({ width, height, depth, samples, interlaced }: PngFile) {
  return (interlaced ? ADAM7 : [[0, 0, 1, 1]])
    .filter(([x, y]) => x < width && y < height)
    .map(([x, y, dx, dy]) => {
      const [columns, rows] = [Math.ceil((width - x) / dx), Math.ceil((height - y) / dy)];
      return { x, y, dx, dy, columns, rows, rowBytes: Math.ceil((columns * samples * depth) / 8) };
    });
}

async function inflateRows(compressed: Uint8Array, size: number): Promise<Uint8Array> {
  // Deflate shrinks by at most 1032 to 1, so a short file cannot make us allocate for a huge header.
  if (compressed.length * 1032 < size) throw damaged("its pixel data is cut short");
  let rows: Uint8Array;
  try {
    rows = await inflate(compressed, size, size + SPARE_BYTES);
  } catch {
    throw damaged("its pixel data does not decompress to the size in its header");
  }
  if (rows.length < size) throw damaged("its pixel data is cut short");
  return new Uint8Array(rows.buffer, rows.byteOffset, size);
}
