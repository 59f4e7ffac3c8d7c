import type { Op } from "../../ir/operations.ts";
import { shuffledLanes } from "../../ir/shuffle.ts";
import type { ScalarOp } from "../../passes/forms.ts";
import type { I32, V128 } from "./binary/code.ts";
import { f32x4, f64x2, i8x16, i16x8, i32, i32x4, i64x2, select, v128 } from "./binary/instructions.ts";
import type { Dialect } from "./dialect.ts";
import type { Constant } from "./globals.ts";

type Table<T> = Partial<Record<Op, T>>;

// Operands are variables or constants, so naming one twice repeats no work.
const pick = (less: (a: I32, b: I32) => I32, smaller: boolean) => (a: I32, b: I32) =>
  select(smaller ? less(a, b) : less(b, a), a, b);

/** In a scalar register a boolean is 0 or 1. */
const SCALAR: Table<(...args: I32[]) => I32> & Record<ScalarOp, unknown> = {
  add: i32.add,
  sub: i32.sub,
  mul: i32.mul,
  div: i32.divS,
  divUnsigned: i32.divU,
  and: i32.and,
  or: i32.or,
  xor: i32.xor,
  andNot: (a, b) => i32.and(a, i32.xor(b, i32.const(-1))),
  shl: i32.shl,
  shr: i32.shrU,
  sar: i32.shrS,
  min: pick(i32.ltS, true),
  max: pick(i32.ltS, false),
  minUnsigned: pick(i32.ltU, true),
  maxUnsigned: pick(i32.ltU, false),
  countOnes: i32.popcnt,
  leadingZeros: i32.clz,
  trailingZeros: i32.ctz,
  eq: i32.eq,
  lt: i32.ltS,
  ltUnsigned: i32.ltU,
  both: i32.and,
  either: i32.or,
  differ: i32.xor,
  without: (a, b) => i32.and(a, i32.eqz(b)),
  not: i32.eqz,
  maskOf: (a) => i32.sub(i32.const(0), a),
  select,
};

export function scalarOperation(op: Op, args: readonly I32[]): I32 {
  const operation = SCALAR[op];
  if (!operation) throw new Error(`${op} has no scalar form`);
  return operation(...args);
}

const highWords = (low: typeof i64x2.extmulLowS, high: typeof low) => (a: V128, b: V128) =>
  i32x4.shuffle(low(a, b), high(a, b), [1, 3, 5, 7]);

/** What is missing here is computed lane by lane, from `SCALAR`. */
const VECTOR: Table<(...args: V128[]) => V128> = {
  fadd: f32x4.add,
  fsub: f32x4.sub,
  fmul: f32x4.mul,
  fdiv: f32x4.div,
  fdivLoose: f32x4.div,
  fmin: f32x4.pmin,
  fmax: f32x4.pmax,
  fsqrt: f32x4.sqrt,
  ffloor: f32x4.floor,
  fceil: f32x4.ceil,
  ftrunc: f32x4.trunc,
  fnearest: f32x4.nearest,
  feq: f32x4.eq,
  fne: f32x4.ne,
  flt: f32x4.lt,
  fle: f32x4.le,
  signedToFloat: f32x4.convertS,
  unsignedToFloat: f32x4.convertU,
  floatToSigned: i32x4.truncSatS,
  floatToUnsigned: i32x4.truncSatU,
  add: i32x4.add,
  sub: i32x4.sub,
  mul: i32x4.mul,
  mulHigh: highWords(i64x2.extmulLowS, i64x2.extmulHighS),
  mulHighUnsigned: highWords(i64x2.extmulLowU, i64x2.extmulHighU),
  and: v128.and,
  or: v128.or,
  xor: v128.xor,
  andNot: v128.andNot,
  min: i32x4.minS,
  max: i32x4.maxS,
  minUnsigned: i32x4.minU,
  maxUnsigned: i32x4.maxU,
  abs: i32x4.abs,
  countOnes: (a) => i32x4.extaddPairwiseU(i16x8.extaddPairwiseU(i8x16.popcnt(a))),
  eq: i32x4.eq,
  lt: i32x4.ltS,
  ltUnsigned: i32x4.ltU,
  both: v128.and,
  either: v128.or,
  differ: v128.xor,
  without: v128.andNot,
  not: v128.not,
  select: v128.bitselect,
  pickBytes: i8x16.swizzle,
  add16: i16x8.add,
  sub16: i16x8.sub,
  subSaturate16: i16x8.subSatU,
  min16: i16x8.minU,
  max16: i16x8.maxU,
  dot16: i32x4.dot,
  addSaturate8: i8x16.addSatU,
  sub8: i8x16.sub,
  subSaturate8: i8x16.subSatU,
  min8: i8x16.minU,
  eq8: i8x16.eq,
};

