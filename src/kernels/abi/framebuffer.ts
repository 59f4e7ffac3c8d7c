import { type Format, wordCount } from "../../vulkan/formats.ts";
import { PLANE_BYTES, TileScratch } from "./tile-scratch.ts";

/** An attachment in a tile. It keeps its format's own bits, a plane for each word of each sample. */
export interface TileAttachment {
  readonly format: Format;
  /** Of its first plane, from the start of the scratch memory. */
  readonly offset: number;
  readonly sampleBytes: number;
}

/** Where a pass's attachments lie in a tile. */
export interface Framebuffer {
  readonly samples: number;
  readonly colors: readonly (TileAttachment | undefined)[];
  readonly depth?: TileAttachment;
  readonly stencil?: TileAttachment;
  /** Not an attachment of the pass, but kept like one: a count for each pixel, in its first sample. */
  readonly overdraw?: TileAttachment;
  /** Like `overdraw`: what the pixel's fragment shaders have cost. */
  readonly cost?: TileAttachment;
  /** The end of the last plane. */
  readonly bytes: number;
}

export function layOutFramebuffer(
  samples: number,
  {
    colors,
    depth,
    stencil,
    overdraw,
    cost,
  }: { colors: readonly (Format | undefined)[]; depth?: Format; stencil?: Format; overdraw?: Format; cost?: Format },
): Framebuffer {
  let bytes = TileScratch.bytes;
  const place = (format?: Format): TileAttachment | undefined => {
    if (!format) return undefined;
    const attachment = { format, offset: bytes, sampleBytes: wordCount(format) * PLANE_BYTES };
    bytes += samples * attachment.sampleBytes;
    return attachment;
  };
  return {
    samples,
    depth: place(depth),
    stencil: place(stencil),
    colors: colors.map(place),
    overdraw: place(overdraw),
    cost: place(cost),
    bytes,
  };
}
