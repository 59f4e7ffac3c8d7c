import type { Linker } from "../../../device/linker.ts";
import { readTexel } from "../../../vulkan/texel.ts";
import { LEAF_ROWS, OPAQUE_BIT } from "../kernels/tree.ts";
import type { BoxGeometry, TriangleGeometry } from "../record/operations.ts";
import { BOX_WORDS, keepIfProper } from "./box.ts";
import type { Primitives } from "./tree-memory.ts";

const TRIANGLE_WORDS = 9;

export const readFloats = (view: DataView, at: number, length: number): number[] =>
  Array.from({ length }, (_, i) => view.getFloat32(at + 4 * i, true));

/** Numbers the primitives of all geometries in one run, and gives what writes the rows that tell them apart. */
function identifying({ heap }: Linker, geometries: readonly BoxGeometry[], count: number): Primitives["write"] {
  const geometryOf = new Int32Array(count);
  const firsts: number[] = [];
  let first = 0;
  for (const [index, geometry] of geometries.entries()) {
    geometryOf.fill(index, first, first + geometry.count);
    firsts.push(first);
    first += geometry.count;
  }
  return (primitive, leaf, lane, width) => {
    const index = geometryOf[primitive];
    heap.ints[leaf + LEAF_ROWS.primitive * width + lane] = primitive - firsts[index];
    heap.ints[leaf + LEAF_ROWS.geometry * width + lane] = geometries[index].opaque ? index | OPAQUE_BIT : index;
  };
}

/** A box is inactive if it is inside out or not finite. */
export function readBoxes(linker: Linker, geometries: readonly BoxGeometry[], count: number): Primitives {
  const view = new DataView(linker.heap.bytes.buffer);
  const boxes = new Float32Array(BOX_WORDS * count);
  let box = 0;
  for (const geometry of geometries) {
    const address = linker.addressOf(geometry.data);
    for (let i = 0; i < geometry.count; i++, box += BOX_WORDS) {
      boxes.set(readFloats(view, address + i * geometry.stride, BOX_WORDS), box);
      keepIfProper(boxes, box);
    }
  }
  return { boxes, write: identifying(linker, geometries, count) };
}

/** Gives a function that puts the position of a vertex into every third number of `corners`. */
function vertexReader(linker: Linker, view: DataView, geometry: TriangleGeometry, corners: Float32Array) {
  const { format, stride, transform } = geometry;
  const address = linker.addressOf(geometry.data);
  if (format.name.startsWith("r32g32b32") && !transform) {
    return (vertex: number, to: number) => {
      for (let axis = 0; axis < 3; axis++)
        corners[to + 3 * axis] = view.getFloat32(address + vertex * stride + 4 * axis, true);
    };
  }
  const rows = transform && readFloats(view, linker.addressOf(transform), 12);
  return (vertex: number, to: number) => {
    const [x, y, z = 0] = readTexel(format, view, address + vertex * stride);
    for (const [axis, plain] of [x, y, z].entries()) {
      const row = 4 * axis;
      corners[to + 3 * axis] = rows ? rows[row] * x + rows[row + 1] * y + rows[row + 2] * z + rows[row + 3] : plain;
    }
  };
}

function indexReader(linker: Linker, view: DataView, { indices }: TriangleGeometry): (position: number) => number {
  if (!indices) return (position) => position;
  const address = linker.addressOf(indices.data);
  return indices.bytes === 2
    ? (position) => view.getUint16(address + 2 * position, true)
    : (position) => view.getUint32(address + 4 * position, true);
}

/** A triangle is inactive if a coordinate is not finite, or if an index is past its vertices: `strayIndices` counts those. */
export function readTriangles(
  linker: Linker,
  geometries: readonly TriangleGeometry[],
  count: number,
): Primitives & { readonly strayIndices: number } {
  const view = new DataView(linker.heap.bytes.buffer);
  // By axis and then by corner, as in a leaf.
  const corners = new Float32Array(TRIANGLE_WORDS * count);
  const boxes = new Float32Array(BOX_WORDS * count);
  let [triangle, strayIndices] = [0, 0];
  for (const geometry of geometries) {
    const [readVertex, readIndex] = [
      vertexReader(linker, view, geometry, corners),
      indexReader(linker, view, geometry),
    ];
    for (let i = 0; i < geometry.count; i++, triangle++) {
      const first = TRIANGLE_WORDS * triangle;
      for (let corner = 0; corner < 3; corner++) {
        const vertex = readIndex(3 * i + corner);
        if (vertex < geometry.vertexCount) readVertex(vertex, first + corner);
        else {
          corners[first + corner] = Number.NaN;
          strayIndices++;
        }
      }
      for (let axis = 0, row = first; axis < 3; axis++, row += 3) {
        boxes[BOX_WORDS * triangle + axis] = Math.min(corners[row], corners[row + 1], corners[row + 2]);
        boxes[BOX_WORDS * triangle + axis + 3] = Math.max(corners[row], corners[row + 1], corners[row + 2]);
      }
      if (!keepIfProper(boxes, BOX_WORDS * triangle)) corners.fill(Number.NaN, first, first + TRIANGLE_WORDS);
    }
  }

  const identify = identifying(linker, geometries, count);
  const { floats } = linker.heap;
  const write: Primitives["write"] = (primitive, leaf, lane, width) => {
    identify(primitive, leaf, lane, width);
    for (let row = 0; row < TRIANGLE_WORDS; row++) {
      floats[leaf + (LEAF_ROWS.coordinates + row) * width + lane] = corners[TRIANGLE_WORDS * primitive + row];
    }
  };
  return { boxes, write, strayIndices };
}
