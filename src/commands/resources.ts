import type { Span } from "../base/diagnostic.ts";
import type { Components, PipelineStatistic, ViewType } from "../vulkan/enums.ts";
import type { Aspect, Format } from "../vulkan/formats.ts";
import type { ImageShape } from "../vulkan/image-layout.ts";
import type { SamplerState } from "../vulkan/state.ts";

/** A stretch of zeroed device memory. A resource has one to itself unless the scene aliases it. */
export interface Allocation {
  readonly name: string;
  readonly size: number;
  readonly at?: Span;
  /** Whether the scene declares it, for resources to alias. */
  readonly isShared?: boolean;
}

interface Resource {
  readonly name: string;
  readonly memory: Allocation;
  readonly memoryOffset: number;
  /** Absent if the scene allows every use. */
  readonly usage?: readonly string[];
}

export interface Buffer extends Resource {
  /** The high word of its device addresses. They count from 1. */
  readonly number: number;
  readonly size: number;
}

export interface Image extends Resource, ImageShape {
  readonly viewType: ViewType;
  /** What its file asks that shaders sample, unless a view says otherwise. */
  readonly components?: Components;
}

/** Something that an extension makes of an entry of its section, and gives memory itself. */
export interface ExtensionObject {
  readonly name: string;
  readonly at: Span;
}

/** What has an address on a device. */
export type Addressable = Buffer | Image | BufferAddress | ExtensionObject;

/** A place in a buffer. */
export interface BufferAddress {
  readonly buffer: Buffer;
  readonly offset: number;
}

/** Bytes that lie wholly inside their buffer. */
export interface BufferRange extends BufferAddress {
  readonly size: number;
}

/** Some layers of one aspect of one mip level. */
export interface Subresource {
  readonly image: Image;
  readonly aspect: Aspect;
  readonly mipLevel: number;
  readonly baseArrayLayer: number;
  readonly layerCount: number;
}

/** What a shader sees of an image. `mipLevel` is the first level. */
export interface ImageView extends Subresource {
  readonly viewType: ViewType;
  readonly levelCount: number;
  /** Present if the image's bytes are taken in another format than its own. */
  readonly format?: Format;
  readonly components?: Components;
}

/** One element of a binding, with its dynamic offset applied. A null descriptor has no members. */
export interface Descriptor {
  readonly range?: BufferRange;
  /** The format of a texel buffer's elements. */
  readonly format?: Format;
  readonly view?: ImageView;
  readonly sampler?: SamplerState;
  readonly object?: ExtensionObject;
}

export interface DescriptorBinding {
  readonly set: number;
  readonly binding: number;
  readonly elements: readonly Descriptor[];
}

export interface QueryPool {
  readonly name: string;
  readonly queryType: "occlusion" | "pipeline_statistics" | "timestamp" | "transform_feedback_stream";
  readonly queryCount: number;
  /** In the order of their bits. */
  readonly pipelineStatistics: readonly PipelineStatistic[];
}
