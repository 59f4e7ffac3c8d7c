import type { Arguments } from "../../scene/commands/families.ts";
import { shaderType } from "../../vulkan/formats.ts";
import { toBlocks } from "../../vulkan/image-layout.ts";
import type { Triple } from "../../vulkan/state.ts";
import type { ImagePlace } from "../command-buffer.ts";
import type { Subresource } from "../resources.ts";
import { extentOf } from "../subresources.ts";
import { checkResolve } from "./attachments.ts";
import { type Corners, checkLayerCounts, ImagePair, type PairRules } from "./image-pair.ts";
import type { Recorder } from "./recorder.ts";
import { checkBlocks, cornersOf, extentFrom, regionRule } from "./regions.ts";

const COPY_RULES: PairRules = {
  source: {
    usage: "aspect-06662",
    aspect: "aspectMask-00142",
    mipLevel: "srcSubresource-01696",
    layers: "srcSubresource-01698",
    corners: ["srcOffset-00144", "srcOffset-00145", "srcOffset-00147", "srcImage-01787"],
  },
  target: {
    usage: "aspect-06663",
    aspect: "aspectMask-00143",
    mipLevel: "dstSubresource-01697",
    layers: "dstSubresource-01699",
    corners: ["dstOffset-00150", "dstOffset-00151", "dstOffset-00153", "dstImage-01788"],
  },
};

const SOURCE_BLOCK_RULES = ["pRegions-07278", "pRegions-07279", "srcImage-01728", "srcImage-01729"];
const TARGET_BLOCK_RULES = ["pRegions-07281", "pRegions-07282"];

const BLIT_RULES: PairRules = {
  source: {
    usage: "srcImage-00219",
    aspect: "aspectMask-00241",
    mipLevel: "srcSubresource-01705",
    layers: "srcSubresource-01707",
    corners: ["srcOffset-00243", "srcOffset-00244", "srcOffset-00246", "srcImage-00247"],
  },
  target: {
    usage: "dstImage-00224",
    aspect: "aspectMask-00242",
    mipLevel: "dstSubresource-01706",
    layers: "dstSubresource-01708",
    corners: ["dstOffset-00248", "dstOffset-00249", "dstOffset-00251", "dstImage-00252"],
  },
};

function resolveRules(aspect: string): PairRules {
  return {
    source: {
      usage: "srcImage-06762",
      aspect,
      mipLevel: "srcSubresource-01709",
      layers: "srcSubresource-01711",
      corners: ["srcOffset-00269", "srcOffset-00270", "srcImage-00273", "srcImage-00273"],
    },
    target: {
      usage: "dstImage-06764",
      aspect,
      mipLevel: "dstSubresource-01710",
      layers: "dstSubresource-01712",
      corners: ["dstOffset-00274", "dstOffset-00275", "dstImage-00278", "dstImage-00278"],
    },
  };
}

const is3d = ({ image }: Subresource) => image.viewType === "3d";

/** One layer, or one slice of a 3D image. */
function slice(place: ImagePlace, index: number): ImagePlace {
  const [x, y, z] = place.offset;
  return is3d(place)
    ? { ...place, offset: [x, y, z + index] }
    : { ...place, baseArrayLayer: place.baseArrayLayer + index, layerCount: 1 };
}

/** A copy's extent is in the source's texels, and a block of either image is a block or a texel of the other. */
function extentInTarget(source: ImagePlace, target: ImagePlace, extent: Triple): Triple {
  const [columns, rows, depth] = toBlocks(source.image.format, extent);
  const { width = 1, height = 1 } = target.image.format.block ?? {};
  const room = extentFrom(target, target.offset);
  // The last block may reach over the edge.
  const fit = (blocks: number, size: number, axis: number) =>
    blocks === Math.ceil(room[axis] / size) ? room[axis] : blocks * size;
  return [fit(columns, width, 0), fit(rows, height, 1), depth];
}

function copyRegion(
  r: Recorder,
  pair: ImagePair,
  region: Arguments["copyImage"]["regions"][number],
  source: ImagePlace,
  target: ImagePlace,
): void {
  const [width, height, rest] = extentFrom(source, source.offset);
  const { extent = [width, height, is3d(target) && !is3d(source) ? source.layerCount : rest], at } = region;
  for (const [axis, rule] of ["extent-06668", "extent-06669", "extent-06670"].entries()) {
    r.needPositive(extent[axis], regionRule(r, "VkImageCopy", rule), at("extent"), "the extent");
  }
  // Between a 3D image and a 2D one, slices are layers.
  const flat: Triple = [extent[0], extent[1], 1];
  const isMixed = is3d(source) !== is3d(target);
  const count = (place: ImagePlace) => (isMixed && is3d(place) ? extent[2] : place.layerCount);
  checkLayerCounts(
    r,
    count(source),
    count(target),
    !isMixed ? "srcImage-07744" : is3d(target) ? "srcImage-01791" : "dstImage-01792",
    region,
  );
  const read = cornersOf(source.offset, isMixed && !is3d(source) ? flat : extent);
  const written = cornersOf(target.offset, extentInTarget(source, target, isMixed && !is3d(target) ? flat : extent));
  pair.touch("source", source, read, at("srcOffset"));
  pair.touch("target", target, written, at("dstOffset"));
  checkBlocks(r, source, read, SOURCE_BLOCK_RULES, at("srcOffset"));
  checkBlocks(r, target, written, TARGET_BLOCK_RULES, at("dstOffset"));
  if (!isMixed) r.emit({ kind: "copyImage", source, target, extent });
  else
    for (let i = 0; i < extent[2]; i++)
      r.emit({ kind: "copyImage", source: slice(source, i), target: slice(target, i), extent: flat });
}