/** These shift all lanes by one count. */
const SHIFTS: Table<(a: V128, count: I32) => V128> = {
  shl: i32x4.shl,
  shr: i32x4.shrU,
  sar: i32x4.shrS,
  shr16: i16x8.shrU,
};

const DOUBLE: Table<(...args: V128[]) => V128> = {
  dadd: f64x2.add,
  dsub: f64x2.sub,
  dmul: f64x2.mul,
  ddiv: f64x2.div,
  dsqrt: f64x2.sqrt,
  dfloor: f64x2.floor,
  dceil: f64x2.ceil,
  dtrunc: f64x2.trunc,
  dnearest: f64x2.nearest,
  deq: f64x2.eq,
  dlt: f64x2.lt,
  dle: f64x2.le,
  doubleToFloat: f32x4.demote,
  floatToDouble: f64x2.promote,
};

/** Works on two lanes at a time, and picks one word of each result. Undefined if the operation is not on doubles. */
function doubleOperation(op: Op, args: readonly V128[], word: number): V128 | undefined {
  const operation = DOUBLE[op];
  if (!operation) return undefined;
  const half = (lane: number) => {
    if (op === "floatToDouble") return operation(i32x4.shuffle(args[0], args[0], [lane, lane + 1, 0, 0]));
    const join = (i: number) => i32x4.shuffle(args[i], args[i + 1], [lane, lane + 4, lane + 1, lane + 5]);
    return args.length === 2 ? operation(join(0)) : operation(join(0), join(2));
  };
  return i32x4.shuffle(half(0), half(2), op === "doubleToFloat" ? [0, 1, 4, 5] : [word, word + 2, word + 4, word + 6]);
}

/** A variable or a constant. As a scalar, a boolean is 0 or 1. */
export interface Operand {
  readonly isScalar: boolean;
  /** Code that gives its value, and that repeats no work. */
  read(): I32 & V128;
  /** Of a scalar that is one. */
  readonly constant?: number;
}

export function vectorOperation(
  op: Op,
  args: readonly Operand[],
  immediate: number,
  dialect: Dialect,
  constant: Constant,
): V128 {
  const operands = args.map(({ read }) => read());
  const [a, b] = operands;
  if (op === "shuffle") return dialect.shuffle(a, b, shuffledLanes(immediate), constant);
  const shift = SHIFTS[op];
  if (shift && args[1].isScalar) {
    const count = args[1].constant;
    return (count === undefined ? undefined : dialect.shiftByConstant(op, a, count & 31, constant)) ?? shift(a, b);
  }
  const lane = (i: number) =>
    scalarOperation(
      op,
      operands.map((vector) => i32x4.extractLane(vector, i)),
    );
  return (
    VECTOR[op]?.(...operands) ??
    doubleOperation(op, operands, immediate) ??
    [1, 2, 3].reduce((vector, i) => i32x4.replaceLane(vector, i, lane(i)), i32x4.splat(lane(0)))
  );
}
