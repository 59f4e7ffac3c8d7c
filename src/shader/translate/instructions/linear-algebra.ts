import { malformed } from "../../spirv/spirv-errors.ts";
import { expectShape } from "../../spirv/types.ts";
import type { Handlers, Operation } from "../operation.ts";
import { toDouble, toSingle } from "../values/convert.ts";
import { realLike, select } from "../values/leaves.ts";
import type { Real } from "../values/numbers.ts";
import { computing, zip } from "./componentwise.ts";

type Vector = readonly Real[];
/** By column. */
type Matrix = readonly Vector[];

const dot = (a: Vector, b: Vector) => zip(a, b, (x, y) => x.mul(y)).reduce((sum, product) => sum.add(product));
const scale = (a: Vector, factor: Real) => a.map((x) => x.mul(factor));
const subtract = (a: Vector, b: Vector) => zip(a, b, (x, y) => x.sub(y));
const length = (a: Vector) => (a.length === 1 ? a[0].abs() : dot(a, a).sqrt());
const reciprocal = (x: Real) => realLike(x, 1).div(x);
const transpose = (m: Matrix): Matrix => m[0].map((_, row) => m.map((column) => column[row]));
const transform = (m: Matrix, v: Vector) => transpose(m).map((row) => dot(row, v));

/** An operand of the same width as the first. */
function vector(operation: Operation, position: number): Vector {
  expectShape(operation.scalar(position), operation.scalar(0));
  return operation.reals(position);
}

function matrix(operation: Operation, position: number): Matrix {
  const type = operation.type(position);
  if (type.kind !== "matrix") malformed("an operand is not a matrix");
  const all = vector(operation, position);
  const rows = type.element.length;
  return Array.from({ length: type.length }, (_, column) => all.slice(column * rows, (column + 1) * rows));
}

function square(operation: Operation): Matrix {
  const m = matrix(operation, 0);
  return m.length === m[0].length ? m : malformed("the matrix is not square");
}

function minor(m: Matrix, column: number, row: number): Real {
  return determinant(m.toSpliced(column, 1).map((kept) => kept.toSpliced(row, 1)));
}

/** By cofactors. The small determinants that recur are found to be common, and computed once. */
function determinant(m: Matrix): Real {
  if (m.length === 1) return m[0][0];
  const terms = m[0].map((entry, row) => entry.mul(minor(m, 0, row)));
  return terms.reduce((sum, term, row) => (row % 2 ? sum.sub(term) : sum.add(term)));
}

const timesScalar = computing((operation) => scale(vector(operation, 0), vector(operation, 1)[0]));

export const LINEAR_ALGEBRA: Handlers = {
  Dot: computing((operation) => [dot(vector(operation, 0), vector(operation, 1))]),
  VectorTimesScalar: timesScalar,
  MatrixTimesScalar: timesScalar,
  VectorTimesMatrix: computing((operation) => matrix(operation, 1).map((column) => dot(vector(operation, 0), column))),
  MatrixTimesVector: computing((operation) => transform(matrix(operation, 0), vector(operation, 1))),
  MatrixTimesMatrix: computing((operation) =>
    matrix(operation, 1).flatMap((column) => transform(matrix(operation, 0), column)),
  ),
  OuterProduct: computing((operation) => vector(operation, 1).flatMap((factor) => scale(vector(operation, 0), factor))),
  Transpose: (operation) => transpose(matrix(operation, 0)).flat(),
};

export const GLSL_GEOMETRY: Handlers = {
  Determinant: computing((operation) => [determinant(square(operation))]),
  MatrixInverse: computing((operation) => {
    const m = square(operation);
    const factor = reciprocal(determinant(m));
    const signed = [factor, factor.neg()];
    return m.flatMap((_, column) => m.map((_, row) => minor(m, row, column).mul(signed[(row + column) % 2])));
  }),
  Length: computing((operation) => [length(vector(operation, 0))]),
  Distance: computing((operation) => [length(subtract(vector(operation, 0), vector(operation, 1)))]),
  Normalize: computing((operation) => {
    const v = vector(operation, 0);
    return scale(v, reciprocal(length(v)));
  }),
  Cross: computing((operation) => {
    const [a, b] = [0, 1].map((i) => vector(operation, i));
    if (a.length !== 3 || b.length !== 3) malformed("a cross product needs vectors of three components");
    return [1, 2, 0].map((i) => a[i].mul(b[(i + 1) % 3]).sub(b[i].mul(a[(i + 1) % 3])));
  }),
  FaceForward: computing((operation) => {
    const facing = dot(vector(operation, 2), vector(operation, 1)).lt(0);
    return vector(operation, 0).map((n) => select(facing, n, n.neg()));
  }),
  Reflect: computing((operation) => {
    const [incident, normal] = [0, 1].map((i) => vector(operation, i));
    return subtract(incident, scale(normal, dot(normal, incident).mul(2)));
  }),
  Refract: computing((operation) => {
    const [incident, normal] = [0, 1].map((i) => vector(operation, i));
    // The ratio may be narrower than the vectors.
    const [ratio] = operation.reals(2);
    const eta = operation.scalar(0).bits === 64 ? toDouble(ratio) : toSingle(ratio);
    const one = realLike(eta, 1);
    const cosine = dot(normal, incident);
    const k = one.sub(one.sub(cosine.mul(cosine)).mul(eta).mul(eta));
    const refracted = subtract(scale(incident, eta), scale(normal, cosine.mul(eta).add(k.sqrt())));
    return refracted.map((x) => select(k.lt(0), realLike(x, 0), x));
  }),
};
