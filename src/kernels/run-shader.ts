import { UnsupportedError } from "../base/errors.ts";
import type { Int } from "../jit/build/mod.ts";
import { int } from "../jit/build/mod.ts";
import type { ResourceEnvironment, ShaderEnvironment, ShaderResult } from "../shader/environment.ts";
import type { Shader } from "../shader/shader.ts";
import type { Dialect } from "../shader/translate/dialect.ts";
import { translate } from "../shader/translate/translate.ts";
import { AddressRecord, DescriptorRecord, type DescriptorSignature } from "./abi/descriptors.ts";
import { DescriptorReader } from "./image/descriptor-reader.ts";
import { imageOperations } from "./image/image-operations.ts";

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
  const addressed = (number: Int) => {
    const { address, size } = DescriptorRecord.constantAt(table, signature.addresses);
    const index = number.ltUnsigned(size.get()).select(number, int(0));
    return AddressRecord.constantAt(address.get().add(index.mul(AddressRecord.bytes)));
  };
  return {
    addressedBuffer(number) {
      const { address, size } = addressed(number);
      return { address: address.get(), size: size.get(), constant: !signature.writesMemory };
    },
    addressedStructure: (address) => addressed(address).structure.get(),
    buffer(descriptor) {
      const { address, size } = descriptors.record(descriptor);
      const constant = descriptor.slot.type === "uniform_buffer" || !signature.writesMemory;
      return { address: address.get(), size: size.get(), constant };
    },
    pushConstants: () => ({ address: pushConstants, size: int(signature.pushConstantBytes), constant: true }),
    logSource: () => DescriptorRecord.constantAt(table, signature.log).address.get(),
    images: imageOperations(descriptors),
    privateMemory,
  };
}

/** A stage's built-in inputs by SPIR-V name, each a function from the word's number to its code. */
export type BuiltIns = Readonly<Record<string, (index: number) => Int>>;

/** There is one device, and a stage that is not told of a view has the first. */
const ALWAYS_ZERO = ["ViewIndex", "DeviceIndex"];

export function builtInFrom(builtIns: BuiltIns, name: string, index: number): Int {
  if (Object.hasOwn(builtIns, name)) return builtIns[name](index);
  if (ALWAYS_ZERO.includes(name)) return int(0);
  throw new UnsupportedError(`the built-in ${name} is not available in this stage`);
}

/** A shader, with what its code may assume. */
export interface BoundShader {
  readonly shader: Shader;
  readonly signature: DescriptorSignature;
}

/** Writes a shader's code, in the dialects of the scene's extensions and in that of its stage. */
export function runShader(
  { shader, signature }: BoundShader,
  environment: ShaderEnvironment,
  own?: Dialect,
): ShaderResult {
  return translate(shader, environment, own ? [() => own, ...signature.dialects] : signature.dialects);
}
