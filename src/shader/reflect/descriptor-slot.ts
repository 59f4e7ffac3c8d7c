import type { DescriptorSlot, DescriptorType } from "../shader.ts";
import type { GlobalVariable } from "../spirv/module.ts";
import { checkLimit, malformed } from "../spirv/spirv-errors.ts";
import { describeType, type Type } from "../spirv/types.ts";
import { variableBlock } from "./block-layout.ts";

const MAX_DESCRIPTOR_ARRAY = 1 << 16;

/** Whether a descriptor stands behind a variable. */
export function isDescriptor({ type }: GlobalVariable): boolean {
  return type.storage === "Uniform" || type.storage === "StorageBuffer" || type.storage === "UniformConstant";
}

/** Describes what must be bound for a variable. */
export function descriptorSlot(variable: GlobalVariable, used: boolean): DescriptorSlot {
  const { decorations } = variable;
  let type = variable.type.pointee;
  let count = 1;
  for (; type.kind === "array"; type = type.element) count *= type.length;
  const name = variable.name || (type.kind === "struct" && type.name) || `%${variable.id}`;
  checkLimit(`the number of descriptors in ${name}`, count, MAX_DESCRIPTOR_ARRAY);
  return {
    name,
    set: decorations.get("DescriptorSet") ?? 0,
    binding: decorations.get("Binding") ?? 0,
    type: descriptorType(variable.type.storage, type),
    count,
    block: type.kind === "struct" ? variableBlock(variable.name, type) : undefined,
    image: "image" in type ? type.image : undefined,
    inputAttachmentIndex: decorations.get("InputAttachmentIndex"),
    used,
  };
}

function descriptorType(storage: string, type: Type): DescriptorType {
  if (storage !== "UniformConstant") {
    if (type.kind !== "struct") malformed(`a buffer must be a block, not ${describeType(type)}`);
    return storage === "StorageBuffer" || type.decorations.has("BufferBlock") ? "storage_buffer" : "uniform_buffer";
  }
  if (type.kind === "sampler") return "sampler";
  if (type.kind === "accelerationStructure") return "acceleration_structure";
  if (!("image" in type)) return malformed(`a uniform outside a block cannot be ${describeType(type)}`);
  if (type.image.dimension === "subpass") return "input_attachment";
  if (type.image.dimension === "buffer") return type.storage ? "storage_texel_buffer" : "uniform_texel_buffer";
  if (type.kind === "sampledImage") return "combined_image_sampler";
  return type.storage ? "storage_image" : "sampled_image";
}
