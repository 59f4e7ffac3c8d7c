import type { Span } from "../../base/diagnostic.ts";
import { toBlocks } from "../../vulkan/image-layout.ts";
import type { Triple } from "../../vulkan/state.ts";
import type { DataType } from "./data-type.ts";
import type { Value } from "./values.ts";

/** What a store holds at the start, if that is not zeros. */
type Initial =
  | { readonly values: readonly Value[] }
  /** One element, which all the others repeat. */
  | { readonly fill: readonly Value[] }
  | { readonly bytes: Uint8Array }
  | { readonly png: Uint8Array };

/**
 * What a script calls a buffer: elements that commands may use as a buffer, as an image, or as both. Later statements
 * may give it its size, so none is final until the whole script has been read.
 */
export interface Store {
  readonly name: string;
  readonly at: Span;
  type: DataType;
  count: number;
  initial?: Initial;
  extent?: Triple;
  viewType?: "1d" | "2d" | "3d";
  mipLevels?: number;
  samples?: number;
  /** Whether a shader or a copy may write to it. */
  isWritable?: boolean;
}

/** In bytes. */
export const sizeOf = ({ type, count }: Store) => type.stride * count;

/** Makes the store an image with one element for each texel, or for each block. */
export function resize(store: Store, extent: Triple): void {
  store.extent = extent;
  const { format } = store.type;
  const [columns, rows, depth] = format ? toBlocks(format, extent) : extent;
  store.count = columns * rows * depth;
}

/** Whether a scene can name all of it as one plane of an image. */
export function isFlatImage({ extent, type: { format, stride } }: Store): boolean {
  return extent?.[2] === 1 && format?.aspects.length === 1 && format.bytes === stride;
}
