// Every operation of the IR, with its types and its meaning. Targets implement these; nothing is defined by a target.

const scratch = new DataView(new ArrayBuffer(8));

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

function toDouble(low: number, high: number): number {
  scratch.setInt32(0, high);
  scratch.setInt32(4, low);
  return scratch.getFloat64(0);
}

function wordOfDouble(value: number, word: number): number {
  scratch.setFloat64(0, value);
  return scratch.getInt32(word === 0 ? 4 : 0);
}

/** A lane has 32 bits. A `bool` has all of them set or none; `either` stands for one type throughout an instruction. */
export type Type = "word" | "bool" | "either";

/** The result's bits in one lane, from the operands' bits in that lane. Both are signed, and the result may overflow. */
type LaneMeaning = (operands: readonly number[], immediate: number) => number;

/** The same for an operation that sees all four lanes of a quad. */
type QuadMeaning = (operands: readonly (readonly number[])[], lane: number, immediate: number) => number;

export interface Operation {
  readonly takes: readonly Type[];
  /** Absent if there is no result. */
  readonly gives?: Type;
  readonly lane?: LaneMeaning;
  readonly quad?: QuadMeaning;
  readonly commutative?: boolean;
  /** Which NaN it gives is up to the processor. See `canonical`. */
  readonly makesNaN?: boolean;
  /** Never folded: `fdivLoose` may round otherwise by a constant, so pictures rest on which values are constants. */
  readonly staysUnfolded?: boolean;
  /** It changes something, and so stays even if nothing uses its result. */
  readonly isEffect?: boolean;
  /** In flat code it may have one more operand: the lanes that take part. */
  readonly isMasked?: boolean;
}

type Compute<T> = (a: number, b: number) => T;

const all = (type: Type, count: number): Type[] => Array(count).fill(type);
const commutative = (operation: Operation): Operation => ({ ...operation, commutative: true });
const unfolded = (operation: Operation): Operation => ({ ...operation, staysUnfolded: true });

const integer = (compute: Compute<number>): Operation => ({
  takes: all("word", compute.length),
  gives: "word",
  lane: ([a, b]) => compute(a, b),
});
const test = (holds: Compute<boolean>, of: Type = "word"): Operation => ({
  takes: all(of, holds.length),
  gives: "bool",
  lane: ([a, b]) => (holds(a, b) ? -1 : 0),
});
// Rounding a double's sum, product, quotient or root to single gives the single-precision result exactly.
const real = (compute: Compute<number>): Operation => ({
  ...integer(compute),
  lane: ([a, b]) => floatToBits(compute(bitsToFloat(a), bitsToFloat(b))),
  makesNaN: true,
});
const realTest = (holds: Compute<boolean>) => test((a, b) => holds(bitsToFloat(a), bitsToFloat(b)));
const saturated = (low: number, high: number) => integer((a) => Math.min(Math.max(bitsToFloat(a), low), high));
const highWord = (a: number, b: number) => Number((BigInt(a) * BigInt(b)) >> 32n);
const identity = (type: Type): Operation => ({ takes: [type], gives: type, lane: ([a]) => a });

function nearestEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 ? 2 * Math.round(value / 2) : rounded;
}

/** Works on each unsigned field of so many bits by itself. */
const packed = (bits: number, compute: Compute<number>): Operation =>
  unfolded(
    integer((a, b) => {
      const mask = 2 ** bits - 1;
      let word = 0;
      for (let at = 0; at < 32; at += bits) word |= (compute((a >>> at) & mask, (b >>> at) & mask) & mask) << at;
      return word;
    }),
  );

const double = (compute: Compute<number>): Operation => ({
  takes: all("word", 2 * compute.length),
  gives: "word",
  lane: ([a, b, c, d], word) => wordOfDouble(compute(toDouble(a, b), toDouble(c, d)), word),
  staysUnfolded: true,
});
const doubleTest = (holds: Compute<boolean>): Operation => ({
  takes: all("word", 4),
  gives: "bool",
  lane: ([a, b, c, d]) => (holds(toDouble(a, b), toDouble(c, d)) ? -1 : 0),
  staysUnfolded: true,
});

