import type { Span } from "../../base/diagnostic.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import { planeFormat } from "../../vulkan/formats.ts";
import { toBlocks } from "../../vulkan/image-layout.ts";
import type { Buffer, Image } from "../resources.ts";
import { resolveLayers } from "../subresources.ts";
import type { Recorder } from "./recorder.ts";
import { checkAliasing, checkBlocks, checkCorners, cornersOf, extentFrom, needRegions, regionRule } from "./regions.ts";

/** The rules for x and y have other numbers in the `…2` commands. */
const UPLOAD = {
  kind: "copyBufferToImage",
  bufferUsage: ["transfer_src", "srcBuffer-00174"],
  imageUsage: ["transfer_dst", "dstImage-00177"],
  samples: "dstImage-00179",
  size: "pRegions-00171",
  overlap: "pRegions-00173",
  mipLevel: "imageSubresource-01701",
  layers: "imageSubresource-01702",
  xy: ["pRegions-06218", "pRegions-06219"],
  secondXy: ["pRegions-06223", "pRegions-06224"],
} as const;

const READ_BACK = {
  kind: "copyImageToBuffer",
  bufferUsage: ["transfer_dst", "dstBuffer-00191"],
  imageUsage: ["transfer_src", "srcImage-00186"],
  samples: "srcImage-00188",
  size: "pRegions-00183",
  overlap: "pRegions-00184",
  mipLevel: "imageSubresource-01703",
  layers: "imageSubresource-01704",
  xy: ["pRegions-06221", "pRegions-06222"],
  secondXy: ["imageOffset-00197", "imageOffset-00198"],
} as const;

const BLOCK_RULES = ["pRegions-07274", "pRegions-07275", "imageExtent-00207", "imageExtent-00208"];

type Direction = typeof UPLOAD | typeof READ_BACK;
type Region = Arguments["copyBufferToImage"]["regions"][number];

function copyRegion(r: Recorder, direction: Direction, buffer: Buffer, image: Image, region: Region): void {
  const { bufferOffset, imageSubresource, imageOffset, at } = region;
  const ownRule = (rule: string) => regionRule(r, "VkBufferImageCopy", rule);
  const [subresource, second] = resolveLayers(r, image, imageSubresource, { ...direction, aspect: "aspectMask-00211" });
  if (second && imageSubresource.aspectMask) {
    r.broke(ownRule("aspectMask-00212"), imageSubresource.at("aspectMask"), "a buffer holds one aspect at a time");
  }
  const { imageExtent: extent = extentFrom(subresource, imageOffset) } = region;
  for (const [axis, rule] of ["imageExtent-06659", "imageExtent-06660", "imageExtent-06661"].entries()) {
    r.needPositive(extent[axis], ownRule(rule), at("imageExtent"), "the extent");
  }
  const rules = [...(r.isSecondForm ? direction.secondXy : direction.xy), "imageOffset-00200", "srcImage-00201"];
  checkCorners(r, subresource, cornersOf(imageOffset, extent), rules, at("imageExtent"));
  checkBlocks(r, subresource, cornersOf(imageOffset, extent), BLOCK_RULES, at());

  const [width, height, depth] = extent;
  const [rowLength, imageHeight] = [region.bufferRowLength || width, region.bufferImageHeight || height];
  if (rowLength < width)
    r.broke(
      ownRule("bufferRowLength-00195"),
      at("bufferRowLength"),
      `a row of ${rowLength} texels is shorter than the region's ${width}`,
    );
  if (imageHeight < height)
    r.broke(
      ownRule("bufferImageHeight-00196"),
      at("bufferImageHeight"),
      `${imageHeight} rows are fewer than the region's ${height}`,
    );
  const { bytes, block } = planeFormat(image.format, subresource.aspect);
  if (block) {
    const { bufferRowLength: length, bufferImageHeight: rows } = region;
    r.needMultiple(length, block.width, "bufferRowLength-00203", at("bufferRowLength"), "bufferRowLength");
    r.needMultiple(rows, block.height, "bufferImageHeight-00204", at("bufferImageHeight"), "bufferImageHeight");
  }
  if (subresource.aspect === "color")
    r.needMultiple(bufferOffset, bytes, "pRegions-07273", at("bufferOffset"), "bufferOffset");
  else r.needMultiple(bufferOffset, 4, "srcImage-04053", at("bufferOffset"), "bufferOffset");
  const [columns, rows] = toBlocks(image.format, extent);
  const [rowStep, planeRows] = toBlocks(image.format, [rowLength, imageHeight, 1]);
  const blocks = ((depth * subresource.layerCount - 1) * planeRows + rows - 1) * rowStep + columns;
  const address = { buffer, offset: bufferOffset };
  r.needRange({ ...address, size: blocks * bytes }, direction.size, at());
  checkAliasing(r, image, { ...address, size: blocks * bytes }, direction.overlap);
  r.emit({
    kind: direction.kind,
    buffer: address,
    rowLength,
    imageHeight,
    image: { ...subresource, offset: imageOffset },
    extent,
  });
}

function copy(
  r: Recorder,
  direction: Direction,
  [bufferName, bufferAt]: [string, Span],
  [imageName, imageAt]: [string, Span],
  regions: readonly Region[],
): void {
  const [buffer, image] = [r.buffer(bufferName), r.image(imageName)];
  r.needUsage(buffer, direction.bufferUsage[0], direction.bufferUsage[1], bufferAt);
  r.needUsage(image, direction.imageUsage[0], direction.imageUsage[1], imageAt);
  if (image.samples > 1)
    r.broke(direction.samples, imageAt, `image "${image.name}" is multisampled, which a buffer cannot be`);
  needRegions(r, regions);
  for (const region of regions) copyRegion(r, direction, buffer, image, region);
}

export function copyBufferToImage(
  r: Recorder,
  { srcBuffer, dstImage, regions, at }: Arguments["copyBufferToImage"],
): void {
  copy(r, UPLOAD, [srcBuffer, at("srcBuffer")], [dstImage, at("dstImage")], regions);
}

export function copyImageToBuffer(
  r: Recorder,
  { srcImage, dstBuffer, regions, at }: Arguments["copyImageToBuffer"],
): void {
  copy(r, READ_BACK, [dstBuffer, at("dstBuffer")], [srcImage, at("srcImage")], regions);
}
