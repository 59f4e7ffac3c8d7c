import type { DescriptorDescription } from "../../scene/sections/descriptors.ts";
import type { DescriptorSlot, DescriptorType, ImageType } from "../../shader/shader.ts";
import type { ViewType } from "../../vulkan/enums.ts";
import { FORMATS, type Format, shaderType } from "../../vulkan/formats.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { SamplerState } from "../../vulkan/state.ts";
import { checkViewLayers, dimensionsOf, isCube } from "../objects/create-image.ts";
import type { Descriptor, Image, ImageView } from "../resources.ts";
import { resolveRange, viewFormat } from "../subresources.ts";
import { type Details, find, rangeOf } from "../validator.ts";
import type { Recorder } from "./recorder.ts";
import { reinterpret } from "./reinterpret.ts";

const BUFFER_TYPES = {
  uniform_buffer: {
    usage: "VkWriteDescriptorSet-descriptorType-00330",
    alignment: "VkWriteDescriptorSet-descriptorType-00327",
  },
  storage_buffer: {
    usage: "VkWriteDescriptorSet-descriptorType-00331",
    alignment: "VkWriteDescriptorSet-descriptorType-00328",
  },
  uniform_texel_buffer: {
    usage: "VkWriteDescriptorSet-descriptorType-00334",
    alignment: "VkBufferViewCreateInfo-offset-02749",
  },
  storage_texel_buffer: {
    usage: "VkWriteDescriptorSet-descriptorType-00335",
    alignment: "VkBufferViewCreateInfo-offset-02749",
  },
};

const IMAGE_TYPES = {
  sampled_image: { usage: "sampled", rule: "VkWriteDescriptorSet-descriptorType-00337" },
  combined_image_sampler: { usage: "sampled", rule: "VkWriteDescriptorSet-descriptorType-00337" },
  input_attachment: { usage: "input_attachment", rule: "VkWriteDescriptorSet-descriptorType-00338" },
  storage_image: { usage: "storage", rule: "VkWriteDescriptorSet-descriptorType-00339" },
} as const;

const VIEW_RULES = {
  aspect: "VkImageViewCreateInfo-subresourceRange-09594",
  baseMipLevel: "VkImageViewCreateInfo-subresourceRange-01478",
  levelCount: "VkImageViewCreateInfo-subresourceRange-01718",
  baseArrayLayer: "VkImageViewCreateInfo-image-06724",
  layerCount: "VkImageViewCreateInfo-subresourceRange-06725",
};

const VIEW_KEYS = [
  "components",
  "viewType",
  "aspectMask",
  "baseMipLevel",
  "levelCount",
  "baseArrayLayer",
  "layerCount",
] as const;

const isBufferType = (type: DescriptorType): type is keyof typeof BUFFER_TYPES => type in BUFFER_TYPES;

/** Such as `"camera" (set 0, binding 1)`. */
export function describeSlot({ name, block, set, binding }: DescriptorSlot): string {
  return `"${name || block?.name}" (set ${set}, binding ${binding})`;
}

function declaredHere({ at }: DescriptorDescription): Details {
  return { notes: [{ message: "the descriptor is declared here", at: at() }] };
}

function checkNumericType(r: Recorder, slot: DescriptorSlot, format: Format, description: DescriptorDescription): void {
  const wanted = slot.image?.sampledType;
  if (wanted === shaderType(format)) return;
  r.broke(
    "format-07753",
    r.at,
    `${describeSlot(slot)} holds ${wanted}, but ${format.name} gives ${shaderType(format)}`,
    declaredHere(description),
  );
}