export function copyImage(r: Recorder, args: Arguments["copyImage"]): void {
  const pair = new ImagePair(r, args, COPY_RULES);
  const { format: from, samples } = pair.source;
  const { format: to } = pair.target;
  if (from !== to && (from.bytes !== to.bytes || from.aspects[0] !== "color" || to.aspects[0] !== "color")) {
    r.refuse("srcImage-01548", r.at, `${from.name} cannot be copied to ${to.name}`, {
      help: "blitImage converts colours",
    });
  }
  if (from.block && to.block && (from.block.width !== to.block.width || from.block.height !== to.block.height)) {
    r.refuse("srcImage-09247", r.at, `the blocks of ${from.name} and ${to.name} differ in extent`);
  }
  if (samples !== pair.target.samples)
    r.broke(
      "srcImage-00136",
      r.at,
      `the source has ${samples} samples, but the destination has ${pair.target.samples}`,
    );
  for (const region of args.regions) {
    for (const [source, target] of pair.subresources(region, "srcImage-01551")) {
      copyRegion(r, pair, region, { ...source, offset: region.srcOffset }, { ...target, offset: region.dstOffset });
    }
  }
  pair.checkOverlap("pRegions-00124");
}

export function resolveImage(r: Recorder, args: Arguments["resolveImage"]): void {
  const aspectRule = regionRule(r, "VkImageResolve", "aspectMask-00266");
  const pair = new ImagePair(r, args, resolveRules(aspectRule));
  checkResolve(r, pair.source, pair.target, ["srcImage-00257", "dstImage-00259", "srcImage-01386"], r.at);
  if (pair.source.format.aspects[0] !== "color") {
    r.refuse(aspectRule, r.at, "resolveImage takes colour images", {
      help: "resolve depth with the resolveImage of an attachment",
    });
  }
  for (const region of args.regions) {
    const [[source, target]] = pair.subresources(region, aspectRule);
    const { srcOffset, dstOffset, extent = extentFrom(source, srcOffset), at } = region;
    checkLayerCounts(
      r,
      source.layerCount,
      target.layerCount,
      regionRule(r, "VkImageResolve", "layerCount-00267"),
      region,
    );
    pair.touch("source", source, cornersOf(srcOffset, extent), at("srcOffset"));
    pair.touch("target", target, cornersOf(dstOffset, extent), at("dstOffset"));
    r.emit({
      kind: "resolveImage",
      source: { ...source, offset: srcOffset },
      target: { ...target, offset: dstOffset },
      extent,
    });
  }
  pair.checkOverlap("pRegions-00255");
}

function checkBlitFormats(r: Recorder, { source, target }: ImagePair, { filter, at }: Arguments["blitImage"]): void {
  const [from, to] = [source.format, target.format];
  const cannot = `${from.name} cannot be blitted to ${to.name}`;
  if (to.block)
    r.refuse("dstImage-02000", at("dstImage"), `image "${target.name}" is compressed, so it cannot be blitted to`);
  const types = [shaderType(from), shaderType(to)];
  if (from !== to && (from.aspects[0] !== "color" || to.aspects[0] !== "color"))
    r.refuse("srcImage-00231", r.at, cannot);
  if (types[0] !== types[1]) r.broke(types.includes("sint") ? "srcImage-00229" : "srcImage-00230", r.at, cannot);
  if (filter === "linear" && (from.aspects[0] !== "color" || types[0] !== "float")) {
    r.broke(
      from.aspects[0] === "color" ? "filter-02001" : "srcImage-00232",
      at("filter"),
      `${from.name} cannot be filtered linearly`,
    );
  }
  for (const [{ name, samples }, rule] of [
    [source, "srcImage-00233"],
    [target, "dstImage-00234"],
  ] as const) {
    if (samples > 1) r.broke(rule, r.at, `image "${name}" is multisampled, so it cannot be blitted`);
  }
}

export function blitImage(r: Recorder, args: Arguments["blitImage"]): void {
  const pair = new ImagePair(r, args, BLIT_RULES);
  checkBlitFormats(r, pair, args);
  const all = (subresource: Subresource): Corners => [[0, 0, 0], extentOf(subresource)];
  for (const region of args.regions) {
    for (const [source, target] of pair.subresources(region, regionRule(r, "VkImageBlit", "aspectMask-00238"))) {
      const { srcOffsets = all(source), dstOffsets = all(target), at } = region;
      checkLayerCounts(
        r,
        source.layerCount,
        target.layerCount,
        regionRule(r, "VkImageBlit", "layerCount-00239"),
        region,
      );
      pair.touch("source", source, srcOffsets, at("srcOffsets"));
      pair.touch("target", target, dstOffsets, at("dstOffsets"));
      const isEmpty = [srcOffsets, dstOffsets].some(([from, to]) => from.some((start, axis) => start === to[axis]));
      if (isEmpty)
        r.warn(at(), "this region is empty, so nothing is blitted", {
          help: "the corners of a 2D region have z = 0 and z = 1",
        });
      else
        r.emit({
          kind: "blitImage",
          source: { ...source, corners: srcOffsets },
          target: { ...target, corners: dstOffsets },
          filter: args.filter,
        });
    }
  }
  pair.checkOverlap("pRegions-00217");
}