const acrossQuad = (operands: number, quad: QuadMeaning): Operation => ({
  takes: all("word", operands),
  gives: "word",
  quad,
});

/** Their results depend on their operands alone, so they may be shared, moved, and run in lanes that are not active. */
const PURE_OPERATIONS = {
  fadd: commutative(real((a, b) => a + b)),
  fsub: real((a, b) => a - b),
  fmul: commutative(real((a, b) => a * b)),
  fdiv: real((a, b) => a / b),
  /** By a constant it may become a product, and be a last bit off, as a shader's division may. */
  fdivLoose: real((a, b) => a / b),
  // Unlike Math.min and Math.max, these give the first operand if either is NaN, or if both are zeros.
  fmin: integer((a, b) => (bitsToFloat(b) < bitsToFloat(a) ? b : a)),
  fmax: integer((a, b) => (bitsToFloat(a) < bitsToFloat(b) ? b : a)),
  fsqrt: real(Math.sqrt),
  ffloor: real(Math.floor),
  fceil: real(Math.ceil),
  ftrunc: real(Math.trunc),
  fnearest: unfolded(real(nearestEven)),
  /** Makes a NaN the canonical one if arithmetic may have made it. `simplify`, which can see that, replaces it. */
  canonical: identity("word"),
  feq: commutative(realTest((a, b) => a === b)),
  fne: commutative(realTest((a, b) => a !== b)),
  flt: realTest((a, b) => a < b),
  fle: realTest((a, b) => a <= b),
  signedToFloat: integer(floatToBits),
  unsignedToFloat: integer((a) => floatToBits(a >>> 0)),
  // These truncate, and give 0 for NaN.
  floatToSigned: saturated(-0x80000000, 0x7fffffff),
  floatToUnsigned: saturated(0, 0xffffffff),

  add: commutative(integer((a, b) => a + b)),
  sub: integer((a, b) => a - b),
  mul: commutative(integer(Math.imul)),
  mulHigh: unfolded(integer(highWord)),
  mulHighUnsigned: unfolded(integer((a, b) => highWord(a >>> 0, b >>> 0))),
  // These truncate. The builder sees to it that the divisor is not zero, and that the quotient fits.
  div: integer((a, b) => a / b),
  divUnsigned: integer((a, b) => (a >>> 0) / (b >>> 0)),
  and: commutative(integer((a, b) => a & b)),
  or: commutative(integer((a, b) => a | b)),
  xor: commutative(integer((a, b) => a ^ b)),
  andNot: integer((a, b) => a & ~b),
  // Counts are taken modulo 32.
  shl: integer((a, b) => a << b),
  shr: integer((a, b) => a >>> b),
  sar: integer((a, b) => a >> b),
  min: commutative(integer(Math.min)),
  max: commutative(integer(Math.max)),
  minUnsigned: commutative(integer((a, b) => Math.min(a >>> 0, b >>> 0))),
  maxUnsigned: commutative(integer((a, b) => Math.max(a >>> 0, b >>> 0))),
  abs: integer(Math.abs),
  countOnes: unfolded(integer((a) => (a >>> 0).toString(2).replaceAll("0", "").length)),
  leadingZeros: integer(Math.clz32),
  trailingZeros: unfolded(integer((a) => 32 - Math.clz32(~a & (a - 1)))),
  eq: commutative(test((a, b) => a === b)),
  lt: test((a, b) => a < b),
  ltUnsigned: test((a, b) => a >>> 0 < b >>> 0),

  both: commutative(test((a, b) => (a & b) !== 0, "bool")),
  either: commutative(test((a, b) => (a | b) !== 0, "bool")),
  differ: commutative(test((a, b) => a !== b, "bool")),
  /** The first and not the second. */
  without: test((a, b) => (a & ~b) !== 0, "bool"),
  not: test((a) => a === 0, "bool"),
  /** Its operand, which is seldom true. */
  rare: identity("bool"),
  maskOf: { takes: ["bool"], gives: "word", lane: ([a]) => a },
  select: { takes: ["bool", "either", "either"], gives: "either", lane: ([condition, a, b]) => (condition ? a : b) },
  /** Stands in for a shuffle that turns out to have nothing to move. */
  same: unfolded(identity("word")),
  /** Its operand, which a subroutine has computed. */
  computed: { ...unfolded(identity("word")), makesNaN: true },

  // A lane as two 16-bit halves.
  add16: packed(16, (a, b) => a + b),
  sub16: packed(16, (a, b) => a - b),
  subSaturate16: packed(16, (a, b) => Math.max(a - b, 0)),
  /** By a constant below 16. */
  shr16: unfolded(integer((a, count) => (((a >>> 16) >>> count) << 16) | ((a & 0xffff) >>> count))),
  min16: packed(16, Math.min),
  max16: packed(16, Math.max),
  /** The sum of the two signed products. */
  dot16: unfolded(integer((a, b) => (a >> 16) * (b >> 16) + ((a << 16) >> 16) * ((b << 16) >> 16))),

  // A lane as four bytes.
  addSaturate8: packed(8, (a, b) => Math.min(a + b, 255)),
  sub8: packed(8, (a, b) => a - b),
  subSaturate8: packed(8, (a, b) => Math.max(a - b, 0)),
  min8: packed(8, Math.min),
  eq8: packed(8, (a, b) => (a === b ? 255 : 0)),

  // A double is two operands, low word first. The immediate picks the word of the result.
  dadd: double((a, b) => a + b),
  dsub: double((a, b) => a - b),
  dmul: double((a, b) => a * b),
  ddiv: double((a, b) => a / b),
  dsqrt: double(Math.sqrt),
  dfloor: double(Math.floor),
  dceil: double(Math.ceil),
  dtrunc: double(Math.trunc),
  dnearest: double(nearestEven),
  deq: doubleTest((a, b) => a === b),
  dlt: doubleTest((a, b) => a < b),
  dle: doubleTest((a, b) => a <= b),
  floatToDouble: { ...unfolded(identity("word")), lane: ([a], word) => wordOfDouble(bitsToFloat(a), word) },
  doubleToFloat: { ...unfolded(integer((low, high) => floatToBits(toDouble(low, high)))), makesNaN: true },

  /** The immediate holds four 3-bit lane numbers, into the first operand and then the second. */
  shuffle: acrossQuad(2, ([a, b], lane, lanes) => [...a, ...b][(lanes >> (3 * lane)) & 7]),
  /** Each byte of the second operand numbers one of the first's 16, or is 0x80 and gives zero. */
  pickBytes: acrossQuad(2, ([words, patterns], lane) =>
    [0, 8, 16, 24].reduce((word, at) => {
      const byte = (patterns[lane] >>> at) & 0xff;
      return byte < 16 ? word | (((words[byte >> 2] >>> (8 * (byte & 3))) & 0xff) << at) : word;
    }, 0),
  ),
  signBits: acrossQuad(1, ([words]) => words.reduce((bits, word, lane) => bits | ((word >>> 31) << lane), 0)),
  /** Its operands are constants. */
  perLane: acrossQuad(4, (constants, lane) => constants[lane][lane]),

  /** The number of the lane's quad within the kernel. */
  quadIndex: { takes: [], gives: "word" },
  /** The kernel's argument that the immediate numbers. */
  parameter: { takes: [], gives: "word" },
  /** The address of the kernel's table that the immediate numbers. */
  table: { takes: [], gives: "word" },
  /** Gives every quad the lanes of the one that the immediate numbers. */
  quadOf: { takes: ["either"], gives: "either" },
  /** In flat code: takes an operand for each quad, and gives each quad the lanes of its own. */
  joinQuads: { takes: ["either"], gives: "either" },
} satisfies Record<string, Operation>;

