import type { Constant, Leaf } from "../language/tree.ts";
import { type Numeric, partOf, type Scalar, sizeOf, type Type } from "../language/types.ts";

type Rule<T> = (a: T, b: T, scalar: Scalar) => Leaf;

/** Brings an integer into the range of its type. */
export const wrap = (value: bigint, { family, bits }: Scalar): bigint =>
  family === "int" ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);

const largest = ({ family, bits }: Scalar) => (1n << BigInt(family === "int" ? bits - 1 : bits)) - 1n;

export function convertLeaf(leaf: Leaf, to: Scalar): Leaf {
  if (to.family === "bool") return Number(leaf) !== 0;
  if (to.family === "float") return Number(leaf);
  if (typeof leaf !== "number") return wrap(BigInt(leaf), to);
  const most = largest(to);
  const least = to.family === "int" ? ~most : 0n;
  return leaf >= most ? most : leaf <= least ? least : BigInt(Math.trunc(leaf) || 0);
}

const COMPARISONS: Readonly<Record<string, Rule<Leaf>>> = {
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "&&": (a, b) => a && b,
  "||": (a, b) => a || b,
  "^^": (a, b) => a !== b,
};

const ON_FLOATS: Readonly<Record<string, Rule<number>>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

const shiftCount = (count: bigint, { bits }: Scalar) => count & BigInt(Math.max(bits, 32) - 1);

// Where GLSL leaves the result open, these give glslang's.
const ON_INTEGERS: Readonly<Record<string, (a: bigint, b: bigint, scalar: Scalar) => bigint>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b, scalar) => (b === 0n ? largest(scalar) : a / b),
  "%": (a, b) => (b === 0n ? a : a % b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b, scalar) => a << shiftCount(b, scalar),
  ">>": (a, b, scalar) => a >> shiftCount(b, scalar),
};

/** One operator on two scalars. */
export function foldLeaves(operator: string, a: Leaf, b: Leaf, scalar: Scalar): Leaf {
  if (COMPARISONS[operator]) return COMPARISONS[operator](a, b, scalar);
  if (scalar.family === "float") return ON_FLOATS[operator](Number(a), Number(b), scalar);
  return wrap(ON_INTEGERS[operator](BigInt(a), BigInt(b), scalar), scalar);
}

export function foldUnary(operator: string, value: Constant, { scalar }: Numeric): Constant {
  return value.map((leaf) => {
    if (typeof leaf === "bigint") return wrap(operator === "~" ? ~leaf : -leaf, scalar);
    return typeof leaf === "number" ? -leaf : !leaf;
  });
}

/** Whether `*` is that of linear algebra, and not of each component. */
export const isProduct = (left: Numeric, right: Numeric): boolean =>
  left.rows > 1 && right.rows > 1 && (left.columns > 1 || right.columns > 1);

export function foldBinary(operator: string, a: Constant, b: Constant, left: Type, right: Type): Constant {
  if (operator === "==" || operator === "!=" || left.kind !== "numeric" || right.kind !== "numeric") {
    return [a.every((leaf, i) => leaf === b[i]) === (operator === "==")];
  }
  if (operator === "*" && isProduct(left, right)) return multiply(a, b, right.rows);
  return (a.length > 1 ? a : b).map((_, i) => foldLeaves(operator, a[i] ?? a[0], b[i] ?? b[0], left.scalar));
}

/** A vector is a row on the left and a column on the right. `inner` is the size that the two share. */
function multiply(a: Constant, b: Constant, inner: number): Constant {
  const rows = a.length / inner;
  return Array.from({ length: (rows * b.length) / inner }, (_, i) => {
    const [column, row] = [Math.floor(i / rows), i % rows];
    let sum = 0;
    for (let k = 0; k < inner; k++) sum += Number(a[k * rows + row]) * Number(b[column * inner + k]);
    return sum;
  });
}

/** An element, a member, a column or a component. */
export function foldPart(value: Constant, type: Type, index: number): Constant {
  const size = sizeOf(partOf(type, index));
  const before = type.kind === "struct" && type.members.slice(0, index);
  const start = before ? before.reduce((sum, member) => sum + sizeOf(member.type), 0) : index * size;
  return value.slice(start, start + size);
}

/**
 * The scalars of a vector or a matrix, from those of its constructor's arguments. They may be constants or the results
 * of instructions. `first` is the type of the first argument.
 */
export function arrange<T>(type: Numeric, first: Numeric, given: readonly T[], number: (value: 0 | 1) => T): T[] {
  const { rows, columns } = type;
  return Array.from({ length: rows * columns }, (_, i) => {
    const [column, row] = [Math.floor(i / rows), i % rows];
    if (given.length === 1) return columns === 1 || column === row ? given[0] : number(0);
    if (columns === 1 || first.columns === 1) return given[i];
    return column < first.columns && row < first.rows
      ? given[column * first.rows + row]
      : number(column === row ? 1 : 0);
  });
}
