import { atan2, cos, exp2, log2, pow, sin, splitFloat, tan } from "../../base/portable-math.ts";
import { floatFromBits, floatToBits } from "../../vulkan/spirv/float-bits.ts";
import type { Constant, Leaf, Overload } from "../language/tree.ts";
import type { Numeric, Scalar } from "../language/types.ts";
import { convertLeaf } from "./operators.ts";

type Vector = readonly number[];

/** Takes the arguments, and the type of the first one and of the result. */
type Folder = (values: readonly Constant[], first: Numeric, result: Numeric) => Constant;

/** Applies a rule to each component. A scalar argument goes with all of them. */
function each<T extends Leaf>(rule: (...leaves: T[]) => Leaf): Folder {
  return (values, _, { rows, columns }) =>
    Array.from({ length: rows * columns }, (_, i) => rule(...values.map((value) => (value[i] ?? value[0]) as T)));
}

const reals = each<number>;
const vectors =
  (rule: (...vectors: Vector[]) => Vector): Folder =>
  (values) =>
    rule(...(values as Vector[]));

const dot = (a: Vector, b: Vector) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const length = (a: Vector) => Math.sqrt(dot(a, a));
const exp = (x: number) => exp2(x * Math.LOG2E);
const log = (x: number) => log2(x) * Math.LN2;
const min = <T extends Leaf>(a: T, b: T) => (b < a ? b : a);
const max = <T extends Leaf>(a: T, b: T) => (a < b ? b : a);
const cathetus = (x: number) => Math.sqrt((1 - x) * (1 + x));

function roundEven(x: number): number {
  const near = Math.round(x);
  return near - x === 0.5 && near % 2 !== 0 ? near - 1 : near;
}

/** What glslang folds. Folding more would change results in their last digit, since a shader computes in floats. */
const ALWAYS: Readonly<Record<string, Folder>> = {
  radians: reals((x) => (x * Math.PI) / 180),
  degrees: reals((x) => (x * 180) / Math.PI),
  sin: reals(sin),
  cos: reals(cos),
  tan: reals(tan),
  asin: reals((x) => atan2(x, cathetus(x))),
  acos: reals((x) => atan2(cathetus(x), x)),
  atan: reals((y, x = 1) => atan2(y, x)),
  pow: reals(pow),
  exp: reals(exp),
  log: reals(log),
  exp2: reals(exp2),
  log2: reals(log2),
  sqrt: reals(Math.sqrt),
  inversesqrt: reals((x) => 1 / Math.sqrt(x)),
  abs: each<number | bigint>((x) => (typeof x === "number" ? Math.abs(x) : max(x, -x))),
  sign: each((x) => Number(Number(x) > 0) - Number(Number(x) < 0)),
  floor: reals(Math.floor),
  ceil: reals(Math.ceil),
  trunc: reals(Math.trunc),
  round: reals((x) => Math.floor(x + 0.5)),
  roundEven: reals(roundEven),
  fract: reals((x) => x - Math.floor(x)),
  min: each(min),
  max: each(max),
  clamp: each((x, low, high) => min(max(x, low), high)),
  mix: each((x, y, a) => (typeof a === "number" ? Number(x) * (1 - a) + Number(y) * a : a ? y : x)),
  step: reals((edge, x) => (x < edge ? 0 : 1)),
  smoothstep: reals((low, high, x) => {
    const t = min(max((x - low) / (high - low), 0), 1);
    return t * t * (3 - 2 * t);
  }),
  isnan: reals(Number.isNaN),
  isinf: reals((x) => Math.abs(x) === Number.POSITIVE_INFINITY),
  length: vectors((a) => [length(a)]),
  distance: vectors((a, b) => [length(a.map((x, i) => x - b[i]))]),
  dot: vectors((a, b) => [dot(a, b)]),
  cross: vectors((a, b) => [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i])),
  normalize: vectors((a) => a.map((x) => x / length(a))),
  faceforward: vectors((n, incident, reference) => (dot(reference, incident) < 0 ? n : n.map((x) => -x))),
  reflect: vectors((incident, n) => incident.map((x, i) => x - 2 * dot(n, incident) * n[i])),
  refract: vectors((incident, n, [eta]) => {
    const cosine = dot(n, incident);
    const k = 1 - eta * eta * (1 - cosine * cosine);
    return incident.map((x, i) => (k < 0 ? 0 : eta * x - (eta * cosine + Math.sqrt(k)) * n[i]));
  }),
  outerProduct: vectors((column, row) => row.flatMap((factor) => column.map((x) => x * factor))),
  lessThan: each((a, b) => a < b),
  lessThanEqual: each((a, b) => a <= b),
  greaterThan: each((a, b) => a > b),
  greaterThanEqual: each((a, b) => a >= b),
  equal: each((a, b) => a === b),
  notEqual: each((a, b) => a !== b),
  any: ([value]) => [value.includes(true)],
  all: ([value]) => [!value.includes(false)],
  not: each((a) => !a),
};

const bitsOf = (leaf: Leaf, { bits }: Scalar) =>
  typeof leaf === "number" ? floatToBits(leaf, bits) : BigInt.asUintN(bits, BigInt(leaf));

const join = (fields: readonly bigint[], bits: number) =>
  fields.reduceRight((all, field) => (all << BigInt(bits)) | BigInt.asUintN(bits, field), 0n);

const split = (all: bigint, count: number, bits: number) =>
  Array.from({ length: count }, (_, i) => BigInt.asUintN(bits, all >> BigInt(i * bits)));

