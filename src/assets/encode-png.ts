import { assertPicture, copyPicture, type Picture } from "./picture.ts";
import { encodeDirectly } from "./png/encode-directly.ts";
import { encodeInStrips } from "./png/encode-in-strips.ts";

/** How hard `encodePng` tries. */
export interface PngOptions {
  /** `small` tries a palette and every filter, and takes many times as long as `fast`, the default. */
  readonly mode?: "fast" | "small";
}

/** Up to here, building the SIMD kernels takes longer than doing without them. */
const DIRECT_BYTES = 1 << 21;

/** Encodes a picture without loss. Its data may change as soon as this call has returned its promise. */
export async function encodePng(picture: Picture, { mode = "fast" }: PngOptions = {}): Promise<Uint8Array> {
  assertPicture(picture);
  if (mode === "fast")
    return picture.data.byteLength <= DIRECT_BYTES ? encodeDirectly(picture) : encodeInStrips(picture);
  const copy = copyPicture(picture);
  return (await import("./png/encode-small.ts")).encodeSmall(copy);
}
