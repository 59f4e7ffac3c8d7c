import {
  CALLS,
  type Code,
  type Expr,
  type I32,
  LEAVES,
  type Statement,
  signedLeb,
  unsignedLeb,
  type V128,
  type ValueType,
} from "./code.ts";

const simd = (opcode: number): Code => [0xfd, unsignedLeb(opcode)];

const scalar1 =
  (opcode: number) =>
  (a: I32): I32 => [a, opcode];
const scalar2 =
  (opcode: number) =>
  (a: I32, b: I32): I32 => [a, b, opcode];
const vector1 =
  (opcode: number) =>
  (a: V128): V128 => [a, simd(opcode)];
const vector2 =
  (opcode: number) =>
  (a: V128, b: V128): V128 => [a, b, simd(opcode)];
const shift =
  (opcode: number) =>
  (a: V128, count: I32): V128 => [a, count, simd(opcode)];
const reduce =
  (opcode: number) =>
  (a: V128): I32 => [a, simd(opcode)];

// Plain accesses promise no alignment: engines ignore the hint on the machines that matter.
const load =
  <T extends ValueType>(opcode: Code) =>
  (address: I32, offset = 0): Expr<T> => [address, opcode, 0, unsignedLeb(offset)];
const store =
  <T extends ValueType>(opcode: Code) =>
  (address: I32, value: Expr<T>, offset = 0): Statement => [address, value, opcode, 0, unsignedLeb(offset)];
const loadLane =
  (opcode: number) =>
  (address: I32, into: V128, lane: number, offset = 0): V128 => [
    address,
    into,
    simd(opcode),
    0,
    unsignedLeb(offset),
    lane,
  ];
const storeLane =
  (opcode: number) =>
  (address: I32, from: V128, lane: number, offset = 0): Statement => [
    address,
    from,
    simd(opcode),
    0,
    unsignedLeb(offset),
    lane,
  ];
const readModifyWrite =
  (opcode: number) =>
  (address: I32, value: I32): I32 => [address, value, 0xfe, opcode, 2, 0];

const wordBytes = (word: number): number[] => [word & 0xff, (word >> 8) & 0xff, (word >> 16) & 0xff, word >>> 24];

export const select = <T extends ValueType>(condition: I32, a: Expr<T>, b: Expr<T>): Expr<T> => [a, b, condition, 0x1b];
export const drop = (value: Expr<ValueType>): Statement => [value, 0x1a];
export const unreachable: Statement = [0x00, LEAVES];
export const returnValue = (value: I32): Statement => [value, 0x0f, LEAVES];
export const call = (index: number, args: readonly I32[]): I32 => [args, 0x10, unsignedLeb(index), CALLS];
export const callIndirect = (entry: I32, args: readonly I32[]): I32 => [args, entry, 0x11, 0, 0, CALLS];
export const globalValue = <T extends ValueType>(index: number): Expr<T> => [0x23, unsignedLeb(index)];
export const setGlobal = (index: number, value: Expr<ValueType>): Statement => [value, 0x24, unsignedLeb(index)];
export const copyMemory = (to: I32, from: I32, bytes: I32): Statement => [to, from, bytes, 0xfc, 10, 0, 0];
export const fillMemory = (to: I32, byte: I32, bytes: I32): Statement => [to, byte, bytes, 0xfc, 11, 0];

export const i32 = {
  const: (value: number): I32 => [0x41, signedLeb(value)],
  load: load<"i32">([0x28]),
  load8U: load<"i32">([0x2d]),
  load16U: load<"i32">([0x2f]),
  store: store<"i32">([0x36]),
  store8: store<"i32">([0x3a]),
  store16: store<"i32">([0x3b]),
  eqz: scalar1(0x45),
  eq: scalar2(0x46),
  ne: scalar2(0x47),
  ltS: scalar2(0x48),
  ltU: scalar2(0x49),
  leU: scalar2(0x4d),
  clz: scalar1(0x67),
  ctz: scalar1(0x68),
  popcnt: scalar1(0x69),
  add: scalar2(0x6a),
  sub: scalar2(0x6b),
  mul: scalar2(0x6c),
  divS: scalar2(0x6d),
  divU: scalar2(0x6e),
  and: scalar2(0x71),
  or: scalar2(0x72),
  xor: scalar2(0x73),
  shl: scalar2(0x74),
  shrS: scalar2(0x75),
  shrU: scalar2(0x76),
};

