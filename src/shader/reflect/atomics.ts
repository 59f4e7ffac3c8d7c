import type { ShaderFeature } from "../shader.ts";
import type { Instruction } from "../spirv/instructions.ts";
import type { SpirvModule } from "../spirv/module.ts";
import { malformed } from "../spirv/spirv-errors.ts";
import { scalarOf } from "../spirv/types.ts";
import type { Usage } from "./usage.ts";

/** An atomic instruction, with the memory and the number that it works on. */
function atomicsAmong(module: SpirvModule, instructions: readonly Instruction[]) {
  return instructions.flatMap(({ name, id, operands }) => {
    if (!name.startsWith("Atomic")) return [];
    const type = module.typeOf(operands[0]);
    if (type.kind !== "pointer") malformed(`Op${name} needs a pointer`);
    return { name, id, storage: type.storage, ...scalarOf(type.pointee) };
  });
}

/** Atomics of one kind commute, and those of different kinds do not. Adding and subtracting are one kind. */
export function atomicKinds(module: SpirvModule, instructions: readonly Instruction[]): string[] {
  return atomicsAmong(module, instructions).map(
    ({ name, bits }) => `${name.startsWith("AtomicI") ? "sum" : name} ${bits}`,
  );
}

/**
 * Even where atomics commute, their order shows in what they return, and in how floats are rounded. Those that compare
 * 64 bits are counted too, since they are made of plain loads and stores.
 */
export function isOrderSensitive(module: SpirvModule, accesses: readonly Instruction[], usage: Usage): boolean {
  return (
    new Set(atomicKinds(module, accesses)).size > 1 ||
    atomicsAmong(module, accesses).some(
      ({ name, id, bits }) =>
        /Exchange|Store|^AtomicF/.test(name) || usage.ids.has(id) || (bits === 64 && /Min|Max/.test(name)),
    )
  );
}

/** The features that a shader's atomics on other than 32-bit integers need. */
export function atomicFeatures(module: SpirvModule, { instructions }: Usage): ShaderFeature[] {
  const features = atomicsAmong(module, instructions).flatMap(({ name, storage, kind, bits }): ShaderFeature[] => {
    const memory = storage === "Image" ? "Image" : storage.includes("Workgroup") ? "Shared" : "Buffer";
    if (kind !== "float") return bits === 64 ? [`shader${memory}Int64Atomics`] : [];
    const operation = name === "AtomicFAddEXT" ? "Add" : name.startsWith("AtomicF") ? "MinMax" : "s";
    if (memory === "Image") return [`shaderImageFloat32Atomic${operation}`];
    return [`shader${memory}Float${bits === 16 || bits === 64 ? bits : 32}Atomic${operation}`];
  });
  return [...new Set(features)];
}
