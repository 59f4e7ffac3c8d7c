import * as matrix from "../../base/matrix.ts";
import { cos, pow, sin, tan } from "../../base/portable-math.ts";
import { componentwise, isMatrix, toMatrix, toNumber, toVector, type Value } from "./value.ts";

type Operator = (a: Value, b: Value) => Value;

interface Builtin {
  readonly parameters: readonly string[];
  /** Whether more arguments may follow. */
  readonly variadic?: boolean;
  apply(operands: readonly Value[]): Value;
}

/** Floored, as in GLSL: the result has the sign of the divisor. */
function mod(a: number, b: number): number {
  const remainder = a % b;
  return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder;
}

function arithmetic(apply: (a: number, b: number) => number): Operator {
  return (a, b) => (typeof a === "number" && typeof b === "number" ? apply(a, b) : componentwise(apply, [a, b]));
}

const times = arithmetic((a, b) => a * b);

/** `*`: by components, unless a matrix meets a matrix or a vector. */
export function product(a: Value, b: Value): Value {
  if (typeof a === "number" || typeof b === "number") return times(a, b);
  if (isMatrix(a))
    return isMatrix(b) ? { cells: matrix.multiply(a.cells, b.cells) } : matrix.transform(a.cells, toVector(b, 4));
  return isMatrix(b) ? matrix.transform(matrix.transpose(b.cells), toVector(a, 4)) : times(a, b);
}

/** The binary operators, by their signs. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ["+", arithmetic((a, b) => a + b)],
  ["-", arithmetic((a, b) => a - b)],
  ["*", product],
  ["/", arithmetic((a, b) => a / b)],
  ["%", arithmetic(mod)],
]);

function builtin(parameters: string, apply: Builtin["apply"]): Builtin {
  return { parameters: parameters.split(" "), apply };
}

function givingMatrix(parameters: string, apply: (operands: readonly Value[]) => matrix.Matrix): Builtin {
  return builtin(parameters, (operands) => ({ cells: apply(operands) }));
}

function numeric(parameters: string, apply: (...numbers: number[]) => number): Builtin {
  return builtin(parameters, (operands) => {
    const first = operands[0];
    return operands.length === 1 && typeof first === "number" ? apply(first) : componentwise(apply, operands);
  });
}

/** The functions that an expression can call, by name. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    sin: numeric("angle", sin),
    cos: numeric("angle", cos),
    tan: numeric("angle", tan),
    sqrt: numeric("x", Math.sqrt),
    abs: numeric("x", Math.abs),
    floor: numeric("x", Math.floor),
    ceil: numeric("x", Math.ceil),
    min: { ...numeric("a b", Math.min), variadic: true },
    max: { ...numeric("a b", Math.max), variadic: true },
    pow: numeric("base exponent", pow),
    mod: numeric("a b", mod),
    clamp: numeric("x low high", (x, low, high) => Math.min(Math.max(x, low), high)),
    mix: numeric("a b t", (a, b, t) => a + (b - a) * t),
    radians: numeric("degrees", (degrees) => degrees * (Math.PI / 180)),
    translate: givingMatrix("vector", ([v]) => matrix.translate(toVector(v, 3))),
    scale: givingMatrix("factors", ([s]) => matrix.scale(typeof s === "number" ? [s, s, s] : toVector(s, 3))),
    rotateX: givingMatrix("angle", ([angle]) => matrix.rotate(0, toNumber(angle))),
    rotateY: givingMatrix("angle", ([angle]) => matrix.rotate(1, toNumber(angle))),
    rotateZ: givingMatrix("angle", ([angle]) => matrix.rotate(2, toNumber(angle))),
    inverse: givingMatrix("matrix", ([m]) => matrix.inverse(toMatrix(m).cells)),
    transpose: givingMatrix("matrix", ([m]) => matrix.transpose(toMatrix(m).cells)),
    lookAt: givingMatrix("eye center up", ([eye, center, up]) =>
      matrix.lookAt(toVector(eye, 3), toVector(center, 3), toVector(up, 3)),
    ),
    perspective: givingMatrix("fovy aspect near far", (operands) => matrix.perspective(operands.map(toNumber))),
    ortho: givingMatrix("left right bottom top near far", (operands) => matrix.ortho(operands.map(toNumber))),
  }),
);