const load: Operation = { takes: ["word"], gives: "word" };

/**
 * They take an address, to which the immediate is added, and run in every lane, active or not. No address needs to be
 * aligned. Memory is little-endian, and what is narrower than a word is extended with zeros.
 */
const LOADS = {
  load8: load,
  load16: load,
  load32: load,
  /** Lane `i` gets word `i` at the address of its quad's lane 0. */
  loadQuad: load,
  /** A quad gets two words from the address of its lane 0, and two from that of its lane 1. */
  loadPairsLow: load,
  /** The same for lanes 2 and 3. */
  loadPairsHigh: load,
};

const store: Operation = { takes: ["word", "word"], isEffect: true, isMasked: true };

/** They take an address and a value. The active lanes store in the order of their numbers. */
const STORES = { store8: store, store16: store, store32: store, storeQuad: store };

const effect = (operands: number, gives?: Type): Operation => ({ takes: all("word", operands), gives, isEffect: true });

/** Unless they say otherwise, these run once for all lanes, and take uniform operands. */
const OTHER_EFFECTS = {
  /** `(address, operand, comparator)` for each active lane in turn. The immediate indexes `ATOMIC_OPS`. */
  atomic: { ...effect(3, "word"), isMasked: true },
  atomicOnce: effect(2, "word"),
  /** The immediate indexes the kernel's callees. */
  call: effect(4, "word"),
  /** The last operand indexes the kernel table. */
  callIndirect: effect(5, "word"),
  /** Returns 1 from the kernel, which goes on from here when it is called again. */
  barrier: effect(0),
  /** `(address, byte, count)` */
  fill: effect(3),
  /** `(to, from, count)`; the stretches may overlap. */
  copy: effect(3),
  /** Says that the memory at an address will soon be needed. Any address will do. */
  prefetch: effect(1),
  /** The time in microseconds, which wraps. */
  clock: effect(0, "word"),
  /** Returns `STOPPED` from the kernel if the time limit has passed. */
  poll: effect(0),
  /** Puts each lane's word, active or not, in the place that the immediate numbers, for `takeOver` across a call. */
  handOver: effect(1),
};

