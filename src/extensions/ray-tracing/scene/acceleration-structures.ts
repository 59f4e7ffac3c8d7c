import { InputError } from "../../../base/errors.ts";
import { list } from "../../../scene/decode/collections.ts";
import { type Decoded, mapped, named, nullable, optional, or } from "../../../scene/decode/decoder.ts";
import { flags, oneOf } from "../../../scene/decode/enums.ts";
import { byteCount, integer, u32, vector } from "../../../scene/decode/numbers.ts";
import { type Fields, struct } from "../../../scene/decode/struct.ts";
import { nameIn } from "../../../scene/decode/text.ts";
import { format } from "../../../scene/decode/vulkan-types.ts";
import { deviceAddress } from "../../../scene/sections/addresses.ts";
import type { SectionDeclaration } from "../../../scene/vocabulary.ts";
import { INSTANCE_FLAGS } from "../constants.ts";

/** One of the `accelerationStructures`. */
export const structureName = nameIn("accelerationStructures");

const offset = or(byteCount, 0);
const count = optional(u32);

/** A buffer as in the NV structures, or a place in one for the device address of the KHR structures. */
const place = optional(named("address", () => deviceAddress()));

/** `VkAccelerationStructureBuildRangeInfoKHR` */
export const BUILD_RANGE_KEYS = {
  primitiveCount: count,
  primitiveOffset: offset,
  firstVertex: or(u32, 0),
  transformOffset: offset,
};

const geometry = named("geometry", () =>
  struct(
    {
      geometryType: optional(oneOf("geometry_type", ["triangles", "aabbs"])),
      flags: or(flags(oneOf("geometry(_flag)?", ["opaque", "no_duplicate_any_hit_invocation"])), []),
      vertexData: place,
      vertexOffset: offset,
      vertexCount: count,
      maxVertex: count,
      vertexStride: count,
      vertexFormat: or(format, "r32g32b32_sfloat"),
      indexData: place,
      indexOffset: offset,
      indexCount: count,
      indexType: optional(oneOf("index_type", ["none", "uint8", "uint16", "uint32"])),
      transformData: place,
      aabbData: place,
      offset,
      stride: count,
      ...BUILD_RANGE_KEYS,
    },
    { aliases: { data: "aabbData", numAABBs: "primitiveCount" }, wrappers: ["geometry", "triangles", "aabbs"] },
  ),
);
/** Triangles or boxes, with the members of the KHR and the NV structures side by side. */
export type GeometryDescription = Decoded<typeof geometry>;

/** Gives three rows of four numbers, from those or from a matrix. */
const transform = mapped(vector("matrix", [12, 16]), (cells, at) => {
  if (cells.length === 12) return cells;
  if (cells.length === 16 && [0, 0, 0, 1].every((cell, column) => Math.abs(cells[4 * column + 3] - cell) < 1e-9)) {
    return [0, 1, 2].flatMap((row) => [0, 1, 2, 3].map((column) => cells[4 * column + row]));
  }
  throw new InputError("a transform is a matrix without perspective, or three rows of four numbers", { at });
});

const instanceFlag = oneOf("geometry_instance", Object.keys(INSTANCE_FLAGS) as (keyof typeof INSTANCE_FLAGS)[], {
  aliases: {
    triangle_cull_disable: "triangle_facing_cull_disable",
    triangle_front_counterclockwise: "triangle_flip_facing",
  },
});

const instance = named("instance", () =>
  struct(
    {
      accelerationStructure: nullable(structureName),
      transform: or(transform, "scale(1)"),
      instanceCustomIndex: or(integer(0, 0xffffff), 0),
      mask: or(integer(0, 0xff), 0xff),
      instanceShaderBindingTableRecordOffset: or(integer(0, 0xffffff), 0),
      flags: or(flags(instanceFlag), []),
    },
    {
      shorthand: true,
      aliases: {
        accelerationStructureReference: "accelerationStructure",
        accelerationStructureHandle: "accelerationStructure",
        instanceOffset: "instanceShaderBindingTableRecordOffset",
      },
    },
  ),
);
/** `VkAccelerationStructureInstanceKHR` */
export type InstanceDescription = Decoded<typeof instance>;

const buildFlag = oneOf("build_acceleration_structure", [
  "allow_update",
  "allow_compaction",
  "prefer_fast_trace",
  "prefer_fast_build",
  "low_memory",
  "allow_data_access",
]);

/** What a structure is made of. A build takes from the declaration whatever it leaves out. */
export const STRUCTURE_KEYS = {
  geometries: optional(list(geometry)),
  instances: optional(list(instance)),
  instanceData: place,
  instanceOffset: offset,
  instanceCount: count,
  type: optional(oneOf("acceleration_structure_type", ["top_level", "bottom_level"])),
  flags: optional(flags(buildFlag)),
};
export type StructureDescription = Fields<typeof STRUCTURE_KEYS>;

/** The section. */
export const STRUCTURES: SectionDeclaration<StructureDescription> = {
  key: "accelerationStructures",
  decoder: struct(STRUCTURE_KEYS, { wrappers: ["info"] }),
  varies: true,
  valuesOf: (index) => ({ reference: referenceOf(index), address: referenceOf(index) }),
};

/** The number that stands for the structure with this place in the section, in an instance. Never 0. */
export const referenceOf = (index: number): number => index + 1;
