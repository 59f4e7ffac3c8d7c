// Vulkan's structs for devices, resources and commands. A `list` stands for a count and a pointer.
import { ADDRESS_MODES, BORDER_COLORS, COMPARE_OPS, FILTERS, VIEW_TYPES } from "../../src/vulkan/enums.ts";
import type { Aspect } from "../../src/vulkan/formats.ts";
import {
  array,
  bool,
  type CType,
  converted,
  enumOf,
  f32,
  fixed,
  flagsOf,
  handle,
  i32,
  list,
  memory,
  pointer,
  pointerToAll,
  size,
  struct,
  text,
  u32,
} from "./c-types.ts";
import { ALL_STAGES, aspects, format, LAYOUT_GENERAL, MEMORY_READ_AND_WRITE } from "./constants.ts";

/** The first two members of an extensible struct. */
export const header = (type: number) => ({ sType: fixed(type), next: memory });
export const flaggedHeader = (type: number) => ({ ...header(type), flags: u32 });

export const layout = fixed(LAYOUT_GENERAL);
const triple = array(i32, 3);
export const rect = array(i32, 4);
/** Four words, whose meaning depends on the format. */
export const clearValue: CType<Uint32Array> = converted(array(u32, 4), (words) => [...words]);

const ApplicationInfo = struct({
  ...header(0),
  name: text,
  version: u32,
  engine: text,
  engineVersion: u32,
  apiVersion: u32,
});
export const InstanceCreateInfo = struct({
  ...flaggedHeader(1),
  application: pointer(ApplicationInfo),
  layers: list(text),
  extensions: list(text),
});
const QueueCreateInfo = struct({ ...flaggedHeader(2), family: u32, priorities: list(f32) });
export const DeviceCreateInfo = struct({
  ...flaggedHeader(3),
  queues: list(QueueCreateInfo),
  layers: list(text),
  extensions: list(text),
  features: memory,
});
export const SubmitInfo = struct({
  ...header(4),
  waitSemaphores: list(handle),
  waitStages: memory,
  commandBuffers: list(handle),
  signalSemaphores: list(handle),
});
export const MemoryAllocateInfo = struct({ ...header(5), size, memoryType: u32 });

export const BufferCreateInfo = struct({
  ...flaggedHeader(12),
  size,
  usage: u32,
  sharingMode: u32,
  families: list(u32),
});
export const IMAGE_USAGES = [
  "transfer_src",
  "transfer_dst",
  "sampled_image",
  "storage_image",
  "color_attachment",
  "depth_stencil_attachment",
] as const;
export const imageUsage = flagsOf(IMAGE_USAGES);
export const imageType = enumOf(["1d", "2d", "3d"]);
export const ImageCreateInfo = struct({
  ...flaggedHeader(14),
  imageType,
  format,
  extent: triple,
  mipLevels: u32,
  arrayLayers: u32,
  samples: u32,
  tiling: u32,
  usage: imageUsage,
  sharingMode: u32,
  families: list(u32),
  initialLayout: u32,
});
export const SubresourceRange = struct({
  aspects,
  mipLevel: u32,
  levelCount: u32,
  baseArrayLayer: u32,
  layerCount: u32,
});
export const ImageViewCreateInfo = struct({
  ...flaggedHeader(15),
  image: handle,
  viewType: enumOf(VIEW_TYPES),
  format,
  components: array(u32, 4),
  range: SubresourceRange,
});
export const filter = enumOf(FILTERS);
export const SamplerCreateInfo = struct({
  ...flaggedHeader(31),
  magFilter: filter,
  minFilter: filter,
  mipmapMode: filter,
  addressModes: array(enumOf(ADDRESS_MODES), 3),
  mipLodBias: f32,
  anisotropyEnable: bool,
  maxAnisotropy: f32,
  compareEnable: bool,
  compareOp: enumOf(COMPARE_OPS),
  minLod: f32,
  maxLod: f32,
  borderColor: enumOf(BORDER_COLORS),
  unnormalizedCoordinates: bool,
});