/** These depend on where in the control flow they stand. */
const POSITIONAL = {
  constant: { takes: [], gives: "either" },
  phi: { takes: [], gives: "either" },
  /** What was last assigned to a variable. */
  read: { takes: [], gives: "either" },
  active: { takes: [], gives: "bool" },
  /** Its operand in the active lanes, and zero in the others. */
  ifActive: { takes: ["word"], gives: "word" },
  /** Whether the operand's highest bit is set in any active lane. */
  any: { takes: ["either"], gives: "bool" },
  takeOver: { takes: [], gives: "word" },
} satisfies Record<string, Operation>;

export type PureOp = keyof typeof PURE_OPERATIONS;
export type LoadOp = keyof typeof LOADS;
export type StoreOp = keyof typeof STORES;
export type Op = PureOp | LoadOp | StoreOp | keyof typeof OTHER_EFFECTS | keyof typeof POSITIONAL;

export const OPERATIONS: Readonly<Record<Op, Operation>> = {
  ...PURE_OPERATIONS,
  ...LOADS,
  ...STORES,
  ...OTHER_EFFECTS,
  ...POSITIONAL,
};

export const isPureOp = (op: Op): op is PureOp => op in PURE_OPERATIONS;
export const isLoadOp = (op: Op): op is LoadOp => op in LOADS;
export const isStoreOp = (op: Op): op is StoreOp => op in STORES;

/** Each gives the word as it was, and stores what the pure operation of its name makes of that and the operand. */
export const ATOMIC_OPS = [
  "add",
  "and",
  "or",
  "xor",
  /** Stores the operand. */
  "exchange",
  /** Stores the operand if the word equals the comparator. */
  "compareExchange",
  "min",
  "max",
  "minUnsigned",
  "maxUnsigned",
] as const;
export type AtomicOp = (typeof ATOMIC_OPS)[number];
