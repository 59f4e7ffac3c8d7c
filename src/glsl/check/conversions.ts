import { convertLeaf } from "../fold/operators.ts";
import type { Language } from "../language/language.ts";
import type { Token } from "../language/token.ts";
import { type Constant, constant, type Expression } from "../language/tree.ts";
import {
  isInteger,
  isScalar,
  type Numeric,
  nameOf,
  type Scalar,
  sameType,
  type Type,
  withScalar,
} from "../language/types.ts";
import type { Context } from "./context.ts";

export const EXPLICIT_TYPES = ["int8", "int16", "int32", "int64", "float16", "float32", "float64"]
  .map((type) => `EXT_shader_explicit_arithmetic_types_${type}`)
  .join(" ");
const IMPLICIT = `140 EXT_shader_implicit_conversions ${EXPLICIT_TYPES}`;

/**
 * Finishes an operation. It becomes a constant if its operands are. If some are specialization constants, it is one
 * too, provided that SPIR-V can specialize it.
 */
export function folded(
  operation: Expression,
  operands: readonly Expression[],
  canSpecialize: boolean,
  fold: (values: Constant[]) => Constant,
): Expression {
  if (!operands[0].value) return operation;
  const values: Constant[] = [];
  for (const { value } of operands) {
    if (!value) return operation;
    values.push(value);
  }
  if (operands.every(({ kind }) => kind === "constant")) return constant(operation.type, fold(values), operation.at);
  return canSpecialize ? { ...operation, value: fold(values) } : operation;
}

/** Whether one scalar becomes another without being asked to. */
export function promotes(language: Language, from: Scalar, to: Scalar): boolean {
  if (from === to) return true;
  if (from.family === "bool" || to.family === "bool" || to.bits < from.bits || !language.has(IMPLICIT)) return false;
  if (from.bits < 32 && !language.has(from.arithmetic)) return false;
  if (to.family === "float") return language.has(to.arithmetic);
  if (from.family === "float") return false;
  if (from.bits < to.bits) return from.name !== "uint" || to.family === "uint" || language.has(EXPLICIT_TYPES);
  return to.family === "uint" && language.has("400 es310 ARB_gpu_shader5");
}

export function isConvertible(language: Language, from: Type, to: Type): boolean {
  if (from.kind !== "numeric" || to.kind !== "numeric") return sameType(from, to);
  return from.rows === to.rows && from.columns === to.columns && promotes(language, from.scalar, to.scalar);
}

/** Gives a scalar, a vector or a matrix other scalars, as a constructor would. */
export function withScalars(operand: Expression, scalar: Scalar, at = operand.at): Expression {
  const { type } = operand;
  if (type.kind !== "numeric" || type.scalar === scalar) return operand;
  const canSpecialize = type.columns === 1 && (type.scalar.family === "float") === (scalar.family === "float");
  return folded({ kind: "convert", type: withScalar(type, scalar), at, operand }, [operand], canSpecialize, ([value]) =>
    value.map((leaf) => convertLeaf(leaf, scalar)),
  );
}

/** Converts implicitly. `complain` words the message from the names of the type that was given and the one needed. */
export function convert(
  context: Context,
  expression: Expression,
  to: Type,
  at: Token,
  complain: (given: string, needed: string) => string,
): Expression {
  const from = expression.type;
  if (isConvertible(context.language, from, to))
    return to.kind === "numeric" ? withScalars(expression, to.scalar) : expression;
  const notes = nameOf(from) === nameOf(to) ? [{ message: "they are declared apart, so they are two types" }] : [];
  const help = from.kind === "numeric" && to.kind === "numeric" ? conversionHelp(expression, from, to) : undefined;
  return context.report.fail(at, complain(nameOf(from), nameOf(to)), { help, notes });
}

function conversionHelp({ kind, at }: Expression, from: Numeric, to: Numeric): string | undefined {
  if (kind === "constant" && /^\d+$/.test(at.text) && isScalar(from) && isScalar(to) && isInteger(from.scalar)) {
    if (to.scalar.name === "float") return `GLSL ES converts nothing by itself: write ${at.text}.0`;
  }
  if (from.columns === 1 && to.columns === 1 && from.rows > 1) {
    if (from.rows < to.rows)
      return `give the missing components: ${to.name}(value${", 0".repeat(to.rows - from.rows)})`;
    if (from.rows > to.rows && from.scalar === to.scalar) return `pick the components with .${"xyz".slice(0, to.rows)}`;
  }
  return isScalar(from) || from.columns > 1 === to.columns > 1 ? `convert it with ${to.name}(…)` : undefined;
}
