import { constantValue, type Value } from "../ir/nodes.ts";
import { bitsToFloat, floatToBits, type LoadOp, type PureOp, type StoreOp } from "../ir/operations.ts";
import { compute, instruction } from "./trace.ts";

export type FloatLike = Float | number;
export type IntLike = Int | number;
export type BoolLike = Bool | boolean;
export type Lane = Float | Int | Bool;

export const float = (x: FloatLike): Float => (typeof x === "number" ? new Float(constantValue(floatToBits(x))) : x);
export const int = (x: IntLike): Int => (typeof x === "number" ? new Int(constantValue(x)) : x);
export const bool = (x: BoolLike): Bool => (typeof x === "boolean" ? new Bool(constantValue(x ? -1 : 0, true)) : x);

const nodes = (operands: readonly Lane[]) => operands.map(({ node }) => node);
export const floatOp = (op: PureOp, ...operands: Lane[]): Float => new Float(compute(op, nodes(operands)));
export const intOp = (op: PureOp, ...operands: Lane[]): Int => new Int(compute(op, nodes(operands)));
export const boolOp = (op: PureOp, ...operands: Lane[]): Bool => new Bool(compute(op, nodes(operands)));

/** Wraps another node in the same class as `model`. */
export function like<T extends Lane>(model: T, node: Value): T {
  return new (model.constructor as new (node: Value) => T)(node);
}

/** Adding this to a float of magnitude below 2²² leaves the nearest integer in its low bits. */
const ROUNDING_BIAS = 12582912;

/** A 32-bit float in each lane. */
export class Float {
  declare readonly type: "float";
  readonly node: Value;
  constructor(node: Value) {
    this.node = node;
  }

  get constant(): number | undefined {
    return this.node.constant === undefined ? undefined : bitsToFloat(this.node.immediate);
  }
  /** The same bits, at no cost. A computed NaN's differ between machines: see `canonical`. */
  get bits(): Int {
    return new Int(this.node);
  }

  add(b: FloatLike): Float {
    return floatOp("fadd", this, float(b));
  }
  sub(b: FloatLike): Float {
    return floatOp("fsub", this, float(b));
  }
  mul(b: FloatLike): Float {
    return floatOp("fmul", this, float(b));
  }
  div(b: FloatLike): Float {
    return floatOp("fdiv", this, float(b));
  }
  /** Faster by some constants, and then up to 1.5 ULP off. A quotient that a float can hold is still exact. */
  divLoosely(b: FloatLike): Float {
    return floatOp("fdivLoose", this, float(b));
  }
  neg(): Float {
    return this.bits.xor(1 << 31).asFloat;
  }
  abs(): Float {
    return this.bits.and(0x7fffffff).asFloat;
  }
  sqrt(): Float {
    return floatOp("fsqrt", this);
  }
  /** If either is NaN, `min` and `max` give `this`. */
  min(b: FloatLike): Float {
    return floatOp("fmin", this, float(b));
  }
  max(b: FloatLike): Float {
    return floatOp("fmax", this, float(b));
  }
  /** NaN gives `low`. */
  clamp(low: FloatLike, high: FloatLike): Float {
    return float(low).max(this).min(high);
  }
  floor(): Float {
    return floatOp("ffloor", this);
  }
  ceil(): Float {
    return floatOp("fceil", this);
  }
  trunc(): Float {
    return floatOp("ftrunc", this);
  }
  /** Ties go to even. */
  round(): Float {
    return floatOp("fnearest", this);
  }

  eq(b: FloatLike): Bool {
    return boolOp("feq", this, float(b));
  }
  /** The only comparison that holds for NaN. */
  ne(b: FloatLike): Bool {
    return boolOp("fne", this, float(b));
  }
  lt(b: FloatLike): Bool {
    return boolOp("flt", this, float(b));
  }
  le(b: FloatLike): Bool {
    return boolOp("fle", this, float(b));
  }
  gt(b: FloatLike): Bool {
    return float(b).lt(this);
  }
  ge(b: FloatLike): Bool {
    return float(b).le(this);
  }

  /** Truncates and saturates; NaN gives 0. About seven instructions on x64. */
  toInt(): Int {
    return intOp("floatToSigned", this);
  }
  toUnsigned(): Int {
    return intOp("floatToUnsigned", this);
  }
  /** The nearest integer in two instructions, for magnitudes below 2²². */
  roundToInt(): Int {
    return this.roundToLowBits().sub(floatToBits(ROUNDING_BIAS));
  }
  /** Like `roundToInt` in one instruction, but only the low 22 bits are the integer's. */
  roundToLowBits(): Int {
    return this.add(ROUNDING_BIAS).bits;
  }
  /** Gives every computed NaN the same bits. One that was only copied keeps its own. */
  canonical(): Float {
    return floatOp("canonical", this);
  }
}

/** A 32-bit integer in each lane. Methods take it as signed unless they say otherwise; arithmetic wraps. */
export class Int {
  declare readonly type: "int";
  readonly node: Value;
  constructor(node: Value) {
    this.node = node;
  }

  get constant(): number | undefined {
    return this.node.constant;
  }
  /** The same bits, at no cost. */
  get asFloat(): Float {
    return new Float(this.node);
  }

