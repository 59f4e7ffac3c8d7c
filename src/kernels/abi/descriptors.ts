import type { ViewOf } from "../../jit/build/record.ts";
import { defineRecord } from "../../jit/build/record.ts";
import type { DialectFactory } from "../../shader/translate/dialect.ts";
import type { Components } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import type { SamplerState } from "../../vulkan/state.ts";

/** One element of a binding. Zeros are a null descriptor. */
export const DescriptorRecord = defineRecord({
  /** A buffer's bytes, or an image's `LevelRecord`s, of which the last is there twice. */
  address: "int",
  size: "int",
  /** One more than the index of its `DescriptorKind`. */
  kind: "int",
  levelCount: "int",
  lastLevel: "float",
  /** A cube has six. */
  layerCount: "int",
  samples: "int",
});
export type DescriptorView = ViewOf<typeof DescriptorRecord>;

/** What one number stands for in a device address. That of 0 is all zeros. */
export const AddressRecord = defineRecord({
  /** The buffer whose addresses have the number as their high word. */
  address: "int",
  size: "int",
  /** The top-level acceleration structure whose address is the number. */
  structure: "int",
});

/** One mip level, with each number in the form that sampling needs. A texel buffer is a level of one row. */
export const LevelRecord = defineRecord({
  /** Of the view's first layer. */
  address: "int",
  /** The bytes of a row and of a slice. */
  pitch: ["int", 2],
  layerPitch: "int",
  /** The extent, as floats. */
  scale: ["float", 4],
  extent: ["int", 3],
  samplePitch: "int",
  /** A size that is a power of two makes indexing a shift. */
  padding: ["int", 4],
});
export type LevelView = ViewOf<typeof LevelRecord>;

/** What code must know about a descriptor. Addresses and sizes are read from the table instead. */
export interface DescriptorKind {
  /** Of an image's plane or a texel buffer's elements. */
  readonly format?: Format;
  readonly components?: Components;
  readonly mipmapped: boolean;
  readonly sampler?: SamplerState;
}

export interface BindingSignature {
  readonly set: number;
  readonly binding: number;
  /** In bytes from the start of the table. One record of zeros follows the binding's own. */
  readonly offset: number;
  /** For each element, an index into `kinds`. */
  readonly elements: readonly number[];
  readonly kinds: readonly DescriptorKind[];
}

/** All that a shader's code assumes about its descriptors. */
export interface DescriptorSignature {
  /** The bindings that the shader uses. */
  readonly bindings: readonly BindingSignature[];
  /** For a shader that uses device addresses: the offset of a descriptor for so many `AddressRecord`s. */
  readonly addresses?: number;
  /** For an instrumented shader: the offset of a descriptor for its `LogSourceRecord`. */
  readonly log?: number;
  readonly tableBytes: number;
  /** A multiple of 16. */
  readonly pushConstantBytes: number;
  /** Whether storage buffers and images can change while the shader runs. */
  readonly writesMemory: boolean;
  /** Those that any stage may use, such as that of ray queries. The shader's own code decides which it needs. */
  readonly dialects: readonly DialectFactory[];
  /** Equal for signatures of one shader that give the same code. */
  readonly key: string;
}
