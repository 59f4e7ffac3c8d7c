import type { Span } from "../../base/diagnostic.ts";
import { imageBytes } from "../../vulkan/image-layout.ts";
import type { Triple } from "../../vulkan/state.ts";
import type { BufferRange, Image, Subresource } from "../resources.ts";
import { extentOf } from "../subresources.ts";
import type { Recorder } from "./recorder.ts";

/** What a region reads or writes: an interval along each of some axes of one image or one memory. */
export interface Footprint {
  readonly space: object;
  readonly intervals: readonly (readonly [start: number, end: number])[];
  readonly at: Span;
}

/** In the buffer's memory, so that buffers which alias are seen to overlap. */
export function bufferFootprint({ buffer, offset, size }: BufferRange, at: Span): Footprint {
  const start = buffer.memoryOffset + offset;
  return { space: buffer.memory, intervals: [[start, start + size]], at };
}

export function imageFootprint(subresource: Subresource, [from, to]: readonly [Triple, Triple], at: Span): Footprint {
  const { image, aspect, mipLevel, baseArrayLayer, layerCount } = subresource;
  const plane = image.format.aspects.indexOf(aspect);
  const box = from.map((start, axis) => [Math.min(start, to[axis]), Math.max(start, to[axis])] as const);
  return {
    space: image,
    intervals: [[plane, plane + 1], [mipLevel, mipLevel + 1], [baseArrayLayer, baseArrayLayer + layerCount], ...box],
    at,
  };
}

/** No region of a command may write what one of them reads. */
export function checkOverlap(
  r: Recorder,
  sources: readonly Footprint[],
  targets: readonly Footprint[],
  rule: string,
): void {
  if (sources[0]?.space !== targets[0]?.space) return;
  r.spend((sources.length * targets.length) >> 4, r.at);
  for (const { intervals, at } of targets) {
    const meets = (source: Footprint) =>
      source.intervals.every(([start, end], axis) => start < intervals[axis][1] && intervals[axis][0] < end);
    if (sources.some(meets)) r.broke(rule, at, "the destination overlaps the source");
  }
}

/** An image's layout is the driver's own, so any of its texels may lie anywhere in its memory. */
export function checkAliasing(r: Recorder, image: Image, other: Image | BufferRange, rule: string): void {
  const { name, memory, memoryOffset } = "buffer" in other ? other.buffer : other;
  if (other === image || memory !== image.memory) return;
  const [start, size] =
    "buffer" in other ? [memoryOffset + other.offset, other.size] : [memoryOffset, imageBytes(other)];
  if (start < image.memoryOffset + imageBytes(image) && image.memoryOffset < start + size)
    r.bent(rule, r.at, `"${name}" and "${image.name}" overlap in memory "${memory.name}"`);
}

export function cornersOf([x, y, z]: Triple, [width, height, depth]: Triple): readonly [Triple, Triple] {
  return [
    [x, y, z],
    [x + width, y + height, z + depth],
  ];
}

/** The extent from an offset to the far corner. */
export function extentFrom(subresource: Subresource, [x, y, z]: Triple): Triple {
  const [width, height, depth] = extentOf(subresource);
  return [Math.max(width - x, 1), Math.max(height - y, 1), Math.max(depth - z, 1)];
}

/** `rules` are for x, y and z, and for z in an image that is not 3D. */
export function checkCorners(
  r: Recorder,
  subresource: Subresource,
  corners: readonly [Triple, Triple],
  rules: readonly string[],
  at: Span,
): void {
  const extent = extentOf(subresource);
  const { image, mipLevel } = subresource;
  for (const [axis, name] of ["x", "y", "z"].entries()) {
    const [from, to] = corners.map((corner) => corner[axis]);
    if (Math.min(from, to) >= 0 && Math.max(from, to) <= extent[axis]) continue;
    const level = image.mipLevels > 1 ? `mip level ${mipLevel} of ` : "";
    const rule = rules[axis === 2 && image.viewType !== "3d" ? 3 : axis];
    r.broke(
      rule,
      at,
      `${name} from ${from} to ${to} reaches outside ${level}image "${image.name}" (${extent.join("×")})`,
    );
  }
}

/** A region of a compressed image is whole blocks, but for those at its edge. `rules` are for x, y, width and height. */
export function checkBlocks(
  r: Recorder,
  subresource: Subresource,
  [from, to]: readonly [Triple, Triple],
  rules: readonly string[],
  at: Span,
): void {
  const { block, name } = subresource.image.format;
  if (!block) return;
  for (const [axis, size] of [block.width, block.height].entries()) {
    const within = `is within a ${block.width}×${block.height} block of ${name}`;
    if (from[axis] % size !== 0)
      r.broke(rules[axis], at, `the region's start at ${"xy"[axis]} = ${from[axis]} ${within}`);
    else if (to[axis] % size !== 0 && to[axis] !== extentOf(subresource)[axis])
      r.broke(rules[axis + 2], at, `the region's end at ${"xy"[axis]} = ${to[axis]} ${within}`);
  }
}

/** Names a rule of a region's structure, whose name ends in 2 in a `…2` command. */
export function regionRule(r: Recorder, structure: string, rule: string): string {
  return `${structure}${r.isSecondForm ? "2" : ""}-${rule}`;
}

export function needRegions(r: Recorder, regions: readonly unknown[]): void {
  if (regions.length === 0)
    r.broke("regionCount-arraylength", r.at, "there are no regions", { help: "leave regions out to take the whole" });
}
