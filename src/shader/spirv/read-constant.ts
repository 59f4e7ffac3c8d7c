import { InputError } from "../../base/errors.ts";
import { floatToBits } from "../../vulkan/spirv/float-bits.ts";
import type { ScalarType } from "../shader.ts";
import type { Instruction } from "./instructions.ts";
import type { Constant, SpirvModule } from "./module.ts";
import { specConstantOp } from "./spec-constant-op.ts";
import { checkLimit, malformed, unsupported } from "./spirv-errors.ts";
import { describeType, expectShape, isComposite, isScalar, leafCount, MAX_LEAVES, partCount, partOf } from "./types.ts";

/** Reads an `OpConstant…`, `OpSpecConstant…` or `OpUndef`, giving a specialization constant its final value. */
export function readConstant(
  module: SpirvModule,
  instruction: Instruction,
  values: ReadonlyMap<number, number>,
): Constant {
  const { name, id, operands } = instruction;
  const type = module.type(instruction.type);
  checkLimit("the number of scalars in one constant", leafCount(type), MAX_LEAVES);
  if (name === "ConstantNull" || name === "Undef") return { type, bits: new Array(leafCount(type)).fill(0n) };
  if (name === "SpecConstantOp") {
    const bits = specConstantOp(module, type, operands);
    return bits.length === leafCount(type) ? { type, bits } : malformed(`%${id} is not of its operation's type`);
  }
  if (name.includes("Composite")) {
    const repeats = name.endsWith("ReplicateEXT") && isComposite(type) && leafCount(type) > 0;
    const parts = repeats ? Array.from({ length: partCount(type) }, () => operands[0]) : operands;
    if (!isComposite(type) || parts.length !== partCount(type)) malformed(`%${id} has the wrong number of parts`);
    const bits = parts.flatMap((operand, i) => {
      const part = module.constant(operand);
      expectShape(part.type, partOf(type, i).type);
      return part.bits;
    });
    return { type, bits };
  }
  if (name === "ConstantSampler") unsupported("OpConstantSampler");
  if (!isScalar(type) || (type.kind === "bool") === name.endsWith("Constant")) {
    malformed(`Op${name} cannot make ${describeType(type)}`);
  }
  const constantId = name.startsWith("Spec") ? module.annotations.decorationsOf(id).get("SpecId") : undefined;
  if (constantId !== undefined) {
    module.specializationConstants.push({ id: constantId, name: module.annotations.nameOf(id), scalar: type });
    const value = values.get(constantId);
    if (value !== undefined) return { type, bits: [specialize(constantId, value, type)] };
  }
  if (type.kind === "bool") return { type, bits: [name.endsWith("True") ? 1n : 0n] };
  if (operands.length !== Math.ceil(type.bits / 32)) malformed(`the constant %${id} has the wrong number of words`);
  return { type, bits: [BigInt.asUintN(type.bits, BigInt(operands[0]) | (BigInt(operands[1] ?? 0) << 32n))] };
}

function specialize(constantId: number, value: number, type: ScalarType): bigint {
  if (type.kind === "bool") return value === 0 ? 0n : 1n;
  if (type.kind === "float") return floatToBits(value, type.bits);
  // Vulkan passes bytes, so either reading of the sign is allowed.
  if (!Number.isInteger(value) || value < -(1n << BigInt(type.bits - 1)) || value >= 1n << BigInt(type.bits)) {
    throw new InputError(
      `specialization constant ${constantId} is a ${describeType(type)}, which cannot hold ${value}`,
    );
  }
  return BigInt.asUintN(type.bits, BigInt(value));
}