const descriptorType = enumOf([
  "sampler",
  "combined_image_sampler",
  "sampled_image",
  "storage_image",
  "uniform_texel_buffer",
  "storage_texel_buffer",
  "uniform_buffer",
  "storage_buffer",
  "uniform_buffer_dynamic",
  "storage_buffer_dynamic",
  "input_attachment",
]);
const LayoutBinding = struct({
  binding: u32,
  type: descriptorType,
  count: u32,
  stages: fixed(ALL_STAGES),
  samplers: memory,
});
export const DescriptorSetLayoutCreateInfo = struct({ ...flaggedHeader(32), bindings: list(LayoutBinding) });
export const DescriptorPoolCreateInfo = struct({
  ...flaggedHeader(33),
  maxSets: u32,
  sizes: list(struct({ type: descriptorType, count: u32 })),
});
export const DescriptorSetAllocateInfo = struct({ ...header(34), pool: handle, layouts: list(handle) });
export const WriteDescriptorSet = struct({
  ...header(35),
  set: handle,
  binding: u32,
  firstElement: u32,
  count: u32,
  type: descriptorType,
  images: pointerToAll(struct({ sampler: handle, view: handle, layout })),
  buffers: pointerToAll(struct({ buffer: handle, offset: size, size })),
  texelBuffers: memory,
});

export const CommandPoolCreateInfo = struct({ ...flaggedHeader(39), family: u32 });
export const CommandBufferAllocateInfo = struct({ ...header(40), pool: handle, level: u32, count: fixed(1) });
export const CommandBufferBeginInfo = struct({ ...flaggedHeader(42), inheritance: memory });

const anyAccess = { sourceAccess: fixed(MEMORY_READ_AND_WRITE), targetAccess: fixed(MEMORY_READ_AND_WRITE) };
export const MemoryBarrier = struct({ ...header(46), ...anyAccess });
export const ImageMemoryBarrier = struct({
  ...header(45),
  ...anyAccess,
  oldLayout: u32,
  newLayout: layout,
  families: array(u32, 2),
  image: handle,
  range: SubresourceRange,
});

const AttachmentInfo = struct({
  ...header(1000044001),
  view: handle,
  layout,
  resolveModes: flagsOf(["sample_zero", "average", "min", "max"]),
  resolveView: handle,
  resolveLayout: layout,
  loadOp: enumOf(["load", "clear"]),
  storeOp: enumOf(["store", "dont_care"]),
  clearValue,
});
export const RenderingInfo = struct({
  ...flaggedHeader(1000044000),
  area: rect,
  layerCount: u32,
  viewMask: u32,
  colors: list(AttachmentInfo),
  depth: pointer(AttachmentInfo),
  stencil: pointer(AttachmentInfo),
});
export const ClearAttachment = struct({ aspects, location: u32, clearValue });
export const ClearRect = struct({ rect, baseArrayLayer: u32, layerCount: u32 });
export const Viewport = struct({ x: f32, y: f32, width: f32, height: f32, minDepth: f32, maxDepth: f32 });

const layers = {
  aspect: converted(aspects, (aspect: Aspect) => [aspect]),
  mipLevel: u32,
  baseArrayLayer: u32,
  layerCount: u32,
};
const ImagePlace = struct({ ...layers, offset: triple });
const ImageBox = struct({ ...layers, corners: array(triple, 2) });
export const BufferCopy = struct({ sourceOffset: size, targetOffset: size, size });
export const BufferImageCopy = struct({
  bufferOffset: size,
  rowLength: u32,
  imageHeight: u32,
  image: ImagePlace,
  extent: triple,
});
/** `VkImageResolve` has the same members. */
export const ImageCopy = struct({ source: ImagePlace, target: ImagePlace, extent: triple });
export const ImageBlit = struct({ source: ImageBox, target: ImageBox });