const bitcast: Folder = ([value], from, { rows, scalar }) => {
  const all = join(
    value.map((leaf) => bitsOf(leaf, from.scalar)),
    from.scalar.bits,
  );
  return split(all, rows, scalar.bits).map((bits) =>
    scalar.family === "float" ? floatFromBits(bits, scalar.bits) : bits,
  );
};

/** `packUnorm4x8`, `unpackHalf2x16` and their kin. */
function packing(unpacks: boolean, encoding: string, count: number, bits: number): Folder {
  const [least, scale] = encoding === "Snorm" ? [-1, 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
  const encode = (x: number) =>
    encoding === "Half" ? floatToBits(x, 16) : BigInt(roundEven(min(max(x, least), 1) * scale) || 0);
  const decode = (field: bigint) =>
    encoding === "Half"
      ? floatFromBits(field, 16)
      : max(Number(least ? BigInt.asIntN(bits, field) : field) / scale, -1);
  return ([value]) =>
    unpacks ? split(BigInt(value[0]), count, bits).map(decode) : [join((value as Vector).map(encode), bits)];
}

/** Of a square matrix without one column and one row. */
function cofactor(m: Vector, column: number, row: number): number {
  const size = Math.sqrt(m.length);
  const minor = m.filter((_, i) => Math.floor(i / size) !== column && i % size !== row);
  return (column + row) % 2 ? -determinant(minor) : determinant(minor);
}

function determinant(m: Vector): number {
  return m.length === 1
    ? m[0]
    : m.slice(0, Math.sqrt(m.length)).reduce((sum, x, row) => sum + x * cofactor(m, 0, row), 0);
}

const digits = (x: bigint) => BigInt.asUintN(32, x).toString(2).padStart(32, "0");
const highestBit = (x: bigint) => (x > 0n ? splitFloat(Number(x))[1] : -1);
const fieldWidth = (bits: bigint) => Number(BigInt.asUintN(6, bits));

/** What GLSL calls constant besides, and so is folded where only a constant will do. */
const ON_DEMAND: Readonly<Record<string, Folder>> = {
  sinh: reals((x) => (exp(x) - exp(-x)) / 2),
  cosh: reals((x) => (exp(x) + exp(-x)) / 2),
  tanh: reals((x) => 1 - 2 / (exp(2 * x) + 1)),
  asinh: reals((x) => Math.sign(x) * log(Math.abs(x) + Math.sqrt(x * x + 1))),
  acosh: reals((x) => log(x + Math.sqrt(x * x - 1))),
  atanh: reals((x) => log((1 + x) / (1 - x)) / 2),
  mod: reals((x, y) => x - y * Math.floor(x / y)),
  fma: reals((a, b, c) => a * b + c),
  ldexp: reals((x, exponent) => x * exp2(Number(exponent))),
  matrixCompMult: reals((a, b) => a * b),
  transpose: ([m], { rows, columns }) => m.map((_, i) => m[(i % columns) * rows + Math.floor(i / columns)]),
  determinant: vectors((m) => [determinant(m)]),
  inverse: ([m], { rows }) =>
    m.map((_, i) => cofactor(m as Vector, i % rows, Math.floor(i / rows)) / determinant(m as Vector)),
  bitCount: each<bigint>((x) => digits(x).replaceAll("0", "").length),
  bitfieldReverse: each<bigint>((x) => BigInt(`0b${[...digits(x)].reverse().join("")}`)),
  findLSB: each<bigint>((x) => highestBit(BigInt.asUintN(32, x & -x))),
  findMSB: each<bigint>((x) => highestBit(x < 0n ? ~x : x)),
  bitfieldExtract: (values, first, result) => {
    const extend = first.scalar.family === "int" ? BigInt.asIntN : BigInt.asUintN;
    return each<bigint>((x, offset, bits) => extend(fieldWidth(bits), x >> (offset & 31n)))(values, first, result);
  },
  bitfieldInsert: each<bigint>((base, insert, offset, bits) => {
    const mask = BigInt.asUintN(fieldWidth(bits), -1n) << (offset & 31n);
    return (base & ~mask) | ((insert << (offset & 31n)) & mask);
  }),
};

function folderOf({ name, instruction }: Overload, isNeeded: boolean): Folder | undefined {
  // Of a bool, glslang folds only the mix of floats; but a choice has no last digit.
  if (ALWAYS[name]) return ALWAYS[name];
  if (/^(dFd[xy]|fwidth)/.test(name)) return reals(() => 0);
  if (!isNeeded) return undefined;
  if (instruction === "Bitcast" || /Double2x32$/.test(name)) return bitcast;
  const [, un, encoding, count, bits] = /^(un)?pack(Unorm|Snorm|Half)(\d)x(\d+)$/.exec(name) ?? [];
  return encoding ? packing(Boolean(un), encoding, Number(count), Number(bits)) : ON_DEMAND[name];
}

/** The value of a built-in function of constants, if it is one that is folded. */
export function foldCall(overload: Overload, values: readonly Constant[], isNeeded: boolean): Constant | undefined {
  const { result, parameters } = overload;
  const first = parameters[0]?.type;
  if (result.kind !== "numeric" || first?.kind !== "numeric") return undefined;
  const leaves = folderOf(overload, isNeeded)?.(values, first, result);
  return leaves?.map((leaf) => convertLeaf(leaf, result.scalar));
}
