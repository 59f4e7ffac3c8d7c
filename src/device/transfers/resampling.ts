import type { ImageBox, ImagePlace, Transfer } from "../../commands/command-buffer.ts";
import { LevelRecord } from "../../kernels/abi/descriptors.ts";
import { RowsJob } from "../../kernels/abi/transfers.ts";
import type { BlitMethod } from "../../kernels/image/resample.ts";
import { blitKernel, resolveImageKernel } from "../../kernels/image/resample.ts";
import type { LoadedKernel } from "../../runtime/kernel-table.ts";
import { type Format, plainFormat, shaderType } from "../../vulkan/formats.ts";
import { writeLevel } from "../descriptor-table.ts";
import type { Linker, Step } from "../linker.ts";
import { type ImageCopy, linkImageCopy } from "./copies.ts";

type Blit = Extract<Transfer, { kind: "blitImage" }>;

/** Few enough that a baseline compiler's code is soon replaced, and enough to repay handing out a task. */
const TEXELS_PER_TASK = 8192;
const AXES = [0, 1, 2];

/** As in `RowsJob`. */
interface Mapping {
  readonly targetOffset: readonly number[];
  readonly extent: readonly number[];
  readonly sourceOffset: readonly number[];
  readonly sourceExtent: readonly number[];
}

const formatOf = ({ image, aspect }: ImageBox | ImagePlace): Format => plainFormat(image.format, aspect);

const canBlend = (format: Format) => shaderType(format) === "float";

function linkRows(linker: Linker, kernel: LoadedKernel, images: Blit | ImageCopy, mapping: Mapping): Step {
  const { heap } = linker;
  const [source, target] = [images.source, images.target].map((subresource) => {
    const address = heap.allocate(LevelRecord.bytes);
    writeLevel(linker, address, subresource);
    return address;
  });
  const [width, height, depth] = mapping.extent;
  const rowCount = height * depth * images.target.layerCount;
  const rowsPerTask = Math.ceil(TEXELS_PER_TASK / width);
  const job = heap.allocate(RowsJob.bytes);
  RowsJob.write(heap, job, { ...mapping, source, target, rowCount, rowsPerTask });
  return () => linker.parallel(kernel, job, Math.ceil(rowCount / rowsPerTask));
}

/** Runs through the target forwards, so that only the source can be mirrored. */
function blitMapping({ source, target }: Blit): Mapping {
  const length = ({ corners: [from, to] }: ImageBox, axis: number) => to[axis] - from[axis];
  const firstCorner = (axis: number) => Number(length(target, axis) < 0);
  return {
    targetOffset: AXES.map((axis) => target.corners[firstCorner(axis)][axis]),
    extent: AXES.map((axis) => Math.abs(length(target, axis))),
    sourceOffset: AXES.map((axis) => source.corners[firstCorner(axis)][axis]),
    sourceExtent: AXES.map((axis) => length(source, axis) * Math.sign(length(target, axis))),
  };
}

function blitMethod({ source, filter }: Blit, { extent, sourceExtent }: Mapping): BlitMethod {
  const scale = AXES.map((axis) => sourceExtent[axis] / extent[axis]);
  const format = formatOf(source);
  // Without scaling, every centre falls on a centre.
  if (filter === "nearest" || !canBlend(format) || scale.every((factor) => Math.abs(factor) === 1)) return "nearest";
  if (source.image.extent[2] > 1) return "volume";
  return scale[0] === 2 && scale[1] === 2 && format.bytes === 4 ? "halve" : "linear";
}

/** Takes the cheapest kernel that gives what the filter asks for. */
export function linkBlit(linker: Linker, blit: Blit): Step {
  const mapping = blitMapping(blit);
  if (mapping.extent.includes(0)) return () => {};
  const [source, target, method] = [formatOf(blit.source), formatOf(blit.target), blitMethod(blit, mapping)];
  const kernel = linker.kernel(blitKernel, { source, target, method });
  return linkRows(linker, kernel, blit, mapping);
}

/** Integers, depth and stencil take the first sample. */
export function linkResolve(linker: Linker, resolve: ImageCopy): Step {
  const { source, target, extent } = resolve;
  const format = formatOf(source);
  if (source.aspect !== "color" || !canBlend(format)) return linkImageCopy(linker, resolve);
  const { samples } = source.image;
  const kernel = linker.kernel(resolveImageKernel, { format, samples });
  const mapping = { targetOffset: target.offset, extent, sourceOffset: source.offset, sourceExtent: extent };
  return linkRows(linker, kernel, resolve, mapping);
}
