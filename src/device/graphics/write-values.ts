import { ValuesRecord } from "../../kernels/abi/graphics.ts";
import { SUBPIXELS } from "../../kernels/abi/screen.ts";
import type { Heap } from "../../runtime/heap.ts";
import type { FixedFunctionValues, Rect } from "../../vulkan/state.ts";

/** The address of a `ValuesRecord`, and what kernels are chosen by: whether its scissor cuts through quads, or is empty. */
export interface WrittenValues {
  readonly address: number;
  readonly oddScissor: boolean;
  readonly emptyScissor: boolean;
}

/** Writes the viewport, the scissor and the other fixed-function numbers, for a pass with this render area. */
export function writeValues(heap: Heap, values: FixedFunctionValues, area: Rect): WrittenValues {
  const { viewport, scissor, depthBias, front, back } = values;
  const { x, y, width, height, minDepth, maxDepth } = viewport;
  // The guard band spares clipping at the viewport's sides, so the scissor does it: it keeps the pixel centres inside.
  const viewportSides = [
    [x, x + width],
    [y, y + height],
  ].map((sides) => sides.sort((a, b) => a - b).map((side) => Math.ceil(side - 0.5)));
  const min = [0, 1].map((axis) => Math.max(area[axis], scissor[axis], viewportSides[axis][0]));
  const end = [0, 1].map((axis) =>
    Math.min(area[axis] + area[axis + 2], scissor[axis] + scissor[axis + 2], viewportSides[axis][1]),
  );

  const address = heap.allocate(ValuesRecord.bytes);
  ValuesRecord.write(heap, address, {
    scale: [(width / 2) * SUBPIXELS, (height / 2) * SUBPIXELS, maxDepth - minDepth],
    offset: [(x + width / 2) * SUBPIXELS, (y + height / 2) * SUBPIXELS, minDepth],
    scissorMin: min,
    scissorMax: end.map((pixel) => pixel - 1),
    lineWidth: values.lineWidth,
    depthRange: [Math.min(minDepth, maxDepth), Math.max(minDepth, maxDepth)],
    depthBounds: values.depthBounds,
    biasConstant: depthBias.constantFactor,
    biasSlope: depthBias.slopeFactor,
    biasRange: [depthBias.clamp < 0 ? depthBias.clamp : -Infinity, depthBias.clamp > 0 ? depthBias.clamp : Infinity],
    blendConstants: values.blendConstants,
    compareMask: [front.compareMask, back.compareMask],
    writeMask: [front.writeMask, back.writeMask],
    reference: [front.reference, back.reference],
  });
  return {
    address,
    oddScissor: [...min, ...end].some((side) => side & 1),
    emptyScissor: min[0] >= end[0] || min[1] >= end[1],
  };
}
