import type { ImageRange } from "../../commands/barriers.ts";
import type { Allocation, Buffer, BufferRange, Image, Subresource } from "../../commands/resources.ts";
import { levelLayout } from "../../vulkan/image-layout.ts";
import type { Triple } from "../../vulkan/state.ts";

/** Some bytes of an allocation. Resources that alias each other meet here. */
export interface Stretch {
  readonly resource: Buffer | Image;
  readonly start: number;
  readonly end: number;
  /** Of an image: the only texels that are meant. */
  readonly box?: { readonly offset: Triple; readonly extent: Triple };
}

export const memoryOf = ({ resource }: Stretch): Allocation => resource.memory;

export const nameOf = ({ resource }: Stretch): string =>
  `${"format" in resource ? "image" : "buffer"} "${resource.name}"`;

/** What would reach past the buffer is left out. */
export function bufferStretch({ buffer, offset, size }: BufferRange): Stretch {
  const place = (at: number) => buffer.memoryOffset + Math.min(at, buffer.size);
  return { resource: buffer, start: place(offset), end: place(offset + size) };
}

/** With `slices`, the layers of a 3D image stand for its slices, as they do in a pass. */
export function levelStretch({ image, aspect, mipLevel, ...layers }: Subresource, slices = false): Stretch {
  const { offset, extent, slicePitch, layerPitch } = levelLayout(image, aspect, mipLevel);
  const isVolume = extent[2] > 1;
  const [first, count] = isVolume && !slices ? [0, 1] : [layers.baseArrayLayer, layers.layerCount];
  const pitch = isVolume && slices ? slicePitch : layerPitch;
  const start = image.memoryOffset + offset + first * pitch;
  return { resource: image, start, end: start + count * pitch };
}

export function stretchesOf(range: BufferRange | ImageRange): Stretch[] {
  if ("buffer" in range) return [bufferStretch(range)];
  return Array.from({ length: range.levelCount }, (_, i) => levelStretch({ ...range, mipLevel: range.mipLevel + i }));
}

export function overlaps(a: Stretch, b: Stretch): boolean {
  if (memoryOf(a) !== memoryOf(b) || Math.max(a.start, b.start) >= Math.min(a.end, b.end)) return false;
  const [p, q] = [a.box, b.box];
  if (!p || !q || a.resource !== b.resource) return true;
  return p.offset.every((from, i) => from < q.offset[i] + q.extent[i] && q.offset[i] < from + p.extent[i]);
}

export function contains(outer: Stretch, inner: Stretch): boolean {
  if (memoryOf(outer) !== memoryOf(inner) || outer.start > inner.start || outer.end < inner.end) return false;
  const [p, q] = [outer.box, inner.box];
  return (
    !p || (!!q && p.offset.every((from, i) => from <= q.offset[i] && q.offset[i] + q.extent[i] <= from + p.extent[i]))
  );
}
