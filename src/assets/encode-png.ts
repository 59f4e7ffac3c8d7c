import { copyPicture } from "./copy-picture.ts";
import { assertPicture, type Picture } from "./picture.ts";
import { encodeDirectly } from "./png/encode-directly.ts";

/** How hard `encodePng` tries. */
export interface PngOptions {
  /** `small` tries a palette and every filter, and takes many times as long as `fast`, the default. */
  readonly mode?: "fast" | "small";
}

/** Up to here, building the SIMD kernels takes longer than doing without them. */
const DIRECT_BYTES = 1 << 21;

/** Kept, so that after the first large picture the work starts within the call, without a copy. */
let strips: typeof import("./png/encode-in-strips.ts") | undefined;

/** Loads what a picture will need, which saves `encodePng` from copying it meanwhile. */
export async function prepareToEncode({ data }: Picture): Promise<void> {
  if (data.byteLength > DIRECT_BYTES) strips ??= await import("./png/encode-in-strips.ts");
}

/** Encodes a picture without loss. Its data may change as soon as this call has returned its promise. */
export async function encodePng(picture: Picture, { mode = "fast" }: PngOptions = {}): Promise<Uint8Array> {
  assertPicture(picture);
  if (mode === "fast" && picture.data.byteLength <= DIRECT_BYTES) return encodeDirectly(picture);
  if (mode === "fast" && strips) return strips.encodeInStrips(picture);

  const copy = copyPicture(picture);
  if (mode === "small") return (await import("./png/encode-small.ts")).encodeSmall(copy);
  strips = await import("./png/encode-in-strips.ts");
  return strips.encodeInStrips(copy);
}
