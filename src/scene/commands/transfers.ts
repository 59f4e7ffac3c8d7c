import { InputError } from "../../base/errors.ts";
import type { Triple } from "../../vulkan/state.ts";
import { list } from "../decode/collections.ts";
import { CONTENTS_KEYS } from "../decode/contents.ts";
import { mapped, optional, or } from "../decode/decoder.ts";
import { byteCount, sizeOrWhole, u32 } from "../decode/numbers.ts";
import { type Keys, struct } from "../decode/struct.ts";
import { bufferName, imageName } from "../decode/text.ts";
import {
  coordinates,
  extent,
  filter,
  offset,
  subresourceLayers,
  subresourceRange,
  toTriple,
} from "../decode/vulkan-types.ts";
import { clearValue } from "../sections/attachments.ts";
import { command } from "./declare-command.ts";

const OUTSIDE = { pass: "outside" } as const;
const byteOffset = or(byteCount, 0);

function regions<K extends Keys>(keys: K) {
  return or(list(struct(keys)), [{}]);
}

/** A command, and its `…2` form, which takes the same members in the structure `Vk…Info2`. */
function withSecondForm<K extends Keys>(name: string, summary: string, keys: K) {
  const wrappers = [`${name[0].toLowerCase()}${name.slice(1)}Info`];
  return [command(summary, keys, OUTSIDE), command(summary, keys, { ...OUTSIDE, wrappers, rulesOf: `Vk${name}Info2` })];
}

const corners = optional(
  mapped(list(coordinates), (given, at): readonly [Triple, Triple] => {
    if (given.length !== 2) throw new InputError(`expected two corners, found ${given.length}`, { at });
    return [toTriple(given[0], 0), toTriple(given[1], 1)];
  }),
);

const IMAGE_PAIR = { srcImage: imageName, dstImage: imageName };
const SUBRESOURCE_PAIR = { srcSubresource: subresourceLayers, dstSubresource: subresourceLayers };
const imageRegions = regions({ ...SUBRESOURCE_PAIR, srcOffset: offset, dstOffset: offset, extent: optional(extent) });
const bufferImageRegions = regions({
  bufferOffset: byteOffset,
  bufferRowLength: or(u32, 0),
  bufferImageHeight: or(u32, 0),
  imageSubresource: subresourceLayers,
  imageOffset: offset,
  imageExtent: optional(extent),
});
const ranges = or(list(subresourceRange), [{}]);

const [copyBuffer, copyBuffer2] = withSecondForm("CopyBuffer", "Copies bytes.", {
  srcBuffer: bufferName,
  dstBuffer: bufferName,
  regions: regions({ srcOffset: byteOffset, dstOffset: byteOffset, size: sizeOrWhole }),
});
const [copyImage, copyImage2] = withSecondForm("CopyImage", "Copies texels of the same size, without conversion.", {
  ...IMAGE_PAIR,
  regions: imageRegions,
});
const [copyBufferToImage, copyBufferToImage2] = withSecondForm("CopyBufferToImage", "Uploads texels.", {
  srcBuffer: bufferName,
  dstImage: imageName,
  regions: bufferImageRegions,
});
const [copyImageToBuffer, copyImageToBuffer2] = withSecondForm("CopyImageToBuffer", "Reads texels back.", {
  srcImage: imageName,
  dstBuffer: bufferName,
  regions: bufferImageRegions,
});
const [blitImage, blitImage2] = withSecondForm("BlitImage", "Scales, mirrors and converts.", {
  ...IMAGE_PAIR,
  regions: regions({ ...SUBRESOURCE_PAIR, srcOffsets: corners, dstOffsets: corners }),
  filter: or(filter, "nearest"),
});
const [resolveImage, resolveImage2] = withSecondForm("ResolveImage", "Resolves a multisampled colour image.", {
  ...IMAGE_PAIR,
  regions: imageRegions,
});

/** Fills, clears, copies, blits and resolves. */
export const TRANSFER_COMMANDS = {
  fillBuffer: command(
    "Repeats a 32-bit word.",
    { dstBuffer: bufferName, dstOffset: byteOffset, size: sizeOrWhole, data: or(u32, 0) },
    OUTSIDE,
  ),
  updateBuffer: command(
    "Writes up to 65536 bytes, given in any form of a buffer's contents.",
    { dstBuffer: bufferName, dstOffset: byteOffset, ...CONTENTS_KEYS },
    OUTSIDE,
  ),
  clearColorImage: command(
    "Clears a colour image.",
    { image: imageName, color: optional(clearValue), ranges },
    OUTSIDE,
  ),
  clearDepthStencilImage: command(
    "Clears depth, stencil or both.",
    { image: imageName, depthStencil: optional(clearValue), ranges },
    OUTSIDE,
  ),
  copyBuffer,
  copyBuffer2,
  copyImage,
  copyImage2,
  copyBufferToImage,
  copyBufferToImage2,
  copyImageToBuffer,
  copyImageToBuffer2,
  blitImage,
  blitImage2,
  resolveImage,
  resolveImage2,
};
