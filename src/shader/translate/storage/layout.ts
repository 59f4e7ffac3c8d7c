import type { Int } from "../../../jit/build/mod.ts";
import { blockExtent } from "../../reflect/block-extent.ts";
import type { ScalarType } from "../../shader.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { type CompositeType, describeType, partOf, type Type, wordCount } from "../../spirv/types.ts";

/** How what a pointer points at lies in memory, beyond what its type says. */
export interface Layout {
  /** Whether decorations lay the memory out. If not, each number takes one word, or two. */
  readonly explicit: boolean;
  /** From the member that holds a matrix. */
  readonly matrix?: { readonly stride: number; readonly rowMajor: boolean };
  /** Between the components of a column of a row-major matrix. */
  readonly componentStride?: number;
  /** Of the array that it is an element of. */
  readonly arrayStride?: number;
}

export const bytesOf = ({ explicit }: Layout, scalar: ScalarType): number =>
  explicit ? blockExtent(scalar) : 4 * wordCount(scalar);

/** The bytes from one element to the next, given the type's `ArrayStride`. */
export function strideOf({ explicit }: Layout, element: Type, declared: number | undefined): number {
  return (
    (explicit ? declared : 4 * wordCount(element)) || malformed(`an array of ${describeType(element)} has no stride`)
  );
}

/** A part of a composite lies `count` times `stride` bytes into it. */
export function locatePart(
  layout: Layout,
  type: CompositeType,
  index: Int | number,
): { count: Int | number; stride: number; layout: Layout } {
  const { explicit, matrix, componentStride } = layout;
  const every = (stride: number, inner = layout) => ({ count: index, stride, layout: inner });
  switch (type.kind) {
    case "struct": {
      if (!explicit) return { count: partOf(type, Number(index), wordCount).before, stride: 4, layout };
      const { decorations } = type.members[Number(index)];
      const matrix = { stride: decorations.get("MatrixStride") ?? 0, rowMajor: decorations.has("RowMajor") };
      return { count: decorations.get("Offset") ?? 0, stride: 1, layout: { explicit, matrix } };
    }
    case "vector":
      return every(componentStride ?? bytesOf(layout, type.element));
    case "array": {
      const arrayStride = strideOf(layout, type.element, type.stride);
      return every(arrayStride, { ...layout, arrayStride });
    }
    case "matrix": {
      const stride = strideOf(layout, type.element, matrix?.stride);
      if (!matrix?.rowMajor) return every(stride);
      return every(bytesOf(layout, type.element.element), { ...layout, componentStride: stride });
    }
  }
}
