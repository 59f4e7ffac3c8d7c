const scratch = new DataView(new ArrayBuffer(4));

export const CANONICAL_NAN = 0x7fc00000;

export function floatToBits(value: number): number {
  if (Number.isNaN(value)) return CANONICAL_NAN;
  scratch.setFloat32(0, value);
  return scratch.getInt32(0);
}

export function bitsToFloat(bits: number): number {
  scratch.setInt32(0, bits);
  return scratch.getFloat32(0);
}

/** An operation whose result depends on its operands alone, lane by lane unless it says otherwise. */
export interface PureOperation {
  /** On the operands' bits. Absent where folding would not pay. */
  readonly fold?: (a: number, b: number) => number;
  readonly commutative?: boolean;
  readonly givesBool?: boolean;
}

type Binary<T> = (a: number, b: number) => T;

// Rounding a double's sum, product, quotient or root to single gives the single-precision result exactly.
const real = (compute: Binary<number>): PureOperation => ({
  fold: (a, b) => floatToBits(compute(bitsToFloat(a), bitsToFloat(b))),
});
const integer = (fold: Binary<number>): PureOperation => ({ fold });
const test = (holds: Binary<boolean>): PureOperation => ({ fold: (a, b) => (holds(a, b) ? -1 : 0), givesBool: true });
const realTest = (holds: Binary<boolean>) => test((a, b) => holds(bitsToFloat(a), bitsToFloat(b)));
const commutative = (operation: PureOperation): PureOperation => ({ ...operation, commutative: true });
const saturate = (low: number, high: number) => integer((a) => Math.min(Math.max(bitsToFloat(a), low), high));
const unfolded: PureOperation = {};
const unfoldedTest: PureOperation = { givesBool: true };

/** Every value is 32 bits a lane. A boolean is all ones or all zeros. */
export const PURE_OPERATIONS = {
  fadd: commutative(real((a, b) => a + b)),
  fsub: real((a, b) => a - b),
  fmul: commutative(real((a, b) => a * b)),
  fdiv: real((a, b) => a / b),
  /** A division that may be a last bit off, as a shader's may. */
  fdivLoose: real((a, b) => a / b),
  // Unlike Math.min and Math.max, these give the first operand if either is NaN.
  fmin: real((a, b) => [a, b][Number(b < a)]),
  fmax: real((a, b) => [a, b][Number(a < b)]),
  fsqrt: real(Math.sqrt),
  ffloor: real(Math.floor),
  fceil: real(Math.ceil),
  ftrunc: real(Math.trunc),
  fnearest: unfolded,
  /** Gone after `simplify`, which can see whether the operand was computed or only copied. */
  canonical: integer((a) => a),
  feq: commutative(realTest((a, b) => a === b)),
  fne: commutative(realTest((a, b) => a !== b)),
  flt: realTest((a, b) => a < b),
  fle: realTest((a, b) => a <= b),
  signedToFloat: integer(floatToBits),
  unsignedToFloat: integer((a) => floatToBits(a >>> 0)),
  floatToSigned: saturate(-0x80000000, 0x7fffffff),
  floatToUnsigned: saturate(0, 0xffffffff),

  add: commutative(integer((a, b) => a + b)),
  sub: integer((a, b) => a - b),
  mul: commutative(integer(Math.imul)),
  mulHigh: unfolded,
  mulHighUnsigned: unfolded,
  /** The divisor must not make these trap. */
  div: integer((a, b) => a / b),
  divUnsigned: integer((a, b) => (a >>> 0) / (b >>> 0)),
  and: commutative(integer((a, b) => a & b)),
  or: commutative(integer((a, b) => a | b)),
  xor: commutative(integer((a, b) => a ^ b)),
  andNot: integer((a, b) => a & ~b),
  shl: integer((a, b) => a << b),
  shr: integer((a, b) => a >>> b),
  sar: integer((a, b) => a >> b),
  min: commutative(integer(Math.min)),
  max: commutative(integer(Math.max)),
  minUnsigned: commutative(integer((a, b) => Math.min(a >>> 0, b >>> 0))),
  maxUnsigned: commutative(integer((a, b) => Math.max(a >>> 0, b >>> 0))),
  abs: integer(Math.abs),
  countOnes: unfolded,
  leadingZeros: integer(Math.clz32),
  trailingZeros: unfolded,
  eq: commutative(test((a, b) => a === b)),
  lt: test((a, b) => a < b),
  ltUnsigned: test((a, b) => a >>> 0 < b >>> 0),

  both: commutative(test((a, b) => (a & b) !== 0)),
  either: commutative(test((a, b) => (a | b) !== 0)),
  differ: commutative(test((a, b) => a !== b)),
  /** The first and not the second. */
  without: test((a, b) => (a & ~b) !== 0),
  not: test((a) => a === 0),
  /** Its operand, which is seldom true. */
  rare: test((a) => a !== 0),
  maskOf: integer((a) => a),
  select: unfolded,
  /** Stands in for a shuffle that turns out to have nothing to move. */
  same: unfolded,
  /** Its operand, which a subroutine has computed. */
  computed: unfolded,

  // A lane as two 16-bit halves, or as four bytes.
  add16: unfolded,
  sub16: unfolded,
  subSaturate16: unfolded,
  shr16: unfolded,
  min16: unfolded,
  max16: unfolded,
  dot16: unfolded,
  addSaturate8: unfolded,

  // A double is two operands, low word first. The immediate picks the word of the result.
  dadd: unfolded,
  dsub: unfolded,
  dmul: unfolded,
  ddiv: unfolded,
  dsqrt: unfolded,
  dfloor: unfolded,
  dceil: unfolded,
  dtrunc: unfolded,
  dnearest: unfolded,
  deq: unfoldedTest,
  dlt: unfoldedTest,
  dle: unfoldedTest,
  floatToDouble: unfolded,
  doubleToFloat: unfolded,

  // Across the four lanes of a quad.
  /** The immediate holds four 3-bit lane numbers, into the first operand and then the second. */
  shuffle: unfolded,
  pickBytes: unfolded,
  signBits: integer((a) => (a < 0 ? 15 : 0)),
  /** Four constant operands, one a lane. */
  perLane: unfolded,
  quadIndex: unfolded,
  parameter: unfolded,
} satisfies Record<string, PureOperation>;

export type PureOp = keyof typeof PURE_OPERATIONS;

/** The immediate is a byte offset. */
export type LoadOp = "load8" | "load16" | "load32" | "loadQuad" | "loadPairsLow" | "loadPairsHigh";
export type StoreOp = "store8" | "store16" | "store32" | "storeQuad";

export const ATOMIC_OPS = [
  "add",
  "and",
  "or",
  "xor",
  "exchange",
  "compareExchange",
  "min",
  "max",
  "minUnsigned",
  "maxUnsigned",
] as const;
export type AtomicOp = (typeof ATOMIC_OPS)[number];

/** Operations that change something, and so stay even if nothing uses their result. */
export type EffectOp =
  StoreOp | "atomic" | "atomicOnce" | "call" | "callIndirect" | "barrier" | "fill" | "copy" | "clock" | "handOver";

export type Op = PureOp | LoadOp | EffectOp | "constant" | "phi" | "read" | "active" | "ifActive" | "any" | "takeOver";

export function isPureOp(op: Op): op is PureOp {
  return op in PURE_OPERATIONS;
}
