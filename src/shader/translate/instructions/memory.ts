import { type AtomicOp, atomic, barrier, choose, type Int, int } from "../../../jit/build/mod.ts";
import { SUBGROUP_SCOPE } from "../../../vulkan/spirv/grammar.ts";
import { hasBarriers } from "../../../vulkan/stages.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { describeType, expectShape, isComposite, isScalar, partOf, scalarOf, type Type } from "../../spirv/types.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import { MemoryPointer } from "../storage/memory-pointer.ts";
import type { Pointer } from "../storage/pointer.ts";
import { resize } from "../values/convert.ts";
import { fromBits, type Leaf, toBits } from "../values/leaves.ts";
import { computing } from "./componentwise.ts";

/** Follows the indices from the operand `first` on. */
function chain(operation: Operation, base: Pointer, first: number): Leaf[] {
  const { type: baseType } = operation.pointer(0);
  let pointer = base;
  let type = baseType.pointee;
  for (let i = first; i < operation.operands.length; i++) {
    if (!isComposite(type)) malformed(`${describeType(type)} has no parts to index`);
    const index = type.kind === "struct" ? operation.constant(i) : operation.index(i);
    const part: Type = type.kind === "struct" ? partOf(type, Number(index)).type : type.element;
    pointer = pointer.step(type, index);
    type = part;
  }
  expectShape(operation.resultType, { ...baseType, pointee: type });
  return [pointer];
}

function inMemory(operation: Operation, position: number): MemoryPointer {
  const { pointer } = operation.pointer(position);
  return pointer instanceof MemoryPointer
    ? pointer
    : malformed("the pointer must be into a buffer or workgroup memory");
}

function elementStride(operation: Operation): number {
  const { pointee, stride } = operation.pointer(0).type;
  return inMemory(operation, 0).strideOf(pointee, stride);
}

function load(operation: Operation, position: number, expected: Type): Leaf[] {
  const { pointer, type } = operation.pointer(position);
  expectShape(type.pointee, expected);
  return pointer.load(type.pointee);
}

function storing(read: (operation: Operation, type: Type) => readonly Leaf[]): Handler {
  return (operation) => {
    const { invocation } = operation;
    if (invocation.variables.isTable(operation.literal(0))) return undefined;
    const { pointer, type } = operation.pointer(0);
    pointer.store(type.pointee, read(operation, type.pointee), invocation.mayWrite(type.storage));
    return undefined;
  };
}

/** `operands` gives the value, and any comparator, from a way to read the bits of an operand. */
function modifying(op: AtomicOp, operands = (bits: (position: number) => Int) => [bits(3)]): Handler {
  return (operation) => {
    const { pointee, storage } = operation.pointer(0).type;
    if (!isScalar(pointee) || pointee.bits !== 32) malformed(`an atomic operation on ${describeType(pointee)}`);
    const [value, comparator] = operands((position) => toBits(pointee, operation.value(position, pointee)[0])[0]);
    const { address, offset, inside } = inMemory(operation, 0).locate(4);
    const before = choose(
      inside.and(operation.invocation.mayWrite(storage)),
      () => [atomic(op, address.add(offset), value, comparator)],
      () => [int(0)],
    );
    return [fromBits(pointee, before)];
  };
}

const accessChain: Handler = (operation) => chain(operation, operation.pointer(0).pointer, 1);
const loading: Handler = (operation) => load(operation, 0, operation.resultType);
const distance = (operation: Operation) => inMemory(operation, 0).address.sub(inMemory(operation, 1).address);

export const MEMORY: Handlers = {
  Load: loading,
  Store: storing((operation, type) => operation.value(1, type)),
  CopyMemory: storing((operation, type) => load(operation, 1, type)),
  AccessChain: accessChain,
  InBoundsAccessChain: accessChain,
  PtrAccessChain(operation) {
    const element = operation.index(1);
    if (element === 0) return chain(operation, operation.pointer(0).pointer, 2);
    return chain(operation, inMemory(operation, 0).displace(int(element).mul(elementStride(operation))), 2);
  },
  ArrayLength(operation) {
    const block = operation.pointer(0).type.pointee;
    const array = partOf(block, operation.literal(1)).type;
    if (block.kind !== "struct" || array.kind !== "array") malformed("only an array in a block has a length");
    const pointer = inMemory(operation, 0).step(block, operation.literal(1));
    return [pointer.elementsLeft(pointer.strideOf(array.element, array.stride))];
  },
  PtrEqual: (operation) => [distance(operation).eq(0)],
  PtrNotEqual: (operation) => [distance(operation).ne(0)],
  PtrDiff: computing((operation) => [
    resize(distance(operation).div(elementStride(operation)), 32, scalarOf(operation.resultType).bits, true),
  ]),

  // Accesses are never reordered, and an aligned word is read and written whole, so these need nothing more.
  AtomicLoad: loading,
  AtomicStore: storing((operation, type) => operation.value(3, type)),
  MemoryBarrier: () => undefined,

  AtomicExchange: modifying("exchange"),
  AtomicCompareExchange: modifying("compareExchange", (bits) => [bits(4), bits(5)]),
  AtomicIIncrement: modifying("add", () => [int(1)]),
  AtomicIDecrement: modifying("add", () => [int(-1)]),
  AtomicIAdd: modifying("add"),
  AtomicISub: modifying("add", (bits) => [bits(3).neg()]),
  AtomicSMin: modifying("min"),
  AtomicSMax: modifying("max"),
  AtomicUMin: modifying("minUnsigned"),
  AtomicUMax: modifying("maxUnsigned"),
  AtomicAnd: modifying("and"),
  AtomicOr: modifying("or"),
  AtomicXor: modifying("xor"),

  ControlBarrier(operation) {
    // The lanes of a subgroup are always in step.
    if (operation.constant(0) >= SUBGROUP_SCOPE) return undefined;
    if (!hasBarriers(operation.invocation.stage))
      malformed(`a ${operation.invocation.stage} shader cannot have a workgroup barrier`);
    barrier();
    return undefined;
  },
};
