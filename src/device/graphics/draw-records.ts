import type { Draw } from "../../commands/command-buffer.ts";
import { AttributeRecord, UNBOUNDED, ValuesRecord } from "../../kernels/abi/graphics.ts";
import { SUBPIXELS } from "../../kernels/abi/screen.ts";
import type { Heap } from "../../runtime/heap.ts";
import type { FixedFunctionValues, Rect, VertexAttribute } from "../../vulkan/state.ts";
import type { Linker } from "../linker.ts";

/** The address of the `ValuesRecord`s, and what kernels are chosen by: whether a scissor cuts through quads, or all are empty. */
export interface WrittenValues {
  readonly address: number;
  readonly oddScissor: boolean;
  readonly emptyScissor: boolean;
}

/** Writes the viewports, the scissors and the other fixed-function numbers, for a pass with this render area. */
export function writeValues(heap: Heap, values: FixedFunctionValues, area: Rect): WrittenValues {
  const address = heap.allocate(values.viewports.length * ValuesRecord.bytes);
  const scissors = values.viewports.map((_, i) =>
    writeViewport(heap, address + i * ValuesRecord.bytes, values, i, area),
  );
  return {
    address,
    oddScissor: scissors.some(({ min, end }) => [...min, ...end].some((side) => side & 1)),
    emptyScissor: scissors.every(({ min, end }) => min[0] >= end[0] || min[1] >= end[1]),
  };
}

/** Gives the first pixel that the viewport can draw, and the one past the last. */
function writeViewport(heap: Heap, address: number, values: FixedFunctionValues, index: number, area: Rect) {
  const { depthBias, front, back } = values;
  const [viewport, scissor] = [values.viewports[index], values.scissors[index]];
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
  return { min, end };
}

/** How many elements of an attribute lie wholly inside its bound range. The last one needs no padding. */
export function elementsInRange({ offset, format }: VertexAttribute, size: number, stride: number): number {
  const room = size - offset - format.bytes;
  return room < 0 ? 0 : stride === 0 ? Infinity : Math.floor(room / stride) + 1;
}

/** Gives the address of an `AttributeRecord` for each of a draw's attributes. */
export function writeAttributes(linker: Linker, { state, vertexBindings }: Draw): number {
  const table = linker.heap.allocate(state.attributes.length * AttributeRecord.bytes, 16);
  state.attributes.forEach((attribute, i) => {
    const { range = null, stride = 0, divisor = 1 } = vertexBindings[attribute.binding] ?? {};
    const count = range ? elementsInRange(attribute, range.size, stride) : Infinity;
    // A null buffer is the zero page, over and over.
    const source = range ? { address: linker.addressOf(range) + attribute.offset, stride } : {};
    AttributeRecord.write(linker.heap, table + i * AttributeRecord.bytes, {
      ...source,
      count: count === Infinity ? UNBOUNDED : count,
      divisor,
    });
  });
  return table;
}
