import type { Bool, Float, Int } from "../jit/build/mod.ts";
import type { DescriptorSlot, InterfaceSlot } from "./shader.ts";

/** Bytes that a shader may touch. A null descriptor has size 0. */
export interface MemoryRange {
  readonly address: Int;
  /** Below 2³². */
  readonly size: Int;
  /** Nothing writes to it while the shader runs, so `loadConstant` is right. */
  readonly constant: boolean;
  /** For an array under `shadowsArrays`: its size, and so the way from each of its words to the spare one. */
  readonly shadow?: number;
}

/** One element of a binding. An index past the array's end acts as a null descriptor. */
export interface DescriptorRef {
  readonly slot: DescriptorSlot;
  readonly element: Int;
}

/** Where in the pixel an `interpolateAt…` function looks. */
export type InterpolationPoint =
  "center" | "centroid" | "ownSample" | { readonly sample: Int } | { readonly offset: readonly [Float, Float] };

/** Where a sample's level comes from: the quad's derivatives, the shader, or the shader's own gradients. */
export type LevelOfDetail =
  | { readonly kind: "implicit"; readonly bias?: Float }
  | { readonly kind: "explicit"; readonly lod: Float }
  | { readonly kind: "gradients"; readonly dx: readonly Float[]; readonly dy: readonly Float[] };

/** A look-up through a sampler. */
export interface SampleRequest {
  readonly image: DescriptorRef;
  /** The same as `image` for a combined image sampler. */
  readonly sampler: DescriptorRef;
  /** Already projected; the array layer is last. */
  readonly coordinates: readonly Float[];
  readonly lod: LevelOfDetail;
  readonly minLod?: Float;
  readonly offset?: readonly Int[];
  /** For a depth comparison, whose result is the first component. */
  readonly reference?: Float;
  /** Gathers this component of the four texels; `offsets` moves each by itself. */
  readonly gather?: { readonly component: number; readonly offsets?: readonly (readonly Int[])[] };
}

/** One texel, by its integer coordinates. */
export interface TexelRequest {
  readonly image: DescriptorRef;
  /** With any offset added; the array layer is last. For an input attachment, the pixel. */
  readonly coordinates: readonly Int[];
  readonly lod?: Int;
  readonly sample?: Int;
}

/** Texels are the bits of four components, of the image's sampled type. Everything is bounded by the view. */
export interface ImageOperations {
  sample(request: SampleRequest): readonly Int[];
  /** The mip level that would be used, and the level of detail before clamping. */
  queryLod(request: SampleRequest): readonly [Float, Float];
  /** For sampled and storage images, texel buffers and input attachments alike. */
  read(request: TexelRequest): readonly Int[];
  write(request: TexelRequest, texel: readonly Int[]): void;
  /** For an atomic, and for every access to a 64-bit texel. */
  locate(request: TexelRequest): { readonly address: Int; readonly inBounds: Bool };
  /** Like `locate`, for a texel of any format. */
  place(request: TexelRequest): { readonly address: Int; readonly inBounds: Bool };
  /** Each size in bytes that the image's texels can have, and the lanes in which they do. */
  texelSizes(image: DescriptorRef): readonly (readonly [bytes: number, lanes: Bool])[];
  /** As `OpImageQuerySize` gives it: the layer count is last. */
  size(image: DescriptorRef, lod?: Int): readonly Int[];
  levels(image: DescriptorRef): Int;
  samples(image: DescriptorRef): Int;
}

/** What a shader shares with every other stage. */
export interface ResourceEnvironment {
  buffer(descriptor: DescriptorRef): MemoryRange;
  /** The buffer whose device addresses have this high word. The range is empty if there is none. */
  addressedBuffer(number: Int): MemoryRange;
  /** The memory of the top-level acceleration structure that has this device address, or 0. */
  addressedStructure(address: Int): Int;
  pushConstants(): MemoryRange;
  readonly images: ImageOperations;
  /** For an instrumented shader: the uniform address of its command's `LogSourceRecord`. */
  logSource(): Int;
  /**
   * Reserves bytes for each invocation, and gives each lane their address. Those of a quad follow one another, and hold
   * whatever was there before.
   */
  privateMemory(bytes: number): Int;
}

/**
 * What a kernel offers the shader inside it. Each method writes code at the place of the call, so the translator
 * calls it where the value is needed, as often as it likes: equal pure code is shared.
 */
export interface ShaderEnvironment extends ResourceEnvironment {
  /**
   * The 32-bit word `component` (0 to 3) of a location. A 16-bit number is given widened to 32 bits, a 64-bit one as
   * two words, low first. `at` comes from the variable's decoration or from an `interpolateAt…` function.
   */
  input(slot: InterfaceSlot, component: number, at: InterpolationPoint): Int;
  /**
   * Word `index` of a built-in input, by SPIR-V name; a boolean is 0 or 1. `HelperInvocation` is as it was at the
   * start. The subgroup built-ins, other than `SubgroupId` and `NumSubgroups`, are the translator's own.
   */
  builtIn(name: string, index: number): Int;
  /** The address of the workgroup's `workgroupBytes`, zeroed. Only in stages with workgroups. */
  workgroupMemory?(): Int;

  /** Whether an array in private memory is followed by as much again, for an instrument. */
  readonly shadowsArrays?: boolean;

  /** Lanes that run only for their neighbours' derivatives, and must have no side effects. Fragment only. */
  isHelper?(): Bool;
}

/** What a shader leaves behind. Outputs that nobody asks for are never computed; unwritten ones are zero. */
export interface ShaderResult {
  /** In the same words as `input`. Undefined if the shader declares no such output. */
  output(location: number, component: number, index?: number): Int | undefined;
  builtIn(name: string, index: number): Int | undefined;
  /** Killed, terminated or demoted. */
  readonly discarded: Bool;
  /** The operations that each lane ran, where they are counted. */
  readonly cost?: Int;
}
