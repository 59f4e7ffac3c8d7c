import { constantValue, type Value } from "./nodes.ts";
import { bitsToFloat, floatToBits, OPERATIONS, type PureOp } from "./operations.ts";

/** Makes an instruction, or finds that it need not. */
export type Emit = (op: PureOp, args: readonly Value[], immediate?: number) => Value;

const ONE = floatToBits(1);

/** The right operand that leaves the left as it is. Vulkan lets the sign of a zero sum go. */
const IDENTITIES: Partial<Record<PureOp, number>> = {
  fadd: 0,
  fsub: 0,
  fmul: ONE,
  fdiv: ONE,
  add: 0,
  sub: 0,
  mul: 1,
  div: 1,
  divUnsigned: 1,
  and: -1,
  or: 0,
  xor: 0,
  andNot: 0,
  shl: 0,
  shr: 0,
  sar: 0,
  both: -1,
  either: 0,
  differ: 0,
  without: 0,
  maxUnsigned: 0,
  minUnsigned: -1,
  add16: 0,
  sub16: 0,
};

/** The right operand that is the result whatever the left is. */
const ABSORBERS: Partial<Record<PureOp, number>> = {
  mul: 0,
  and: 0,
  or: -1,
  both: 0,
  either: -1,
  minUnsigned: 0,
};

const IDEMPOTENT: ReadonlySet<PureOp> = new Set(["and", "or", "both", "either", "min", "max", "fmin", "fmax"]);
const ASSOCIATIVE: ReadonlySet<PureOp> = new Set(["add", "mul", "and", "or", "xor"]);

const isPowerOfTwo = (bits: number) => bits !== 0 && (bits & (bits - 1)) === 0;
const log2 = (power: number) => constantValue(31 - Math.clz32(power));

export function sameValue(a: Value, b: Value): boolean {
  return a === b || (a.constant !== undefined && a.constant === b.constant);
}

/** Puts a constant last, and otherwise the older value first, so that equal expressions look equal. */
export function canonicalOrder(op: PureOp, args: readonly Value[]): readonly Value[] {
  if (!OPERATIONS[op].commutative) return args;
  const [a, b] = args;
  return b.constant === undefined && (a.constant !== undefined || a.id > b.id) ? [b, a] : args;
}

/** A simpler value that is equal to the operation's, if there is one. Operands are in canonical order. */
export function fold(op: PureOp, args: readonly Value[], emit: Emit): Value | undefined {
  const { lane, gives, staysUnfolded } = OPERATIONS[op];
  const [a, b] = args;
  if (op === "select") return foldSelect(args, emit);
  if (lane && !staysUnfolded && args.every((arg) => arg.op === "constant")) {
    return constantValue(
      lane(
        args.map(({ immediate }) => immediate),
        0,
      ),
      gives === "bool",
    );
  }
  if (op === "signBits" && a.op === "constant") return constantValue(a.immediate < 0 ? 0b1111 : 0);
  if (op === "not" && a.op === "not") return a.args[0];
  if (op === "both" && b.op === "not") return emit("without", [a, b.args[0]]);
  if (op === "both" && a.op === "not" && b.constant === undefined) return emit("without", [b, a.args[0]]);
  if (op === "signBits" && a.op === "maskOf" && a.args[0].op === "lt" && a.args[0].args[1].constant === 0) {
    return emit("signBits", [a.args[0].args[0]]);
  }
  if (op === "signBits" && a.op === "maskOf" && a.args[0].op === "not") {
    return emit("xor", [emit("signBits", [emit("maskOf", a.args[0].args)]), constantValue(0b1111)]);
  }
  if (args.length !== 2) return undefined;
  if (sameValue(a, b) && (IDEMPOTENT.has(op) || (op === "shuffle" && a.constant !== undefined))) return a;
  return b.constant === undefined ? undefined : foldConstantOperand(op, a, b, emit);
}

function foldSelect([condition, a, b]: readonly Value[], emit: Emit): Value | undefined {
  if (condition.constant !== undefined) return condition.constant ? a : b;
  if (sameValue(a, b)) return a;
  if (condition.op === "not") return emit("select", [condition.args[0], b, a]);
  if (a.isBool) {
    if (a.constant !== undefined) return a.constant ? emit("either", [condition, b]) : emit("without", [b, condition]);
    if (b.constant === 0) return emit("both", [condition, a]);
    if (b.constant === -1) return emit("either", [emit("not", [condition]), a]);
    return undefined;
  }
  // A general select is three instructions on x64.
  if (b.constant === 0) return emit("and", [a, emit("maskOf", [condition])]);
  if (a.constant === 0) return emit("andNot", [b, emit("maskOf", [condition])]);
  return undefined;
}

function foldConstantOperand(op: PureOp, a: Value, b: Value, emit: Emit): Value | undefined {
  const bits = b.immediate;
  if (IDENTITIES[op] === bits) return a;
  if (ABSORBERS[op] === bits) return b;
  if (ASSOCIATIVE.has(op) && a.op === op && a.args[1].constant !== undefined) {
    return emit(op, [a.args[0], emit(op, [a.args[1], b])]);
  }
  switch (op) {
    case "sub":
      return emit("add", [a, constantValue(-bits)]);
    case "mul":
      return isPowerOfTwo(bits) ? emit("shl", [a, log2(bits)]) : undefined;
    case "divUnsigned":
      return divideUnsigned(a, bits >>> 0, emit);
    case "div":
      return bits > 0 ? divideSigned(a, b, emit) : undefined;
    case "fdiv":
    case "fdivLoose": {
      const inverse = Math.fround(1 / bitsToFloat(bits));
      // Half an ULP is never less than 2⁻²⁵, so an error up to that cannot move an exact quotient.
      const error = inverse * bitsToFloat(bits) - 1;
      const isClose = op === "fdiv" ? error === 0 : error > -(2 ** -25) && error <= 2 ** -25;
      return isClose && Math.abs(inverse) >= 2 ** -126
        ? emit("fmul", [a, constantValue(floatToBits(inverse))])
        : undefined;
    }
    case "ltUnsigned":
      return bits === 0 ? constantValue(0, true) : undefined;
    default:
      return undefined;
  }
}

/** SIMD has no integer division, so a constant divisor becomes a product (Granlund and Montgomery, 1994). */
function divideUnsigned(a: Value, divisor: number, emit: Emit): Value {
  if (isPowerOfTwo(divisor)) return emit("shr", [a, log2(divisor)]);
  const width = 32 - Math.clz32(divisor - 1);
  const multiplier = (((1n << BigInt(width)) - BigInt(divisor)) << 32n) / BigInt(divisor) + 1n;
  const high = emit("mulHighUnsigned", [a, constantValue(Number(multiplier))]);
  const halfRest = emit("shr", [emit("sub", [a, high]), constantValue(1)]);
  return emit("shr", [emit("add", [high, halfRest]), constantValue(width - 1)]);
}

function divideSigned(a: Value, divisor: Value, emit: Emit): Value {
  const sign = emit("sar", [a, constantValue(31)]);
  const magnitude = emit("divUnsigned", [emit("abs", [a]), divisor]);
  return emit("sub", [emit("xor", [magnitude, sign]), sign]);
}

export function resultIsBool(op: PureOp, args: readonly Value[]): boolean {
  const { gives } = OPERATIONS[op];
  return gives === "either" ? args[args.length - 1].isBool : gives === "bool";
}