/** Each gives the word as it was before. An address that is not a multiple of 4 traps. */
export const atomic = {
  add: readModifyWrite(0x1e),
  and: readModifyWrite(0x2c),
  or: readModifyWrite(0x33),
  xor: readModifyWrite(0x3a),
  exchange: readModifyWrite(0x41),
  compareExchange: (address: I32, expected: I32, value: I32): I32 => [address, expected, value, 0xfe, 0x48, 2, 0],
};

export const v128 = {
  const: (words: readonly number[]): V128 => [simd(12), words.flatMap(wordBytes)],
  load: load<"v128">(simd(0)),
  load32Splat: load<"v128">(simd(9)),
  load32Zero: load<"v128">(simd(92)),
  load64Zero: load<"v128">(simd(93)),
  load8Lane: loadLane(84),
  load16Lane: loadLane(85),
  load32Lane: loadLane(86),
  load64Lane: loadLane(87),
  store: store<"v128">(simd(11)),
  store8Lane: storeLane(88),
  store16Lane: storeLane(89),
  store32Lane: storeLane(90),
  not: vector1(77),
  and: vector2(78),
  andNot: vector2(79),
  or: vector2(80),
  xor: vector2(81),
  bitselect: (mask: V128, a: V128, b: V128): V128 => [a, b, mask, simd(82)],
};

export const i8x16 = {
  /** Bytes 0 to 15 are `a`'s, 16 to 31 `b`'s. */
  shuffle: (a: V128, b: V128, bytes: readonly number[]): V128 => [a, b, simd(13), bytes],
  swizzle: vector2(14),
  eq: vector2(35),
  popcnt: vector1(98),
  addSatU: vector2(112),
  sub: vector2(113),
  subSatU: vector2(115),
  minU: vector2(119),
};

export const i16x8 = {
  extaddPairwiseU: vector1(125),
  shl: shift(139),
  shrU: shift(141),
  add: vector2(142),
  sub: vector2(145),
  subSatU: vector2(147),
  minU: vector2(151),
  maxU: vector2(153),
};

export const i32x4 = {
  splat: (a: I32): V128 => [a, simd(17)],
  extractLane: (a: V128, lane: number): I32 => [a, simd(27), lane],
  replaceLane: (a: V128, lane: number, value: I32): V128 => [a, value, simd(28), lane],
  /** Lanes 0 to 3 are `a`'s, 4 to 7 `b`'s. */
  shuffle: (a: V128, b: V128, lanes: readonly number[]): V128 =>
    i8x16.shuffle(
      a,
      b,
      lanes.flatMap((lane) => wordBytes(0x03020100 + lane * 0x04040404)),
    ),
  eq: vector2(55),
  ltS: vector2(57),
  ltU: vector2(58),
  extaddPairwiseU: vector1(127),
  abs: vector1(160),
  bitmask: reduce(164),
  shl: shift(171),
  shrS: shift(172),
  shrU: shift(173),
  add: vector2(174),
  sub: vector2(177),
  mul: vector2(181),
  minS: vector2(182),
  minU: vector2(183),
  maxS: vector2(184),
  maxU: vector2(185),
  dot: vector2(186),
  truncSatS: vector1(248),
  truncSatU: vector1(249),
};

export const i64x2 = {
  extmulLowS: vector2(220),
  extmulHighS: vector2(221),
  extmulLowU: vector2(222),
  extmulHighU: vector2(223),
};

export const f32x4 = {
  eq: vector2(65),
  ne: vector2(66),
  lt: vector2(67),
  le: vector2(69),
  demote: vector1(94),
  ceil: vector1(103),
  floor: vector1(104),
  trunc: vector1(105),
  nearest: vector1(106),
  sqrt: vector1(227),
  add: vector2(228),
  sub: vector2(229),
  mul: vector2(230),
  div: vector2(231),
  pmin: vector2(234),
  pmax: vector2(235),
  convertS: vector1(250),
  convertU: vector1(251),
};

export const f64x2 = {
  extractLane: (a: V128, lane: number): Expr<"f64"> => [a, simd(33), lane],
  replaceLane: (a: V128, lane: number, value: Expr<"f64">): V128 => [a, value, simd(34), lane],
  eq: vector2(71),
  lt: vector2(73),
  le: vector2(75),
  promote: vector1(95),
  ceil: vector1(116),
  floor: vector1(117),
  trunc: vector1(122),
  nearest: vector1(148),
  sqrt: vector1(239),
  add: vector2(240),
  sub: vector2(241),
  mul: vector2(242),
  div: vector2(243),
};
