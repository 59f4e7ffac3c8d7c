import { barrier, int } from "../../../jit/build/mod.ts";
import { SUBGROUP_SCOPE } from "../../../vulkan/spirv/grammar.ts";
import { hasBarriers } from "../../../vulkan/stages.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import {
  describeType,
  expectShape,
  isAddress,
  isComposite,
  leafTypes,
  partOf,
  scalarOf,
  type Type,
} from "../../spirv/types.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import { AddressPointer } from "../storage/address-pointer.ts";
import type { Pointer } from "../storage/pointer.ts";
import { resize } from "../values/convert.ts";
import { constantLeaf, type Leaf, lowWord } from "../values/leaves.ts";
import { Long, long } from "../values/long.ts";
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
  return [pointer.value];
}

function elementStride(operation: Operation): number {
  const { pointee, stride } = operation.pointer(0).type;
  return operation.memory(0).strideOf(pointee, stride);
}

function load(operation: Operation, position: number, expected: Type): Leaf[] {
  const { pointer, type } = operation.pointer(position);
  expectShape(type.pointee, expected);
  return pointer.load(type.pointee);
}

function storing(read: (operation: Operation, type: Type) => readonly Leaf[]): Handler {
  return (operation) => {
    const { invocation } = operation;
    const { pointer, type } = operation.pointer(0);
    pointer.store(type.pointee, read(operation, type.pointee), invocation.mayWrite(type.storage));
    return undefined;
  };
}

const accessChain: Handler = (operation) => chain(operation, operation.pointer(0).pointer, 1);
const loading: Handler = (operation) => load(operation, 0, operation.resultType);

function asLong(operation: Operation, position: number): Long {
  const [value] = operation.signed(position);
  return value instanceof Long ? value : new Long(lowWord(value), lowWord(value).sar(31));
}

/** In bytes, from the second pointer to the first. */
function distance(operation: Operation): Long {
  if (isAddress(operation.type(0))) return asLong(operation, 0).sub(asLong(operation, 1));
  const bytes = operation.memory(0).address.sub(operation.memory(1).address);
  return new Long(bytes, bytes.sar(31));
}

export const MEMORY: Handlers = {
  Load: loading,
  Store: storing((operation, type) => operation.value(1, type)),
  CopyMemory: storing((operation, type) => load(operation, 1, type)),
  AccessChain: accessChain,
  InBoundsAccessChain: accessChain,
  PtrAccessChain(operation) {
    const { pointer } = operation.pointer(0);
    const element = operation.index(1);
    if (element === 0) return chain(operation, pointer, 2);
    if (pointer instanceof AddressPointer) {
      return chain(operation, pointer.displace(asLong(operation, 1), elementStride(operation)), 2);
    }
    return chain(operation, operation.memory(0).displace(int(element).mul(elementStride(operation))), 2);
  },
  ArrayLength(operation) {
    const block = operation.pointer(0).type.pointee;
    const array = partOf(block, operation.literal(1)).type;
    if (block.kind !== "struct" || array.kind !== "array") malformed("only an array in a block has a length");
    const pointer = operation.memory(0).step(block, operation.literal(1));
    return [pointer.elementsLeft(pointer.strideOf(array.element, array.stride))];
  },
  PtrEqual: (operation) => [distance(operation).eq(0)],
  PtrNotEqual: (operation) => [distance(operation).eq(0).not()],
  PtrDiff: computing((operation) => [
    resize(distance(operation).div(long(elementStride(operation))), 64, scalarOf(operation.resultType).bits, true),
  ]),

  // Accesses are never reordered, and a shader that could see one half done runs on one thread.
  AtomicLoad: loading,
  AtomicStore: storing((operation, type) => operation.value(3, type)),
  MemoryBarrier: () => undefined,

  // A clock that ran would make pictures differ from run to run.
  ReadClockKHR: ({ resultType }) => leafTypes(resultType).map((leaf) => constantLeaf(scalarOf(leaf), 0n)),

  ControlBarrier(operation) {
    // The lanes of a subgroup are always in step.
    if (operation.constant(0) >= SUBGROUP_SCOPE) return undefined;
    if (!hasBarriers(operation.invocation.stage))
      malformed(`a ${operation.invocation.stage} shader cannot have a workgroup barrier`);
    barrier();
    return undefined;
  },
};
