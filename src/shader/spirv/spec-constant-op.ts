import { floatFromBits, floatToBits } from "../../vulkan/spirv/float-bits.ts";
import { enumerantName } from "../../vulkan/spirv/grammar.ts";
import type { SpirvModule } from "./module.ts";
import { malformed } from "./spirv-errors.ts";
import { expectShape, leafCount, nestedPart, scalarOf, type Type } from "./types.ts";

type Operation = (a: bigint, b: bigint, bits: number) => bigint | boolean;

const signed =
  (operation: Operation): Operation =>
  (a, b, bits) =>
    operation(BigInt.asIntN(bits, a), BigInt.asIntN(bits, b), bits);
const shift = (count: bigint, bits: number) => count & BigInt(bits - 1);

// Division by zero and long shifts give what they give at run time.
const divide: Operation = (a, b) => (b === 0n ? a : a / b);
const remainder = (a: bigint, b: bigint) => (b === 0n ? 0n : a % b);

const OPERATIONS: Readonly<Record<string, Operation>> = {
  UConvert: (a) => a,
  SConvert: signed((a) => a),
  SNegate: (a) => -a,
  Not: (a) => ~a,
  IAdd: (a, b) => a + b,
  ISub: (a, b) => a - b,
  IMul: (a, b) => a * b,
  UDiv: divide,
  SDiv: signed(divide),
  UMod: remainder,
  SRem: signed(remainder),
  SMod: signed((a, b) => remainder(remainder(a, b) + b, b)),
  ShiftLeftLogical: (a, b, bits) => a << shift(b, bits),
  ShiftRightLogical: (a, b, bits) => a >> shift(b, bits),
  ShiftRightArithmetic: (a, b, bits) => BigInt.asIntN(bits, a) >> shift(b, bits),
  BitwiseOr: (a, b) => a | b,
  BitwiseXor: (a, b) => a ^ b,
  BitwiseAnd: (a, b) => a & b,
  LogicalOr: (a, b) => a | b,
  LogicalAnd: (a, b) => a & b,
  LogicalNot: (a) => !a,
  LogicalEqual: (a, b) => a === b,
  LogicalNotEqual: (a, b) => a !== b,
  IEqual: (a, b) => a === b,
  INotEqual: (a, b) => a !== b,
  ULessThan: (a, b) => a < b,
  SLessThan: signed((a, b) => a < b),
  UGreaterThan: (a, b) => a > b,
  SGreaterThan: signed((a, b) => a > b),
  ULessThanEqual: (a, b) => a <= b,
  SLessThanEqual: signed((a, b) => a <= b),
  UGreaterThanEqual: (a, b) => a >= b,
  SGreaterThanEqual: signed((a, b) => a >= b),
};

/** Evaluates `OpSpecConstantOp`. Types depend on it, so it cannot wait for the translator. */
export function specConstantOp(module: SpirvModule, type: Type, words: readonly number[]): readonly bigint[] {
  const [opcode, ...operands] = words;
  const name = enumerantName("Op", opcode);
  const operand = (i: number) => module.constant(operands[i] ?? malformed(`OpSpecConstantOp ${name} lacks operands`));
  const first = operand(0);
  switch (name) {
    case "CompositeExtract": {
      const part = nestedPart(first.type, operands.slice(1));
      expectShape(part.type, type);
      return first.bits.slice(part.before, part.before + leafCount(type));
    }
    case "CompositeInsert": {
      const part = nestedPart(type, operands.slice(2));
      expectShape(first.type, part.type);
      expectShape(operand(1).type, type);
      return operand(1).bits.map((bits, i) => first.bits[i - part.before] ?? bits);
    }
    case "VectorShuffle": {
      const both = [first, operand(1)].flatMap((vector) => {
        expectShape(scalarOf(vector.type), scalarOf(type));
        return vector.bits;
      });
      return operands.slice(2).map((index) => both[index] ?? 0n);
    }
    case "Select":
      for (const choice of [1, 2]) expectShape(operand(choice).type, type);
      return operand(1).bits.map((bits, i) => ((first.bits[i] ?? first.bits[0]) ? bits : operand(2).bits[i]));
  }
  const from = scalarOf(first.type);
  const to = scalarOf(type);
  if (from.kind === "float" && to.kind === "float" && (name === "FConvert" || name === "QuantizeToF16")) {
    const values = first.bits.map((bits) => floatFromBits(bits, from.bits));
    return values.map((value) => floatToBits(name === "FConvert" ? value : quantize(value), to.bits));
  }
  const operation = OPERATIONS[name] ?? malformed(`a shader cannot use Op${name} in OpSpecConstantOp`);
  const second = operands.length > 1 ? operand(1).bits : [];
  return first.bits.map((a, i) => BigInt.asUintN(to.bits, BigInt(operation(a, second[i] ?? 0n, from.bits))));
}

function quantize(value: number): number {
  const half = floatFromBits(floatToBits(value, 16), 16);
  return Math.abs(half) < 1 / (1 << 14) ? half * 0 : half;
}
