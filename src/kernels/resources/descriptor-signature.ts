import type { Format } from "../../vulkan/formats.ts";
import type { SamplerState } from "../../vulkan/state.ts";

/** What code must know about a descriptor. Addresses and sizes are read from the table instead. */
export interface DescriptorKind {
  /** Of an image's plane or a texel buffer's elements. */
  readonly format?: Format;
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
  readonly tableBytes: number;
  /** A multiple of 16. */
  readonly pushConstantBytes: number;
  /** Whether storage buffers and images can change while the shader runs. */
  readonly writesMemory: boolean;
  /** Equal for signatures of one shader that give the same code. */
  readonly key: string;
}
