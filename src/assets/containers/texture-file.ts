import { InputError } from "../../base/errors.ts";
import type { Components, ViewType } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import { type ImageShape, imageBytes } from "../../vulkan/image-layout.ts";
import type { Triple } from "../../vulkan/state.ts";
import { checkLimit } from "../limits.ts";

/** An image as a GPU holds it. */
export interface TextureFile extends ImageShape {
  readonly viewType: ViewType;
  /** How its channels are meant, if not as its format names them. */
  readonly components?: Components;
  /** Whether it has one level, and asks that the others be made from that. */
  readonly wantsMips?: boolean;
  /** Each has all its layers, tightly packed. */
  readonly levels: readonly Uint8Array[];
}

/** The counts of a KTX header, where 0 means that the texture has no such axis. */
export interface Counts {
  readonly extent: Triple;
  readonly layers: number;
  readonly faces: number;
  readonly levels: number;
}

export const damaged = (kind: string, reason: string): InputError =>
  new InputError(`the ${kind} file is damaged: ${reason}`);

/** Checks a header, before any memory is taken on its word. */
export function shapeOf(kind: string, format: Format, counts: Counts): Omit<TextureFile, "levels"> {
  const { layers, faces, levels } = counts;
  const [width, height, depth] = counts.extent;
  const extent: Triple = [width, height || 1, depth || 1];
  if (width === 0) throw damaged(kind, "its width is 0");
  if (faces !== 1 && faces !== 6) throw damaged(kind, `it has ${faces} faces, not 1 or 6`);
  if (levels > 32 - Math.clz32(Math.max(...extent)))
    throw damaged(kind, `${extent.join("×")} texels cannot have ${levels} mip levels`);
  const flat = faces === 6 ? "cube" : height === 0 ? "1d" : "2d";
  const viewType: ViewType = depth > 0 ? "3d" : layers > 0 ? `${flat}_array` : flat;
  const shape = { format, extent, mipLevels: levels || 1, arrayLayers: (layers || 1) * faces, samples: 1, viewType };
  checkLimit("the texture", Math.max(...extent), "pixels along a side");
  checkLimit("the texture", imageBytes(shape), "bytes of pixels");
  return shape;
}

/** Reads a swizzle such as `rrr1`. */
export function componentsOf(letters: string): Components | undefined {
  if (!/^[rgba01]{4}$/.test(letters) || letters === "rgba") return undefined;
  return [...letters].map((letter) => (letter === "0" ? "zero" : letter === "1" ? "one" : letter)) as Components;
}

/** Copies the start of each row, and leaves its padding. */
export function packRows(bytes: Uint8Array, rows: number, rowBytes: number, pitch: number): Uint8Array {
  if (pitch === rowBytes) return bytes.subarray(0, rows * rowBytes);
  const packed = new Uint8Array(rows * rowBytes);
  for (let row = 0; row < rows; row++) packed.set(bytes.subarray(row * pitch, row * pitch + rowBytes), row * rowBytes);
  return packed;
}
