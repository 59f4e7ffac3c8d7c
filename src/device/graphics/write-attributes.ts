import type { Draw } from "../../commands/command-buffer.ts";
import { AttributeRecord, UNBOUNDED } from "../../kernels/abi/graphics.ts";
import type { VertexAttribute } from "../../vulkan/state.ts";
import type { Linker } from "../linker.ts";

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