function bufferDescriptor(
  r: Recorder,
  slot: DescriptorSlot,
  type: keyof typeof BUFFER_TYPES,
  name: string,
  description: DescriptorDescription,
): Descriptor {
  const { offset, at } = description;
  const range = rangeOf(r.buffer(name), offset, description.range);
  r.needUsage(range.buffer, type, BUFFER_TYPES[type].usage, at("buffer"));
  r.needMultiple(offset, LIMITS.minOffsetAlignment, BUFFER_TYPES[type].alignment, at("offset"), "offset");
  if (!slot.image) {
    r.ignores(description, ["format"], `${describeSlot(slot)} is no texel buffer`);
    return { range };
  }
  const format = description.format ?? FORMATS.get(slot.image.format ?? "");
  if (format?.aspects[0] !== "color" || format.block) {
    return r.refuse(
      "VkBufferViewCreateInfo-buffer-00933",
      at("format"),
      `${describeSlot(slot)} is a texel buffer, so its descriptor needs a colour format that is not compressed`,
    );
  }
  if (description.range !== undefined)
    r.needMultiple(range.size, format.bytes, "VkBufferViewCreateInfo-range-00929", at("range"), "range");
  checkNumericType(r, slot, format, description);
  return { range, format };
}

function viewTypeOf({ dimension, arrayed }: ImageType): ViewType {
  if (dimension === "3d") return "3d";
  const base = dimension === "1d" || dimension === "cube" ? dimension : "2d";
  return arrayed ? `${base}_array` : base;
}

function canView(image: Image, viewType: ViewType): boolean {
  const [width, height] = image.extent;
  return (
    dimensionsOf(viewType) === dimensionsOf(image.viewType) &&
    (!isCube(viewType) || (width === height && image.samples === 1))
  );
}

/** Unless the descriptor says otherwise, the view has the type that the shader declares, if the layers allow it. */
function chooseViewType(image: Image, wanted: ViewType, layers: number): ViewType {
  const fits =
    wanted === "cube"
      ? layers === 6
      : wanted === "cube_array"
        ? layers % 6 === 0
        : wanted.endsWith("array") || layers === 1;
  return fits && canView(image, wanted) ? wanted : image.viewType;
}

function imageView(
  r: Recorder,
  slot: DescriptorSlot,
  type: ImageType,
  image: Image,
  description: DescriptorDescription,
): ImageView {
  const { baseArrayLayer = 0, at } = description;
  // An input attachment is read at the layer that is being drawn.
  const isLayered = type.dimension === "subpass" && image.arrayLayers > 1 && description.viewType !== "2d";
  const wanted = isLayered ? "2d_array" : viewTypeOf(type);
  // To name a first layer for a view of one layer, or of one cube, is to name all of it.
  const namesLayer = (description.viewType ?? description.baseArrayLayer) !== undefined;
  const shape = description.viewType ?? wanted;
  const { layerCount = namesLayer && !shape.endsWith("array") ? (shape === "cube" ? 6 : 1) : undefined } = description;
  const { aspects, ...range } = resolveRange(r, image, { ...description, baseArrayLayer, layerCount }, VIEW_RULES);
  if (description.aspectMask && aspects.length > 1) {
    r.broke("VkDescriptorImageInfo-imageView-01976", at("aspectMask"), "a shader sees depth or stencil, not both");
  }
  const { viewType = chooseViewType(image, wanted, range.layerCount) } = description;
  if (!canView(image, viewType)) {
    r.refuse(
      "VkImageViewCreateInfo-subResourceRange-01021",
      at("viewType"),
      `image "${image.name}" cannot be viewed as ${viewType}`,
    );
  }
  if (viewType !== wanted) {
    r.refuse(
      "viewType-07752",
      r.at,
      `${describeSlot(slot)} is ${wanted}, but the view of image "${image.name}" is ${viewType}`,
      declaredHere(description),
    );
  }
  checkViewLayers(r, viewType, range.layerCount, at("layerCount"));
  if (type.multisampled !== image.samples > 1) {
    const rule = type.multisampled ? "RuntimeSpirv-samples-08726" : "RuntimeSpirv-samples-08725";
    const message = `${describeSlot(slot)} is ${type.multisampled ? "" : "not "}multisampled, but image "${image.name}" has ${image.samples} samples`;
    r.broke(rule, r.at, message, declaredHere(description));
  }
  const view = reinterpret(r, slot, { image, aspect: aspects[0], viewType, ...range }, description);
  checkNumericType(r, slot, viewFormat(view), description);
  return view;
}

