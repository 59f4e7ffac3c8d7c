import type { Arguments } from "../../scene/commands/families.ts";
import type { TRANSFER_COMMANDS } from "../../scene/commands/transfers.ts";
import type { SubresourceRange } from "../../scene/decode/vulkan-types.ts";
import type { ClearDescription } from "../../scene/sections/attachments.ts";
import { MOST_UPDATE_BYTES } from "../../vulkan/limits.ts";
import { assemble, layoutContents } from "../objects/layout-contents.ts";
import type { Image } from "../resources.ts";
import { checkAspect, type RangeRules, resolveRange } from "../subresources.ts";
import { rangeOf } from "../validator.ts";
import { copyBufferToImage, copyImageToBuffer } from "./buffer-image-copies.ts";
import { clearValueOf } from "./clear-value.ts";
import { blitImage, copyImage, resolveImage } from "./image-copies.ts";
import type { Recorder, Recorders } from "./recorder.ts";
import { bufferFootprint, checkOverlap, type Footprint, needRegions, regionRule } from "./regions.ts";

function fillBuffer(r: Recorder, { dstBuffer, dstOffset, size, data, at }: Arguments["fillBuffer"]): void {
  const range = rangeOf(r.buffer(dstBuffer), dstOffset, size);
  r.needUsage(range.buffer, "transfer_dst", "dstBuffer-00029", at("dstBuffer"));
  r.needMultiple(dstOffset, 4, "dstOffset-00025", at("dstOffset"), "dstOffset");
  r.needPositive(size, "size-00026", at("size"), "size");
  r.needMultiple(size ?? 0, 4, "size-00028", at("size"), "size");
  if (r.needOffset(range.buffer, dstOffset, "dstOffset-00024", at("dstOffset")))
    r.needRange(range, "size-00027", at("size"));
  r.emit({ kind: "fillBuffer", target: { ...range, size: range.size - (range.size % 4) }, word: data });
}

function updateBuffer(r: Recorder, args: Arguments["updateBuffer"]): void {
  const { dstOffset: offset, at } = args;
  const buffer = r.buffer(args.dstBuffer);
  const layout = layoutContents(args, r.objects.shaders, r.moment);
  const { size } = layout;
  r.needUsage(buffer, "transfer_dst", "dstBuffer-00034", at("dstBuffer"));
  r.needMultiple(offset, 4, "dstOffset-00036", at("dstOffset"), "dstOffset");
  r.needMultiple(size, 4, "dataSize-00038", at(), "the data's size");
  r.needPositive(size, "dataSize-arraylength", at(), "the data's size");
  if (r.needOffset(buffer, offset, "dstOffset-00032", at("dstOffset")))
    r.needRange({ buffer, offset, size }, "dataSize-00033", at());
  if (size > MOST_UPDATE_BYTES) {
    r.refuse("dataSize-00037", at(), `the data has ${size} bytes, but the most is ${MOST_UPDATE_BYTES}`, {
      help: "put it in a buffer, and use copyBuffer",
    });
  }
  r.spendBytes(size, r.at);
  r.emit({ kind: "updateBuffer", target: { buffer, offset }, data: assemble(layout, r.moment) });
}

function copyBuffer(r: Recorder, { srcBuffer, dstBuffer, regions, at: commandAt }: Arguments["copyBuffer"]): void {
  const [from, to] = [r.buffer(srcBuffer), r.buffer(dstBuffer)];
  r.needUsage(from, "transfer_src", "srcBuffer-00118", commandAt("srcBuffer"));
  r.needUsage(to, "transfer_dst", "dstBuffer-00120", commandAt("dstBuffer"));
  needRegions(r, regions);
  const read: Footprint[] = [];
  const written: Footprint[] = [];
  for (const { srcOffset, dstOffset, size, at } of regions) {
    const source = rangeOf(from, srcOffset, size);
    const target = rangeOf(to, dstOffset, source.size);
    r.needPositive(size, regionRule(r, "VkBufferCopy", "size-01988"), at("size"), "size");
    if (r.needOffset(from, srcOffset, "srcOffset-00113", at("srcOffset")))
      r.needRange(source, "size-00115", at("size"));
    if (r.needOffset(to, dstOffset, "dstOffset-00114", at("dstOffset"))) r.needRange(target, "size-00116", at("size"));
    read.push(bufferFootprint(source, at()));
    written.push(bufferFootprint(target, at()));
    r.emit({ kind: "copyBuffer", source, target: { buffer: to, offset: dstOffset } });
  }
  checkOverlap(r, read, written, "pRegions-00117");
}

const COLOR_RANGE_RULES = {
  aspect: "aspectMask-02498",
  baseMipLevel: "baseMipLevel-01470",
  levelCount: "pRanges-01692",
  baseArrayLayer: "baseArrayLayer-01472",
  layerCount: "pRanges-01693",
};

const DEPTH_RANGE_RULES = {
  aspect: "aspectMask-02824",
  baseMipLevel: "baseMipLevel-01474",
  levelCount: "pRanges-01694",
  baseArrayLayer: "baseArrayLayer-01476",
  layerCount: "pRanges-01695",
};

function clearImage(
  r: Recorder,
  image: Image,
  given: ClearDescription | undefined,
  ranges: readonly SubresourceRange[],
  rules: RangeRules,
): void {
  for (const range of ranges) {
    const { aspects, mipLevel: first, levelCount, ...layers } = resolveRange(r, image, range, rules);
    for (const aspect of aspects) {
      const value = clearValueOf(r, given, image.format, aspect, aspects);
      for (let mipLevel = first; mipLevel < first + levelCount; mipLevel++) {
        r.emit({ kind: "clearImage", target: { image, aspect, mipLevel, ...layers }, value });
      }
    }
  }
}

export const TRANSFER_RECORDERS: Recorders<typeof TRANSFER_COMMANDS> = {
  fillBuffer,
  updateBuffer,
  clearColorImage(r, { image: name, color, ranges, at }) {
    const image = r.image(name);
    checkAspect(r, image, "color", "image-00007", at("image"));
    if (image.format.block)
      r.refuse("image-00007", at("image"), `image "${name}" is compressed, so it cannot be cleared`);
    r.needUsage(image, "transfer_dst", "image-00002", at("image"));
    clearImage(r, image, color, ranges, COLOR_RANGE_RULES);
  },
  clearDepthStencilImage(r, { image: name, depthStencil, ranges, at }) {
    const image = r.image(name);
    if (image.format.aspects[0] === "color") checkAspect(r, image, "depth", "image-00014", at("image"));
    r.needUsage(image, "transfer_dst", "pRanges-02660", at("image"));
    for (const { aspectMask = [], at: rangeAt } of ranges) {
      if (aspectMask.includes("stencil")) checkAspect(r, image, "stencil", "image-02825", rangeAt("aspectMask"));
      if (aspectMask.includes("depth")) checkAspect(r, image, "depth", "image-02826", rangeAt("aspectMask"));
    }
    clearImage(r, image, depthStencil, ranges, DEPTH_RANGE_RULES);
  },
  copyBuffer,
  copyBuffer2: copyBuffer,
  copyImage,
  copyImage2: copyImage,
  copyBufferToImage,
  copyBufferToImage2: copyBufferToImage,
  copyImageToBuffer,
  copyImageToBuffer2: copyImageToBuffer,
  blitImage,
  blitImage2: blitImage,
  resolveImage,
  resolveImage2: resolveImage,
};
