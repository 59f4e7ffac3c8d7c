import type { Span } from "../base/diagnostic.ts";
import type { Iteration } from "../scene/staged.ts";
import type { Shader } from "../shader/shader.ts";
import type { Filter } from "../vulkan/enums.ts";
import type { FixedFunctionState, FixedFunctionValues, Rect, Triple } from "../vulkan/state.ts";
import type { BufferUse } from "./barriers.ts";
import type { BufferAddress, BufferRange, DescriptorBinding, QueryPool, Subresource } from "./resources.ts";

/**
 * A flat, validated list of operations. Repeats and secondary buffers are unrolled, and binding commands are gone: each
 * operation points at the state that it needs. State that has not changed is the same object, so comparing is cheap.
 */
export type CommandBuffer = readonly Operation[];

/** One step of a frame, with the command that it comes from. */
export type Operation = Origin &
  (PassOperation | Draw | Dispatch | Transfer | QueryOperation | Control | ExtensionOperation);

/** What only its extension can link. The extension declares the other members. */
export interface ExtensionOperation {
  readonly kind: "extension";
  /** The extension's name, and its name for this kind of operation. */
  readonly extension: string;
  readonly action: string;
  /** Whether it begins or ends something that cannot go on into another command buffer. */
  readonly scope?: "begins" | "ends";
  /** What it reads and writes other than through shaders, for the sanitizer. */
  readonly bufferUses?: readonly BufferUse[];
}

/** The scene's command behind an operation. */
export interface Origin {
  readonly command: string;
  readonly at?: Span;
  readonly iteration?: Iteration;
}

/** Four numbers for a colour, in linear light and not yet clamped; one for depth or stencil. */
export type ClearValue = readonly number[];

/** What a pass draws on, and what happens to it at the start and at the end. */
export interface Attachment {
  /** As many layers, or slices of a 3D image, as the pass has. */
  readonly target: Subresource;
  /** Absent when the contents are loaded. */
  readonly clear?: ClearValue;
  /** False for `dont_care`, which leaves the image as it was before the pass. */
  readonly store: boolean;
  readonly resolve?: { readonly target: Subresource; readonly mode: "average" | "sample_zero" | "min" | "max" };
}

/** A dynamic rendering scope, or one subpass. Input attachments are read through descriptors, as images. */
export interface BeginPass {
  readonly kind: "beginPass";
  readonly area: Rect;
  readonly samples: number;
  /** With views, up to the last of them. */
  readonly layerCount: number;
  /** A bit for each layer that every draw goes to as a view; 0 for none. */
  readonly viewMask: number;
  /** By location; null where there is none. */
  readonly colors: readonly (Attachment | null)[];
  readonly depth?: Attachment;
  readonly stencil?: Attachment;
  /** Whether it goes on with the pass before it. */
  readonly resumes?: boolean;
}

/** The views of a pass. One without a mask has the view 0. */
export const viewsOf = ({ viewMask }: Pick<BeginPass, "viewMask">): number[] =>
  viewMask ? Array.from({ length: 32 }, (_, view) => view).filter((view) => (viewMask >>> view) & 1) : [0];

export interface ClearAttachment {
  readonly kind: "clearAttachment";
  /** A colour location, or an aspect. */
  readonly attachment: number | "depth" | "stencil";
  readonly value: ClearValue;
  readonly rect: Rect;
  /** Of the pass's layers. Those that are none of its views are left alone. */
  readonly baseLayer: number;
  readonly layerCount: number;
}

export type PassOperation = BeginPass | ClearAttachment | { readonly kind: "endPass" };

/** A graphics pipeline with its dynamic state filled in. */
export interface GraphicsState extends FixedFunctionState {
  readonly pipeline: string;
  /** The shaders before rasterization, in their order. */
  readonly stages: readonly Shader[];
  readonly fragment?: Shader;
}

/** The shader whose outputs are rasterized. */
export const lastStage = ({ stages }: Pick<GraphicsState, "stages">): Shader => stages[stages.length - 1];

export interface VertexBinding {
  /** Null reads as zeros. */
  readonly range: BufferRange | null;
  readonly stride: number;
  readonly divisor: number;
}

export interface IndexBinding {
  readonly range: BufferRange | null;
  readonly indexBytes: 1 | 2 | 4;
}

/** The members of `VkDrawIndexedIndirectCommand`; without indices, `count` and `first` are of vertices. */
export interface DrawArguments {
  readonly count: number;
  readonly instanceCount: number;
  readonly first: number;
  readonly vertexOffset: number;
  readonly firstInstance: number;
}

