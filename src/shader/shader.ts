import type { Span } from "../base/diagnostic.ts";
import type { Stage } from "../vulkan/stages.ts";
import type { Triple } from "../vulkan/state.ts";

export type { Stage };

export interface ScalarType {
  readonly kind: "float" | "sint" | "uint" | "bool";
  readonly bits: number;
  /** Whether the 64 bits are a buffer reference. */
  readonly isAddress?: boolean;
}

/** How a type lies in a uniform, storage or push-constant block. Offsets and strides are in bytes. */
export type BlockType =
  | ScalarType
  | { readonly kind: "vector"; readonly scalar: ScalarType; readonly length: number }
  | {
      readonly kind: "matrix";
      readonly scalar: ScalarType;
      readonly columns: number;
      readonly rows: number;
      readonly stride: number;
      readonly rowMajor: boolean;
    }
  /** A runtime array has no length. */
  | { readonly kind: "array"; readonly element: BlockType; readonly length?: number; readonly stride: number }
  | BlockStruct;

export interface BlockStruct {
  readonly kind: "struct";
  readonly name: string;
  readonly members: readonly { readonly name: string; readonly offset: number; readonly type: BlockType }[];
}

/** What a variable takes of one location. Matrices, arrays, structs and wide 64-bit vectors have an entry for each. */
export interface InterfaceSlot {
  readonly name: string;
  readonly location: number;
  /** The first 32-bit component taken, and how many: a 64-bit number takes two. */
  readonly component: number;
  readonly components: number;
  readonly scalar: ScalarType;
  readonly interpolation: "smooth" | "flat" | "noperspective";
  /** 1 for the second source of dual-source blending. */
  readonly index: number;
  /** Between the tessellation shaders: there is one for the whole patch. */
  readonly perPatch?: boolean;
  /** Whether the entry point's code refers to the variable. */
  readonly used: boolean;
}

export type DescriptorType =
  | "uniform_buffer"
  | "storage_buffer"
  | "uniform_texel_buffer"
  | "storage_texel_buffer"
  | "sampler"
  | "sampled_image"
  | "combined_image_sampler"
  | "storage_image"
  | "input_attachment"
  | "acceleration_structure";

/** An image as a shader declares it. */
export interface ImageType {
  readonly dimension: "1d" | "2d" | "3d" | "cube" | "buffer" | "subpass";
  readonly arrayed: boolean;
  readonly multisampled: boolean;
  readonly sampledType: "float" | "sint" | "uint";
  /** Whether it is a rectangle, which is sampled at coordinates in texels. */
  readonly inTexels?: boolean;
  /** Whether its integers have 64 bits. */
  readonly wide?: boolean;
  /** The short name of the Vulkan format that a storage image declares. */
  readonly format?: string;
}

/** A binding as a shader declares it. */
export interface DescriptorSlot {
  readonly name: string;
  readonly set: number;
  readonly binding: number;
  readonly type: DescriptorType;
  /** 1 unless it is an array; 0 for a runtime array. */
  readonly count: number;
  readonly block?: BlockStruct;
  readonly image?: ImageType;
  readonly inputAttachmentIndex?: number;
  /** Whether the entry point's code refers to the variable. Only then must something be bound. */
  readonly used: boolean;
}

/** A descriptor that an instruction takes: its slot's index among the shader's, and its element if that is a constant. */
export interface DescriptorUse {
  readonly slot: number;
  readonly element?: number;
}

/** One way in which a shader samples, reads or writes an image or a texel buffer. */
export interface ImageUse {
  readonly image: DescriptorUse;
  readonly sampler?: DescriptorUse;
  /** Without the `Op`. */
  readonly instruction: string;
  /** The components of its offsets in texels, if it has any; none if they are known only when it runs. */
  readonly offsets?: readonly number[];
  /** How many it writes. */
  readonly components?: number;
}

/** One 32-bit word that transform feedback captures. */
export interface CapturedWord {
  readonly stream: number;
  readonly buffer: number;
  readonly stride: number;
  readonly offset: number;
  readonly from:
    | { readonly location: number; readonly component: number }
    | { readonly builtIn: string; readonly index: number };
}

