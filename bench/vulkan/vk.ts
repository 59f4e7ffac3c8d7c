// The Vulkan functions that the replayer calls, with their parameters in the order of the specification.
import { fallible, procedure } from "./bind.ts";
import {
  type CType,
  converted,
  enumOf,
  f32,
  flagsOf,
  handle,
  i32,
  list,
  memory,
  pointer,
  pointerToAll,
  size,
  text,
  u32,
} from "./c-types.ts";
import { format } from "./constants.ts";
import * as pipelines from "./pipeline-structs.ts";
import * as structs from "./structs.ts";

/** Makes a call whose last parameter receives a handle or an address, and gives that. */
export function received(call: (out: BigUint64Array) => void): bigint {
  const out = new BigUint64Array(1);
  call(out);
  return out[0];
}

/** Makes a call that fills a struct of at most 4 KiB, and gives that as words. */
export function filled(call: (out: Uint32Array) => void): Uint32Array {
  const out = new Uint32Array(1024);
  call(out);
  return out;
}

export const createInstance = fallible("vkCreateInstance", pointer(structs.InstanceCreateInfo), memory, memory);
export const enumeratePhysicalDevices = fallible("vkEnumeratePhysicalDevices", handle, memory, memory);
export const enumerateExtensions = fallible("vkEnumerateDeviceExtensionProperties", handle, text, memory, memory);
export const getProperties = procedure("vkGetPhysicalDeviceProperties2", handle, memory);
export const getFeatures = procedure("vkGetPhysicalDeviceFeatures2", handle, memory);
export const getMemoryProperties = procedure("vkGetPhysicalDeviceMemoryProperties", handle, memory);
export const getFormatProperties = procedure("vkGetPhysicalDeviceFormatProperties", handle, format, memory);
/** Where it fails it gives zeros, which is all that the replayer needs to know. */
export const getImageFormatProperties = procedure(
  "vkGetPhysicalDeviceImageFormatProperties",
  handle,
  format,
  structs.imageType,
  u32,
  structs.imageUsage,
  u32,
  memory,
);
export const createDevice = fallible("vkCreateDevice", handle, pointer(structs.DeviceCreateInfo), memory, memory);
export const getDeviceQueue = procedure("vkGetDeviceQueue", handle, u32, u32, memory);
export const queueSubmit = fallible("vkQueueSubmit", handle, list(structs.SubmitInfo), handle);
export const queueWaitIdle = fallible("vkQueueWaitIdle", handle);

/** How to make and end one kind of a device's objects. */
export interface ObjectKind<Info> {
  create(device: bigint, info: Info): bigint;
  destroy(device: bigint, object: bigint): void;
}

function objectKind<Info>(creator: string, destroyer: string, type: CType<Info>): ObjectKind<Info> {
  const create = fallible(creator, handle, pointer(type), memory, memory);
  return {
    create: (device, info) => received((out) => create(device, info, undefined, out)),
    destroy: procedure(destroyer, handle, handle, memory),
  };
}

const kind = <Info>(name: string, type: CType<Info>) => objectKind(`vkCreate${name}`, `vkDestroy${name}`, type);

function pipelineKind<Info>(creator: string, type: CType<Info>): ObjectKind<Info> {
  const create = fallible(creator, handle, handle, list(type), memory, memory);
  return {
    create: (device, info) => received((out) => create(device, 0n, [info], undefined, out)),
    destroy: procedure("vkDestroyPipeline", handle, handle, memory),
  };
}

export const Memory = objectKind("vkAllocateMemory", "vkFreeMemory", structs.MemoryAllocateInfo);
export const Buffer = kind("Buffer", structs.BufferCreateInfo);
export const Image = kind("Image", structs.ImageCreateInfo);
export const ImageView = kind("ImageView", structs.ImageViewCreateInfo);
export const Sampler = kind("Sampler", structs.SamplerCreateInfo);
export const CommandPool = kind("CommandPool", structs.CommandPoolCreateInfo);
export const DescriptorPool = kind("DescriptorPool", structs.DescriptorPoolCreateInfo);
export const DescriptorSetLayout = kind("DescriptorSetLayout", structs.DescriptorSetLayoutCreateInfo);
export const ShaderModule = kind("ShaderModule", pipelines.ShaderModuleCreateInfo);
export const PipelineLayout = kind("PipelineLayout", pipelines.PipelineLayoutCreateInfo);
export const GraphicsPipeline = pipelineKind("vkCreateGraphicsPipelines", pipelines.GraphicsPipelineCreateInfo);
export const ComputePipeline = pipelineKind("vkCreateComputePipelines", pipelines.ComputePipelineCreateInfo);