  /** As an address. memory.ts and record.ts build on these two. */
  load(op: LoadOp, offset: number, mobility: "pure" | "pinned"): Int {
    return new Int(instruction(op, [this.node], offset, mobility));
  }
  store(op: StoreOp, value: IntLike | Float, offset: number): void {
    instruction(op, [this.node, (typeof value === "number" ? int(value) : value).node], offset, "effect");
  }

  /** One lane's value for its whole quad. */
  lane(lane: number): Int {
    return new Int(compute("shuffle", [this.node, this.node], lane * 0o1111));
  }

  add(b: IntLike): Int {
    return intOp("add", this, int(b));
  }
  sub(b: IntLike): Int {
    return intOp("sub", this, int(b));
  }
  mul(b: IntLike): Int {
    return intOp("mul", this, int(b));
  }
  mulHigh(b: IntLike): Int {
    return intOp("mulHigh", this, int(b));
  }
  mulHighUnsigned(b: IntLike): Int {
    return intOp("mulHighUnsigned", this, int(b));
  }
  /** Truncates. A division by zero, or one that overflows, divides by 1 instead. */
  div(b: IntLike): Int {
    const overflows = int(b)
      .eq(-1)
      .and(this.eq(1 << 31));
    return intOp("div", this, int(b).eq(0).or(overflows).select(int(1), int(b)));
  }
  divUnsigned(b: IntLike): Int {
    return intOp("divUnsigned", this, int(b).maxUnsigned(1));
  }
  /** Has the sign of `this`. */
  rem(b: IntLike): Int {
    return this.sub(this.div(b).mul(b));
  }
  remUnsigned(b: IntLike): Int {
    return this.sub(this.divUnsigned(b).mul(b));
  }
  neg(): Int {
    return int(0).sub(this);
  }
  abs(): Int {
    return intOp("abs", this);
  }
  min(b: IntLike): Int {
    return intOp("min", this, int(b));
  }
  max(b: IntLike): Int {
    return intOp("max", this, int(b));
  }
  minUnsigned(b: IntLike): Int {
    return intOp("minUnsigned", this, int(b));
  }
  maxUnsigned(b: IntLike): Int {
    return intOp("maxUnsigned", this, int(b));
  }
  clamp(low: IntLike, high: IntLike): Int {
    return this.max(low).min(high);
  }

  and(b: IntLike): Int {
    return intOp("and", this, int(b));
  }
  or(b: IntLike): Int {
    return intOp("or", this, int(b));
  }
  xor(b: IntLike): Int {
    return intOp("xor", this, int(b));
  }
  andNot(b: IntLike): Int {
    return intOp("andNot", this, int(b));
  }
  not(): Int {
    return this.xor(-1);
  }
  /** Shift counts are taken modulo 32. One that differs between lanes is slow. */
  shl(count: IntLike): Int {
    return intOp("shl", this, int(count));
  }
  /** Shifts zeros in. */
  shr(count: IntLike): Int {
    return intOp("shr", this, int(count));
  }
  /** Shifts the sign in. */
  sar(count: IntLike): Int {
    return intOp("sar", this, int(count));
  }
  countOnes(): Int {
    return intOp("countOnes", this);
  }
  leadingZeros(): Int {
    return intOp("leadingZeros", this);
  }
  trailingZeros(): Int {
    return intOp("trailingZeros", this);
  }

  eq(b: IntLike): Bool {
    return boolOp("eq", this, int(b));
  }
  ne(b: IntLike): Bool {
    return this.eq(b).not();
  }
  lt(b: IntLike): Bool {
    return boolOp("lt", this, int(b));
  }
  gt(b: IntLike): Bool {
    return int(b).lt(this);
  }
  le(b: IntLike): Bool {
    return this.gt(b).not();
  }
  ge(b: IntLike): Bool {
    return this.lt(b).not();
  }
  ltUnsigned(b: IntLike): Bool {
    return boolOp("ltUnsigned", this, int(b));
  }
  gtUnsigned(b: IntLike): Bool {
    return int(b).ltUnsigned(this);
  }
  geUnsigned(b: IntLike): Bool {
    return this.ltUnsigned(b).not();
  }

  toFloat(): Float {
    return floatOp("signedToFloat", this);
  }
  /** Several times the cost of `toFloat`. */
  unsignedToFloat(): Float {
    return floatOp("unsignedToFloat", this);
  }
}

/** A truth value in each lane. */
export class Bool {
  declare readonly type: "bool";
  readonly node: Value;
  constructor(node: Value) {
    this.node = node;
  }

  get constant(): boolean | undefined {
    return this.node.constant === undefined ? undefined : this.node.immediate !== 0;
  }
  /** All ones or all zeros, at no cost. */
  get mask(): Int {
    return intOp("maskOf", this);
  }

  and(b: BoolLike): Bool {
    return boolOp("both", this, bool(b));
  }
  or(b: BoolLike): Bool {
    return boolOp("either", this, bool(b));
  }
  xor(b: BoolLike): Bool {
    return boolOp("differ", this, bool(b));
  }
  not(): Bool {
    return boolOp("not", this);
  }
  select<T extends Lane>(ifTrue: T, ifFalse: T): T {
    return like(ifTrue, compute("select", nodes([this, ifTrue, ifFalse])));
  }
}
