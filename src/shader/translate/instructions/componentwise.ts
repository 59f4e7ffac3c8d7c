import type { Bool } from "../../../jit/build/mod.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { isScalar, leafTypes, type Type } from "../../spirv/types.ts";
import type { Handler, Operation } from "../operation.ts";
import { fit, type Leaf } from "../values/leaves.ts";
import type { Integer, Real } from "../values/numbers.ts";

/** For an instruction that computes numbers: brings each to the width of its type. */
export function computing(compute: (operation: Operation) => readonly Leaf[]): Handler {
  return (operation) => {
    const types = leafTypes(operation.resultType);
    return compute(operation).map((leaf, i) => {
      const type = types[i];
      return type && isScalar(type) ? fit(type, leaf) : malformed("the result has too few numbers");
    });
  };
}

/** The values of a formula for each component of operands that all have one shape. It reads as many as it names. */
export function mapComponents<T, R>(
  operation: Operation,
  read: (operation: Operation, position: number, shape: Type) => readonly T[],
  formula: (...components: T[]) => R,
): R[] {
  const operands = Array.from({ length: formula.length }, (_, i) => read(operation, i, operation.type(0)));
  return operands[0].map((_, component) => formula(...operands.map((operand) => operand[component])));
}

function componentwise<T>(read: (operation: Operation, position: number, shape: Type) => readonly T[]) {
  return (formula: (...components: T[]) => Leaf): Handler =>
    computing((operation) => mapComponents(operation, read, formula));
}

/** Makes a handler of a formula for one component. The next three do so for other kinds of operand. */
export const onReals = componentwise<Real>((operation, i, shape) => operation.reals(i, shape));
export const onUnsigned = componentwise<Integer>((operation, i, shape) => operation.integers(i, shape));
export const onSigned = componentwise<Integer>((operation, i, shape) => operation.signed(i, shape));
export const onBools = componentwise<Bool>((operation, i, shape) => operation.bools(i, shape));

/** Pairs the components of two operands whose types may differ, such as a number and its exponent. */
export function zip<A, B, R>(a: readonly A[], b: readonly B[], formula: (a: A, b: B) => R): R[] {
  if (a.length !== b.length) malformed("the operands have different numbers of components");
  return a.map((component, i) => formula(component, b[i]));
}

/** Turns a pair for each component into the struct of two vectors that SPIR-V returns. */
export function unzip(pairs: readonly (readonly [Leaf, Leaf])[]): Leaf[] {
  return [...pairs.map(([first]) => first), ...pairs.map(([, second]) => second)];
}