const backing = (resource: "Buffer" | "Image") => ({
  getRequirements: procedure(`vkGet${resource}MemoryRequirements`, handle, handle, memory),
  bind: fallible(`vkBind${resource}Memory`, handle, handle, handle, size),
});
export const backings = { buffer: backing("Buffer"), image: backing("Image") };
export const mapMemory = fallible("vkMapMemory", handle, handle, size, size, u32, memory);
export const allocateDescriptorSets = fallible(
  "vkAllocateDescriptorSets",
  handle,
  pointer(structs.DescriptorSetAllocateInfo),
  memory,
);
export const updateDescriptorSets = procedure(
  "vkUpdateDescriptorSets",
  handle,
  list(structs.WriteDescriptorSet),
  u32,
  memory,
);
export const allocateCommandBuffers = fallible(
  "vkAllocateCommandBuffers",
  handle,
  pointer(structs.CommandBufferAllocateInfo),
  memory,
);
export const beginCommandBuffer = fallible("vkBeginCommandBuffer", handle, pointer(structs.CommandBufferBeginInfo));
export const endCommandBuffer = fallible("vkEndCommandBuffer", handle);

const INDEX_TYPES = { 1: 1000265000, 2: 0, 4: 1 };
const indexType = converted(u32, (bytes: 1 | 2 | 4) => INDEX_TYPES[bytes]);
const bindPoint = enumOf(["draw", "dispatch"]);
const faces = flagsOf(["front", "back"]);
const sizes = pointerToAll(size);
const clearImage = (name: string) =>
  procedure(name, handle, handle, u32, pointer(structs.clearValue), list(structs.SubresourceRange));
const copyImage = (name: string) => procedure(name, handle, handle, u32, handle, u32, list(structs.ImageCopy));
const drawIndirect = (name: string) => procedure(name, handle, handle, size, u32, u32);
const drawIndirectCount = (name: string) => procedure(name, handle, handle, size, handle, size, u32, u32);

/** Each takes the command buffer first. */
export const cmd = {
  pipelineBarrier: procedure(
    "vkCmdPipelineBarrier",
    handle,
    u32,
    u32,
    u32,
    list(structs.MemoryBarrier),
    list(handle),
    list(structs.ImageMemoryBarrier),
  ),
  beginRendering: procedure("vkCmdBeginRendering", handle, pointer(structs.RenderingInfo)),
  endRendering: procedure("vkCmdEndRendering", handle),
  clearAttachments: procedure("vkCmdClearAttachments", handle, list(structs.ClearAttachment), list(structs.ClearRect)),
  bindPipeline: procedure("vkCmdBindPipeline", handle, bindPoint, handle),
  bindDescriptorSets: procedure("vkCmdBindDescriptorSets", handle, bindPoint, handle, u32, list(handle), list(u32)),
  pushConstants: procedure("vkCmdPushConstants", handle, handle, u32, u32, u32, memory),
  bindVertexBuffers2: procedure("vkCmdBindVertexBuffers2", handle, u32, list(handle), sizes, sizes, sizes),
  bindIndexBuffer: procedure("vkCmdBindIndexBuffer", handle, handle, size, indexType),
  setViewport: procedure("vkCmdSetViewport", handle, u32, list(structs.Viewport)),
  setScissor: procedure("vkCmdSetScissor", handle, u32, list(structs.rect)),
  setLineWidth: procedure("vkCmdSetLineWidth", handle, f32),
  setDepthBias: procedure("vkCmdSetDepthBias", handle, f32, f32, f32),
  setDepthBounds: procedure("vkCmdSetDepthBounds", handle, f32, f32),
  setBlendConstants: procedure("vkCmdSetBlendConstants", handle, pointerToAll(f32)),
  setStencilCompareMask: procedure("vkCmdSetStencilCompareMask", handle, faces, u32),
  setStencilWriteMask: procedure("vkCmdSetStencilWriteMask", handle, faces, u32),
  setStencilReference: procedure("vkCmdSetStencilReference", handle, faces, u32),
  draw: procedure("vkCmdDraw", handle, u32, u32, u32, u32),
  drawIndexed: procedure("vkCmdDrawIndexed", handle, u32, u32, u32, i32, u32),
  drawIndirect: drawIndirect("vkCmdDrawIndirect"),
  drawIndexedIndirect: drawIndirect("vkCmdDrawIndexedIndirect"),
  drawIndirectCount: drawIndirectCount("vkCmdDrawIndirectCount"),
  drawIndexedIndirectCount: drawIndirectCount("vkCmdDrawIndexedIndirectCount"),
  dispatch: procedure("vkCmdDispatch", handle, u32, u32, u32),
  dispatchIndirect: procedure("vkCmdDispatchIndirect", handle, handle, size),
  fillBuffer: procedure("vkCmdFillBuffer", handle, handle, size, size, u32),
  copyBuffer: procedure("vkCmdCopyBuffer", handle, handle, handle, list(structs.BufferCopy)),
  copyBufferToImage: procedure("vkCmdCopyBufferToImage", handle, handle, handle, u32, list(structs.BufferImageCopy)),
  copyImageToBuffer: procedure("vkCmdCopyImageToBuffer", handle, handle, u32, handle, list(structs.BufferImageCopy)),
  copyImage: copyImage("vkCmdCopyImage"),
  resolveImage: copyImage("vkCmdResolveImage"),
  blitImage: procedure("vkCmdBlitImage", handle, handle, u32, handle, u32, list(structs.ImageBlit), structs.filter),
  clearColorImage: clearImage("vkCmdClearColorImage"),
  clearDepthStencilImage: clearImage("vkCmdClearDepthStencilImage"),
};