function samplerOf(r: Recorder, slot: DescriptorSlot, { sampler, at }: DescriptorDescription) {
  if (sampler !== undefined) return find(r.objects.samplers, sampler);
  return r.refuse("VkWriteDescriptorSet-descriptorType-00325", at(), `${describeSlot(slot)} needs a sampler`);
}

/** The rules that a sampler breaks with a view, each with what is wrong with the sampler. */
export function samplerMismatches(sampler: SamplerState, view: ImageView): [rule: string, problem: string][] {
  const format = viewFormat(view);
  const isInteger = shaderType(format) !== "float";
  const reason = `but ${format.name} is an integer format`;
  const found = [
    [
      isInteger && [sampler.magFilter, sampler.minFilter].includes("linear"),
      "magFilter-04553",
      `filters linearly, ${reason}`,
    ],
    [isInteger && sampler.mipmapMode === "linear", "mipmapMode-04770", `blends mip levels, ${reason}`],
    [
      sampler.unnormalizedCoordinates && view.viewType !== "1d" && view.viewType !== "2d",
      "None-02702",
      `has unnormalized coordinates, which a ${view.viewType} view cannot take`,
    ],
  ] as const;
  return found.flatMap(([isBroken, rule, problem]) => (isBroken ? [[rule, problem]] : []));
}

function combine(r: Recorder, slot: DescriptorSlot, view: ImageView, description: DescriptorDescription): Descriptor {
  const sampler = samplerOf(r, slot, description);
  for (const [rule, problem] of samplerMismatches(sampler, view))
    r.broke(rule, r.at, `the sampler of ${describeSlot(slot)} ${problem}`, declaredHere(description));
  return { view, sampler };
}

function nullRule(type: DescriptorType): string {
  if (type === "acceleration_structure")
    return "VkWriteDescriptorSetAccelerationStructureKHR-pAccelerationStructures-03580";
  if (type.endsWith("texel_buffer")) return "VkWriteDescriptorSet-descriptorType-02995";
  return isBufferType(type) ? "VkDescriptorBufferInfo-buffer-02998" : "VkWriteDescriptorSet-descriptorType-02997";
}

/** Makes of a description what the shader's variable needs. */
export function resolveDescriptor(r: Recorder, slot: DescriptorSlot, description: DescriptorDescription): Descriptor {
  const { type } = slot;
  const { buffer, image, sampler, accelerationStructure, at } = description;
  if (image === undefined) r.ignores(description, buffer ? VIEW_KEYS : ["format", ...VIEW_KEYS], "there is no image");
  for (const extension of r.extensions) {
    const own = extension.resolveDescriptor?.(r, slot, description);
    if (own) return own;
  }
  if (isBufferType(type)) {
    if (buffer !== undefined) return bufferDescriptor(r, slot, type, buffer, description);
  } else if (type === "sampler") {
    if (buffer === undefined) return { sampler: samplerOf(r, slot, description) };
  } else if (image !== undefined && slot.image && type !== "acceleration_structure") {
    const { usage, rule } = IMAGE_TYPES[type];
    r.needUsage(r.image(image), usage, rule, at("image"));
    const view = imageView(r, slot, slot.image, r.image(image), description);
    if (type === "storage_image" || type === "input_attachment")
      r.ignores(description, ["sampler"], `${describeSlot(slot)} is not sampled`);
    return type === "combined_image_sampler" ? combine(r, slot, view, description) : { view };
  }
  if ((buffer ?? image ?? sampler ?? accelerationStructure) !== undefined) {
    const found =
      buffer !== undefined
        ? "a buffer"
        : image !== undefined
          ? "an image"
          : sampler !== undefined
            ? "only a sampler"
            : "an acceleration structure";
    const message = `${describeSlot(slot)} is of type ${type}, but its descriptor has ${found}`;
    r.refuse("VkWriteDescriptorSet-descriptorType-00319", r.at, message, declaredHere(description));
  }
  if (type === "input_attachment")
    r.refuse("VkWriteDescriptorSet-descriptorType-07683", at(), "an input attachment cannot be null");
  r.needFeature("nullDescriptor", nullRule(type), at(), "a null descriptor");
  return {};
}