/** Where a draw's counts come from: the command itself, or memory when it runs. */
export type DrawParameters =
  | ({ readonly from: "command" } & DrawArguments)
  | { readonly from: "grid"; readonly groupCount: Triple; readonly firstGroup: number }
  | {
      readonly from: "buffer";
      readonly commands: BufferAddress;
      readonly stride: number;
      /** The most, when `count` is given. */
      readonly drawCount: number;
      readonly count?: BufferAddress;
    }
  | {
      readonly from: "byteCount";
      readonly counter: BufferAddress;
      readonly counterOffset: number;
      readonly vertexStride: number;
      readonly instanceCount: number;
      readonly firstInstance: number;
    };

/** What shaders read. */
export interface ShaderResources {
  /** The bindings that the pipeline's shaders use, sorted by set and binding. */
  readonly descriptors: readonly DescriptorBinding[];
  /** Never changed once recorded. What lies past its end is zero. */
  readonly pushConstants: Uint8Array;
}

/** Any draw command, with all the state that is bound at it. */
export interface Draw extends ShaderResources {
  readonly kind: "draw";
  readonly state: GraphicsState;
  readonly values: FixedFunctionValues;
  /** By binding number. Every binding that an attribute in `state` names is there. */
  readonly vertexBindings: readonly (VertexBinding | undefined)[];
  /** Present in an indexed draw only. */
  readonly indices?: IndexBinding;
  readonly parameters: DrawParameters;
  /** What extensions have bound for it, under names of their own. Equal ones are the same object. */
  readonly extras?: object;
}

export interface Dispatch extends ShaderResources {
  readonly kind: "dispatch";
  readonly pipeline: string;
  readonly shader: Shader;
  readonly baseGroup: Triple;
  readonly groupCount: Triple | BufferAddress;
}

/** A corner in an image. */
export interface ImagePlace extends Subresource {
  readonly offset: Triple;
}

/** Two opposite corners; a blit mirrors where they are swapped. */
export interface ImageBox extends Subresource {
  readonly corners: readonly [Triple, Triple];
}

/** Each is one region. Row lengths and image heights are in texels, and never zero; an extent is in the source's. */
export type Transfer =
  | { readonly kind: "updateBuffer"; readonly target: BufferAddress; readonly data: Uint8Array }
  | { readonly kind: "fillBuffer"; readonly target: BufferRange; readonly word: number }
  | { readonly kind: "copyBuffer"; readonly source: BufferRange; readonly target: BufferAddress }
  /** Tightly packed texels in the image's own format. */
  | { readonly kind: "updateImage"; readonly target: Subresource; readonly data: Uint8Array }
  | { readonly kind: "clearImage"; readonly target: Subresource; readonly value: ClearValue }
  | {
      readonly kind: "copyImage" | "resolveImage";
      readonly source: ImagePlace;
      readonly target: ImagePlace;
      readonly extent: Triple;
    }
  | {
      readonly kind: "copyBufferToImage" | "copyImageToBuffer";
      readonly buffer: BufferAddress;
      readonly rowLength: number;
      readonly imageHeight: number;
      readonly image: ImagePlace;
      readonly extent: Triple;
    }
  | { readonly kind: "blitImage"; readonly source: ImageBox; readonly target: ImageBox; readonly filter: Filter };

export type QueryOperation =
  | {
      readonly kind: "beginQuery" | "endQuery" | "writeTimestamp";
      readonly pool: QueryPool;
      readonly query: number;
      /** One for each view. Those after the first count nothing. */
      readonly count: number;
      /** The vertex stream that it counts, if not 0. */
      readonly stream?: number;
    }
  | { readonly kind: "resetQueries"; readonly pool: QueryPool; readonly first: number; readonly count: number }
  | {
      readonly kind: "copyQueryResults";
      readonly pool: QueryPool;
      readonly first: number;
      readonly count: number;
      readonly target: BufferAddress;
      readonly stride: number;
      readonly resultBytes: 4 | 8;
      readonly withAvailability: boolean;
      readonly partial: boolean;
    };

/** What begins or ends a scope, or marks a place. */
export type Control =
  | { readonly kind: "beginConditional"; readonly predicate: BufferAddress; readonly inverted: boolean }
  | { readonly kind: "endConditional" }
  | { readonly kind: "beginLabel" | "insertLabel"; readonly label: string }
  | { readonly kind: "endLabel" }
  /** Calls back with everything before it done, for an `expect` between commands. */
  | { readonly kind: "checkpoint"; readonly index: number };