export type ShaderFeature =
  | "bufferDeviceAddress"
  | `shader${"Buffer" | "Shared" | "Image"}Int64Atomics`
  | `shader${"Buffer" | "Shared"}Float${16 | 32 | 64}Atomic${"s" | "Add" | "MinMax"}`
  | `shaderImageFloat32Atomic${"s" | "Add" | "MinMax"}`;

/** What an entry point needs and gives. Of inputs and outputs that are arrays by vertex or primitive, it has one element. */
export interface Reflection {
  readonly inputs: readonly InterfaceSlot[];
  readonly outputs: readonly InterfaceSlot[];
  /** The built-ins that the code refers to, by SPIR-V name, each with its number of words. */
  readonly builtInInputs: ReadonlyMap<string, number>;
  readonly builtInOutputs: ReadonlyMap<string, number>;
  readonly descriptors: readonly DescriptorSlot[];
  readonly imageUses: readonly ImageUse[];
  /** Those of `interpolateAtOffset` that are constants, in pixels. */
  readonly interpolationOffsets: readonly (readonly number[])[];
  readonly pushConstants?: BlockStruct;
  /** What its buffer references point at. */
  readonly referencedBlocks: readonly BlockStruct[];
  readonly captures: readonly CapturedWord[];
  readonly specializationConstants: readonly {
    readonly id: number;
    readonly name: string;
    readonly scalar: ScalarType;
  }[];
  readonly workgroupSize: Triple;
  readonly workgroupBytes: number;
  /** The operands of each execution mode, by SPIR-V name. */
  readonly modes: ReadonlyMap<string, readonly number[]>;
  readonly earlyFragmentTests: boolean;
  /** It reads `SampleId`, `SamplePosition` or an input decorated `Sample`. */
  readonly perSample: boolean;
  /** It can tell which samples of its pixel are covered: it reads `SampleMask`, or an input at the centroid. */
  readonly readsCoverage: boolean;
  /** It can kill, terminate or demote an invocation. */
  readonly discards: boolean;
  /** A discarded invocation goes on as a helper, since a neighbour may yet take a derivative. */
  readonly keepsHelpers: boolean;
  /** It stores to a buffer or an image, atomically or not. */
  readonly writesMemory: boolean;
  /** The order of its atomics on buffers or images can show: it uses what one returns, rounds, exchanges, or mixes kinds. */
  readonly orderSensitive: boolean;
  /** The order in which its invocations reach `shared` memory may show. */
  readonly sharesInOrder: boolean;
  /** It has a workgroup control barrier. */
  readonly synchronizes: boolean;
  readonly usesSubgroups: boolean;
  /** It can reach buffers or acceleration structures by their addresses. */
  readonly usesAddresses: boolean;
  /** The features that it needs, among those that a scene can turn off. */
  readonly features: readonly ShaderFeature[];
}

/** One entry point of a SPIR-V module, with its specialization constants settled. */
export interface Shader {
  readonly name: string;
  readonly stage: Stage;
  readonly entryPoint: string;
  readonly words: Uint32Array;
  /** By constant ID. */
  readonly specialization: ReadonlyMap<number, number>;
  readonly reflection: Reflection;
  /** Equal for shaders that give the same code, in any process. */
  readonly key: string;
  /** Where the scene declares it. */
  readonly at?: Span;
  /** Absent unless it was compiled with positions. */
  readonly origin?: ShaderOrigin;
  /** `Instrument`s, whose whole type only the translator knows. */
  readonly instruments?: readonly { readonly key: string }[];
}

/** Finds the user's text behind a module. */
export interface ShaderOrigin {
  /** For a position that the module states. Both numbers count from 1. */
  ofLine?(file: string, line: number, column: number): Span | undefined;
  /** For the instruction at an offset in words, where the module states none. */
  ofOffset?(offset: number): Span | undefined;
  /** What assembly calls each id. */
  readonly names?: ReadonlyMap<number, string>;
}
