import { type Int, int } from "../../jit/build/mod.ts";
import type { ResourceEnvironment } from "../../shader/environment.ts";
import { RAY_KERNELS } from "../extensions.ts";
import { imageOperations } from "../image/image-operations.ts";
import { DescriptorReader } from "./descriptor-reader.ts";
import type { DescriptorSignature } from "./descriptor-signature.ts";

export interface ResourceSources {
  readonly signature: DescriptorSignature;
  /** This and `pushConstants` are uniform addresses. */
  readonly table: Int;
  readonly pushConstants: Int;
  readonly privateMemory: ResourceEnvironment["privateMemory"];
}

/** Gives a shader its buffers, images and push constants. */
export function resourceEnvironment(sources: ResourceSources): ResourceEnvironment {
  const { signature, table, pushConstants, privateMemory } = sources;
  const descriptors = new DescriptorReader(signature, table);
  return {
    buffer(descriptor) {
      const { address, size } = descriptors.record(descriptor);
      const constant = descriptor.slot.type === "uniform_buffer" || !signature.writesMemory;
      return { address: address.get(), size: size.get(), constant };
    },
    pushConstants: () => ({ address: pushConstants, size: int(signature.pushConstantBytes), constant: true }),
    images: imageOperations(descriptors),
    privateMemory,
    rayQueries: (count) => RAY_KERNELS.loaded.rayQueries(privateMemory, count),
  };
}
