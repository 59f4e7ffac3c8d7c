import {
  type AtomicOp,
  atomic,
  type Bool,
  bool,
  choose,
  forRange,
  int,
  laneCount,
  laneIndex,
  when,
} from "../../../jit/build/mod.ts";
import type { ScalarType } from "../../shader.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { describeType, isScalar } from "../../spirv/types.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import type { MemoryPointer } from "../storage/memory-pointer.ts";
import { Cell } from "../values/cell.ts";
import { constantLeaf, fit, fromBits, isIntegral, isReal, type Leaf, select, toBits } from "../values/leaves.ts";
import { Long } from "../values/long.ts";
import type { Integer, Real } from "../values/numbers.ts";
import { numberMax, numberMin } from "./glsl-common.ts";

/** What an atomic instruction works on. A lane that is not `allowed` changes nothing, and gets zero. */
interface Target {
  readonly pointer: MemoryPointer;
  readonly type: ScalarType;
  readonly allowed: Bool;
}

function targetOf(operation: Operation): Target {
  const { pointee: type, storage } = operation.pointer(0).type;
  if (!isScalar(type) || type.bits < (type.kind === "float" ? 16 : 32)) {
    malformed(`an atomic operation on ${describeType(type)}`);
  }
  return { pointer: operation.memory(0), type, allowed: operation.invocation.mayWrite(storage) };
}

/** Works on each word by itself, so any number of threads may. A sum's low word shows whether it carries. */
function byWords({ pointer, type, allowed }: Target, op: AtomicOp, value: Leaf, comparator?: Leaf): Leaf {
  const { address, offset, inside } = pointer.locate(type.bits / 8);
  const [low, high] = toBits(type, value);
  const modify = () => {
    const before = atomic(op, address.add(offset), low, comparator && toBits(type, comparator)[0]);
    if (!high) return [before];
    const carry = op === "add" ? before.add(low).ltUnsigned(low).mask : 0;
    return [before, atomic(op, address.add(offset + 4), high.sub(carry))];
  };
  return fromBits(
    type,
    choose(inside.and(allowed), modify, () => (high ? [int(0), int(0)] : [int(0)])),
  );
}

/** Loads and stores, one lane after another. Reflection keeps a shader that does so to a buffer on one thread. */
function laneByLane({ pointer, type, allowed }: Target, change: (before: Leaf) => Leaf): Leaf {
  const result = new Cell(constantLeaf(type, 0n));
  forRange(0, laneCount(), 1, (lane) =>
    when(allowed.and(laneIndex().eq(lane)), () => {
      const [before] = pointer.load(type);
      pointer.store(type, [fit(type, change(before))], bool(true));
      result.set(before);
    }),
  );
  return result.get();
}

const integerOf = (leaf: Leaf) => (isIntegral(leaf) ? leaf : malformed("the atomic operation needs an integer"));
const realOf = (leaf: Leaf) => (isReal(leaf) ? leaf : malformed("the atomic operation needs a floating-point number"));

const given = (operation: Operation, type: ScalarType, position = 3) => operation.value(position, type)[0];

function wordwise(op: AtomicOp, operand: (operation: Operation, type: ScalarType) => Leaf = given): Handler {
  return (operation) => {
    const target = targetOf(operation);
    const value = operand(operation, target.type);
    if (op === "exchange" && target.type.bits === 16) return [laneByLane(target, () => value)];
    return [byWords(target, op, op === "exchange" ? value : integerOf(value))];
  };
}

function extreme(op: "min" | "max" | "minUnsigned" | "maxUnsigned"): Handler {
  return (operation) => {
    const target = targetOf(operation);
    const value: Integer = integerOf(given(operation, target.type));
    return [
      value instanceof Long ? laneByLane(target, (before) => integerOf(before)[op](value)) : byWords(target, op, value),
    ];
  };
}

function onReals(combine: (before: Real, value: Real) => Real): Handler {
  return (operation) => {
    const target = targetOf(operation);
    const value = realOf(given(operation, target.type));
    return [laneByLane(target, (before) => combine(realOf(before), value))];
  };
}

const unit = (sign: bigint) => (_: Operation, type: ScalarType) => constantLeaf(type, BigInt.asUintN(type.bits, sign));

/** `OpAtomicLoad` and `OpAtomicStore` are a plain load and store. */
export const ATOMICS: Handlers = {
  AtomicExchange: wordwise("exchange"),
  AtomicIIncrement: wordwise("add", unit(1n)),
  AtomicIDecrement: wordwise("add", unit(-1n)),
  AtomicIAdd: wordwise("add"),
  AtomicISub: wordwise("add", (operation, type) => integerOf(given(operation, type)).neg()),
  AtomicAnd: wordwise("and"),
  AtomicOr: wordwise("or"),
  AtomicXor: wordwise("xor"),
  AtomicSMin: extreme("min"),
  AtomicSMax: extreme("max"),
  AtomicUMin: extreme("minUnsigned"),
  AtomicUMax: extreme("maxUnsigned"),
  AtomicFAddEXT: onReals((before, value) => before.add(value)),
  AtomicFMinEXT: onReals(numberMin),
  AtomicFMaxEXT: onReals(numberMax),
  AtomicCompareExchange(operation) {
    const target = targetOf(operation);
    const [value, comparator] = [4, 5].map((position) => given(operation, target.type, position));
    if (target.type.bits === 32) return [byWords(target, "compareExchange", value, comparator)];
    return [laneByLane(target, (before) => select(integerOf(before).eq(integerOf(comparator)), value, before))];
  },
};
