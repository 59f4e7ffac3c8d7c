import type { Origin, ShaderResources } from "../commands/command-buffer.ts";
import type { DescriptorSignature } from "../kernels/abi/descriptors.ts";
import type { Shader } from "../shader/shader.ts";
import { describeDescriptors, writeDescriptorTable } from "./descriptor-table.ts";
import type { Linker } from "./linker.ts";

/** What one stage of a draw or a dispatch reads, beside its vertices. */
export interface ShaderInputs {
  readonly signature: DescriptorSignature;
  /** Addresses; 0 where the shader has none. */
  readonly descriptors: number;
  readonly pushConstants: number;
}

/** Puts what one stage's shaders read into memory. Commands mostly leave it as it was, and then nothing is written. */
export class ShaderInputWriter {
  readonly #linker: Linker;
  #shader?: Shader;
  #resources?: ShaderResources;
  #inputs?: ShaderInputs;

  constructor(linker: Linker) {
    this.#linker = linker;
  }

  /** Gives the same object as the last time, if nothing has changed. */
  write(shader: Shader, resources: Origin & ShaderResources): ShaderInputs {
    // The table of an instrumented shader names its command.
    const last = this.#shader === shader && !shader.instruments ? this.#inputs : undefined;
    const kept = this.#resources?.descriptors === resources.descriptors ? last : undefined;
    const signature = kept?.signature ?? describeDescriptors(shader, resources.descriptors, this.#linker.dialects);
    const logSource = shader.instruments && this.#linker.openLog(resources, [shader]);
    const descriptors =
      kept?.descriptors ?? writeDescriptorTable(this.#linker, signature, resources.descriptors, logSource);
    const pushConstants =
      last && this.#resources?.pushConstants === resources.pushConstants
        ? last.pushConstants
        : this.#writeBytes(resources.pushConstants, signature.pushConstantBytes);
    this.#shader = shader;
    this.#resources = resources;
    this.#inputs = kept?.pushConstants === pushConstants ? kept : { signature, descriptors, pushConstants };
    return this.#inputs;
  }

  #writeBytes(bytes: Uint8Array, size: number): number {
    if (size === 0) return 0;
    const { heap } = this.#linker;
    const address = heap.allocate(size, 16);
    heap.bytes.set(bytes.length > size ? bytes.subarray(0, size) : bytes, address);
    return address;
  }
}
