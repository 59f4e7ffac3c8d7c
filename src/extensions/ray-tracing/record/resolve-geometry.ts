import type { Span } from "../../../base/diagnostic.ts";
import type { Objects } from "../../../commands/objects/create-objects.ts";
import type { BufferAddress } from "../../../commands/resources.ts";
import { find, type Rule, type Validator } from "../../../commands/validator.ts";
import { BOX_BYTES, TRANSFORM_BYTES } from "../constants.ts";
import type { GeometryDescription } from "../scene/acceleration-structures.ts";
import type { BoxGeometry, TriangleGeometry } from "./operations.ts";

export interface BuildContext {
  readonly v: Validator;
  readonly buffers: Objects["buffers"];
}

type Place = NonNullable<GeometryDescription["vertexData"]>;

const VERTEX_FORMATS = /^r(16|32)g\1(b\1(a\1)?)?_sfloat$|^r16g16(b16(a16)?)?_snorm$/;
const INDEX_BYTES = { uint16: 2, uint32: 4 };

/** Finds a build's input. The rules are for an offset past the buffer's end, and for one that is not aligned. */
export function inputAddress(
  { v, buffers }: BuildContext,
  place: Place,
  extraOffset: number,
  alignment: number,
  [pastEnd, misaligned]: readonly [Rule, Rule],
): BufferAddress {
  const [buffer, offset, at] = [find(buffers, place.buffer), place.offset + extraOffset, place.at()];
  if (!buffer.usage?.includes("ray_tracing")) {
    const rule = "vkCmdBuildAccelerationStructuresKHR-geometry-03673";
    v.needUsage(buffer, "acceleration_structure_build_input_read_only", rule, at);
  }
  v.needOffset(buffer, offset, pastEnd, at);
  v.needMultiple(offset, alignment, misaligned, at, "offset");
  return { buffer, offset };
}

/** How many elements there are: those that are asked for, which must fit, or else all that do. */
export function elementCount(
  v: Validator,
  data: BufferAddress,
  { bytes, stride = bytes, count }: { bytes: number; stride?: number; count?: number },
  at: Span,
): number {
  if (count === undefined) {
    if (stride === 0) v.refuse(undefined, at, "with a stride of 0 the count must be given");
    return Math.max(Math.floor((data.buffer.size - data.offset - bytes) / stride) + 1, 0);
  }
  if (count > 0) v.needRange({ ...data, size: (count - 1) * stride + bytes }, undefined, at);
  return count;
}

function resolveIndices(context: BuildContext, geometry: GeometryDescription) {
  const { indexData, indexCount, indexType = indexData ? "uint32" : "none", primitiveCount, at } = geometry;
  const v: Validator = context.v;
  if (indexType === "none") {
    if (indexData) v.broke("VkGeometryTrianglesNV-indexData-02434", at("indexData"), "the index type is none");
    if (indexCount)
      v.broke("VkGeometryTrianglesNV-indexCount-02436", at("indexCount"), "there are no indices to count");
    return undefined;
  }
  if (indexType === "uint8") {
    v.refuse("VkGeometryTrianglesNV-indexType-02433", at("indexType"), "these indices have 16 or 32 bits");
  }
  if (!indexData) v.refuse("VkGeometryTrianglesNV-indexData-02435", at("indexType"), "this type needs indexData");
  const bytes = INDEX_BYTES[indexType];
  const data = inputAddress(context, indexData, geometry.indexOffset + geometry.primitiveOffset, bytes, [
    "VkGeometryTrianglesNV-indexOffset-02431",
    "VkGeometryTrianglesNV-indexOffset-02432",
  ]);
  const count = primitiveCount === undefined ? indexCount : 3 * primitiveCount;
  return { data, bytes, count: elementCount(v, data, { bytes, count }, at("indexData")) };
}

function resolveTransform(context: BuildContext, { transformData, transformOffset, at }: GeometryDescription) {
  if (!transformData) return void context.v.ignores({ at }, ["transformOffset"], "there is no transformData");
  const transform = inputAddress(context, transformData, transformOffset, 16, [
    "VkGeometryTrianglesNV-transformOffset-02437",
    "VkGeometryTrianglesNV-transformOffset-02438",
  ]);
  context.v.needRange({ ...transform, size: TRANSFORM_BYTES }, undefined, at("transformData"));
  return transform;
}

/** Checks a geometry of triangles, and finds its vertices, indices and transform. */
export function resolveTriangles(context: BuildContext, geometry: GeometryDescription): TriangleGeometry {
  const { vertexData, vertexFormat: format, vertexStride: stride = format.bytes, firstVertex, at } = geometry;
  const v: Validator = context.v;
  if (!vertexData) v.refuse(undefined, at(), "a geometry needs vertexData for triangles, or aabbData for boxes");
  if (!VERTEX_FORMATS.test(format.name)) {
    const message = `positions are two to four floats, halves or 16-bit snorms, and not ${format.name}`;
    v.refuse("VkGeometryTrianglesNV-vertexFormat-02430", at("vertexFormat"), message);
  }
  const componentBytes = format.channels[0].bits / 8;
  const strideRule = "VkAccelerationStructureGeometryTrianglesDataKHR-vertexStride-03735";
  v.needMultiple(stride, componentBytes, strideRule, at("vertexStride"), "the stride");

  const indices = resolveIndices(context, geometry);
  const skipped = geometry.vertexOffset + firstVertex * stride + (indices ? 0 : geometry.primitiveOffset);
  const data = inputAddress(context, vertexData, skipped, componentBytes, [
    "VkGeometryTrianglesNV-vertexOffset-02428",
    "VkGeometryTrianglesNV-vertexOffset-02429",
  ]);
  const {
    maxVertex,
    primitiveCount,
    vertexCount: declared = maxVertex === undefined ? undefined : maxVertex + 1,
  } = geometry;
  const afterFirst = declared === undefined ? undefined : Math.max(declared - firstVertex, 0);
  const count = indices || primitiveCount === undefined ? afterFirst : 3 * primitiveCount;
  const vertexCount = elementCount(v, data, { bytes: format.bytes, stride, count }, at("vertexData"));
  return {
    count: Math.floor((indices?.count ?? vertexCount) / 3),
    opaque: geometry.flags.includes("opaque"),
    data,
    stride,
    format,
    vertexCount,
    indices,
    transform: resolveTransform(context, geometry),
  };
}

/** Checks a geometry of boxes, and finds them. */
export function resolveBoxes(context: BuildContext, geometry: GeometryDescription): BoxGeometry {
  const { aabbData, stride = BOX_BYTES, primitiveCount, at } = geometry;
  const v: Validator = context.v;
  if (!aabbData) v.refuse(undefined, at(), "a geometry of boxes needs aabbData");
  v.needMultiple(stride, 8, "VkGeometryAABBNV-stride-02441", at("stride"), "the stride");
  const data = inputAddress(context, aabbData, geometry.offset + geometry.primitiveOffset, 8, [
    "VkGeometryAABBNV-offset-02439",
    "VkGeometryAABBNV-offset-02440",
  ]);
  const count = elementCount(v, data, { bytes: BOX_BYTES, stride, count: primitiveCount }, at("aabbData"));
  return { count, opaque: geometry.flags.includes("opaque"), data, stride };
}
