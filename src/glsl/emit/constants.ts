import { floatFromBits, floatToBits } from "../../vulkan/spirv/float-bits.ts";
import type { Constant, Leaf } from "../language/tree.ts";
import { isScalar, type Numeric, partCount, partOf, type Scalar, sizeOf, type Type } from "../language/types.ts";
import type { Id } from "./module.ts";
import type { Writer } from "./writer.ts";

const single = new Float32Array(1);
const singleBits = new Uint32Array(single.buffer);

/** Towards zero, as glslang rounds. Only infinity itself stays infinite. */
function halfBits(value: number): bigint {
  const nearest = floatToBits(value, 16);
  return Math.abs(floatFromBits(nearest, 16)) > Math.abs(value) ? nearest - 1n : nearest;
}

/** A number as the operands of `OpConstant`, or of a case. */
export function literalWords(leaf: Leaf, { family, bits }: Scalar): number[] {
  if (typeof leaf === "number" && bits === 32 && !Number.isNaN(leaf)) {
    single[0] = leaf;
    return [singleBits[0]];
  }
  if (typeof leaf === "bigint" && bits <= 32) return [Number(leaf) >>> 0];
  const pattern =
    family !== "float"
      ? BigInt(leaf)
      : bits === 16
        ? halfBits(Math.fround(Number(leaf)))
        : floatToBits(Number(leaf), bits);
  const low = Number(BigInt.asUintN(32, pattern));
  return bits === 64 ? [low, Number(BigInt.asUintN(32, pattern >> 32n))] : [low];
}

/** The value whose scalars start at `start`. */
export function constantOf(writer: Writer, type: Type, value: Constant, start = 0): Id {
  const { module, types } = writer;
  if (isScalar(type)) {
    const leaf = value[start];
    types.allowArithmetic(type.scalar);
    if (typeof leaf === "boolean") return module.intern(leaf ? "ConstantTrue" : "ConstantFalse", types.id(type), []);
    return module.intern("Constant", types.id(type), literalWords(leaf, type.scalar));
  }
  const isTable = type.kind !== "numeric" && sizeOf(type) === value.length;
  const known = isTable ? writer.tables.get(value) : undefined;
  if (known?.type === type) return known.id;
  const parts: Id[] = [];
  for (let i = 0, at = start; i < partCount(type); at += sizeOf(partOf(type, i++))) {
    parts.push(constantOf(writer, partOf(type, i), value, at));
  }
  const id = module.intern("ConstantComposite", types.id(type), parts);
  if (isTable) writer.tables.set(value, { type, id });
  return id;
}

/** A number in every component. */
export function uniformConstant(writer: Writer, type: Numeric, number: number): Id {
  const { family } = type.scalar;
  const leaf = family === "float" ? number : family === "bool" ? number !== 0 : BigInt(number);
  return constantOf(writer, type, new Array(sizeOf(type)).fill(leaf));
}

/** A constant that `constant_id` names. */
export function specializationConstant({ module, types }: Writer, type: Numeric, leaf: Leaf, number: number): Id {
  types.allowArithmetic(type.scalar);
  const id =
    typeof leaf === "boolean"
      ? module.define(leaf ? "SpecConstantTrue" : "SpecConstantFalse", types.id(type), [])
      : module.define("SpecConstant", types.id(type), literalWords(leaf, type.scalar));
  module.decorate([id], "SpecId", number);
  return id;
}
