import { foldBinary, foldUnary, isProduct } from "../fold/operators.ts";
import { arrangementOf, extentOf, layOut, roundUp } from "../language/layout.ts";
import type { Token } from "../language/token.ts";
import { constant, type Expression } from "../language/tree.ts";
import {
  BOOL,
  contains,
  isInteger,
  isIntegerScalar,
  isScalar,
  isUnsized,
  type Numeric,
  nameOf,
  numeric,
  type Reference,
  SCALARS,
  sameType,
  sizeOf,
  type Type,
  UINT64,
  withScalar,
} from "../language/types.ts";
import { checkReadable, checkWritable } from "./access.ts";
import type { Context } from "./context.ts";
import { convert, folded, promotes, withScalars } from "./conversions.ts";

const isLogical = (operator: string) => operator === "&&" || operator === "||" || operator === "^^";
const COMPARING_FUNCTIONS: Readonly<Record<string, string>> = {
  "<": "lessThan",
  ">": "greaterThan",
  "<=": "lessThanEqual",
  ">=": "greaterThanEqual",
};

const isFloat = (type: Type) => type.kind !== "numeric" || type.scalar.family === "float";

/** `+ - ! ~` */
export function unary(context: Context, at: Token, operand: Expression): Expression {
  const operator = at.text;
  const { type } = operand;
  const fits = (of: Numeric) =>
    operator === "!" ? of === BOOL : operator === "~" ? isInteger(of.scalar) : of.scalar !== SCALARS.bool;
  if (type.kind !== "numeric" || !fits(type)) {
    const help = operator === "!" && type.kind === "numeric" && type.scalar === SCALARS.bool ? "use not(…)" : undefined;
    return context.report.fail(at, `"${operator}" cannot take ${nameOf(type)}`, { help });
  }
  context.requireArithmetic(type, at, "arithmetic on");
  if (operator === "+" && operand.value) return operand;
  const operation = { kind: "unary", type, at, operator, operand } as const;
  return folded(operation, [operand], !isFloat(type), ([value]) => foldUnary(operator, value, type));
}

/** `++` and `--` */
export function step(context: Context, at: Token, target: Expression, isPostfix: boolean): Expression {
  const { type } = checkReadable(context, target);
  if (type.kind !== "numeric" || type.scalar === SCALARS.bool) {
    return context.report.fail(at, `"${at.text}" cannot take ${nameOf(type)}`);
  }
  checkWritable(context, target, at);
  context.requireArithmetic(type, at, "arithmetic on");
  const source = constant(numeric(type.scalar), [isFloat(type) ? 1 : 1n], at);
  return { kind: "assign", type, at, operator: at.text[0], target, source, isPostfix };
}

/** Converts whichever of two operands can take the other's scalars. */
function balance({ language }: Context, left: Expression, right: Expression): [Expression, Expression] {
  const [a, b] = [left.type, right.type];
  if (a.kind !== "numeric" || b.kind !== "numeric") return [left, right];
  if (promotes(language, b.scalar, a.scalar)) return [left, withScalars(right, a.scalar)];
  return promotes(language, a.scalar, b.scalar) ? [withScalars(left, b.scalar), right] : [left, right];
}

function resultType(operator: string, a: Type, b: Type): Type | undefined {
  if (operator === "==" || operator === "!=") {
    const isComparable = a.kind !== "void" && !contains(a, "opaque") && !contains(a, "reference") && isWhole(a);
    return isComparable && sameType(a, b) ? BOOL : undefined;
  }
  if (a.kind !== "numeric" || b.kind !== "numeric") return undefined;
  if (operator === "<<" || operator === ">>") {
    return isInteger(a.scalar) && isInteger(b.scalar) && (b.rows === 1 || b.rows === a.rows) ? a : undefined;
  }
  if (isLogical(operator)) return a === BOOL && b === BOOL ? BOOL : undefined;
  if (a.scalar !== b.scalar || a.scalar === SCALARS.bool) return undefined;
  if (operator in COMPARING_FUNCTIONS) return a.rows === 1 && b.rows === 1 ? BOOL : undefined;
  if (!isInteger(a.scalar) && "%&|^".includes(operator)) return undefined;
  if (operator === "*" && isProduct(a, b)) {
    if (a.columns === 1) return a.rows === b.rows ? numeric(a.scalar, b.columns) : undefined;
    return a.columns === b.rows ? numeric(a.scalar, a.rows, b.columns) : undefined;
  }
  return a === b || b.rows === 1 ? a : a.rows === 1 ? b : undefined;
}

/** Whether a value can be handled in one piece. */
function isWhole(type: Type): boolean {
  if (type.kind === "struct") return !type.isBlock || type.members.every((member) => !isUnsized(member.type));
  return type.kind !== "string" && !isUnsized(type);
}

export function binary(context: Context, at: Token, a: Expression, b: Expression, operator = at.text): Expression {
  const address = addressArithmetic(context, at, operator, a, b);
  if (address) return address;
  const [left, right] = operator === "<<" || operator === ">>" ? [a, b] : balance(context, a, b);
  const type = resultType(operator, left.type, right.type) ?? refuse(context, at, operator, a.type, b.type);
  context.requireArithmetic(left.type, at, "arithmetic on");
  context.requireArithmetic(right.type, at, "arithmetic on");
  if (contains(left.type, "specialized")) context.report.fail(at, "arrays of a specialized length cannot be compared");
  if (left.value) context.spend(sizeOf(left.type), at);
  const canSpecialize = !isFloat(left.type) && (type !== BOOL || isScalar(left.type));
  return folded({ kind: "binary", type, at, operator, left, right }, [left, right], canSpecialize, ([x, y]) =>
    foldBinary(operator, x, y, left.type, right.type),
  );
}

function refuse({ report }: Context, at: Token, operator: string, a: Type, b: Type): never {
  const message = `"${at.text}" cannot take ${nameOf(a)} and ${nameOf(b)}`;
  return report.fail(at, message, {
    help: a.kind === "numeric" && b.kind === "numeric" ? advise(operator, a, b) : undefined,
  });
}

function advise(operator: string, a: Numeric, b: Numeric): string | undefined {
  if (operator === "%" && (isFloat(a) || isFloat(b))) return "for floats, use mod(x, y)";
  if (operator in COMPARING_FUNCTIONS && (a.rows > 1 || b.rows > 1)) {
    return `compare vectors with ${COMPARING_FUNCTIONS[operator]}(x, y), and then any(…) or all(…)`;
  }
  if (a === BOOL && b === BOOL && "&|^".includes(operator)) return `for bools, use ${operator}${operator}`;
  if (isLogical(operator)) return "it takes two bools, and a number is not one: compare it with 0";
  if (operator === "*" && isProduct(a, b) && a.scalar === b.scalar) {
    return `the left has ${a.columns > 1 ? `${a.columns} columns` : `${a.rows} components`}, so the right needs as many rows`;
  }
  if (a.scalar === b.scalar || !resultType(operator, a, withScalar(b, a.scalar))) return undefined;
  const [from, to] = isFloat(b) && !isFloat(a) ? [a, b] : [b, a];
  return `convert the ${from.name} with ${withScalar(from, to.scalar).name}(…)`;
}

/** A reference plus or minus a number of blocks, or the number of blocks between two. */
function addressArithmetic(
  context: Context,
  at: Token,
  operator: string,
  a: Expression,
  b: Expression,
): Expression | undefined {
  const [pointer, other] = b.type.kind === "reference" && operator === "+" ? [b, a] : [a, b];
  const { type } = pointer;
  if (type.kind !== "reference" || (operator !== "+" && operator !== "-")) return undefined;
  const isDistance = operator === "-" && other.type === type;
  if (!isDistance && !isIntegerScalar(other.type)) return undefined;
  context.language.require("EXT_buffer_reference2", at, "arithmetic on a reference");
  const cast = (operand: Expression, to: Type): Expression =>
    operand.kind === "constant" ? { ...operand, type: to, at } : { kind: "convert", type: to, at, operand };
  const bits = (operand: Expression) => cast(operand, UINT64);
  const combine = (left: Expression, operator: string, right: Expression): Expression =>
    folded({ kind: "binary", type: left.type, at, operator, left, right }, [left, right], false, ([x, y]) =>
      foldBinary(operator, x, y, left.type, right.type),
    );
  const stride = constant(UINT64, [BigInt(strideOf(context, type, at))], at);
  if (isDistance) {
    const bytes = withScalars(combine(bits(pointer), "-", bits(other)), SCALARS.int64);
    return combine(bytes, "/", withScalars(stride, SCALARS.int64));
  }
  const bytes = combine(withScalars(other, SCALARS.uint64), "*", stride);
  return cast(combine(bits(pointer), operator, bytes), type);
}

function strideOf({ report }: Context, { name, block, alignment }: Reference, at: Token): number {
  if (!block?.packing || !isWhole(block))
    return report.fail(at, `the size of "${name}" is not known, so it cannot be stepped over`);
  const arrangement = { packing: block.packing, rowMajor: false };
  const { offsets } = layOut(block, arrangement);
  const last = block.members[block.members.length - 1];
  return roundUp(offsets[offsets.length - 1] + extentOf(last.type, arrangementOf(last, arrangement)).size, alignment);
}

/** `=`, `+=` and the like. */
export function assignment(context: Context, at: Token, target: Expression, given: Expression): Expression {
  const operator = at.text.slice(0, -1);
  const { type } = target;
  checkWritable(context, target, at);
  if (!isWhole(type)) context.report.fail(at, "an array without a size cannot be assigned");
  if (contains(type, "specialized")) context.report.pedantic(at, "an array of a specialized length cannot be assigned");
  if (type.kind === "array" || type.kind === "struct") context.requireArithmetic(type, at, "copying an aggregate of");
  if (!operator || type.kind === "reference") {
    const value = operator ? binary(context, at, target, given, operator) : given;
    const source = convert(context, value, type, at, (from, to) => `cannot assign ${from} to ${to}`);
    return { kind: "assign", type, at, operator: "", target, source };
  }
  const result = binary(context, at, checkReadable(context, target), given, operator);
  if (result.type !== type || result.kind !== "binary") {
    return context.report.fail(
      at,
      `"${at.text}" gives ${nameOf(result.type)} here, which cannot be assigned to ${nameOf(type)}`,
    );
  }
  return { kind: "assign", type, at, operator, target, source: result.right };
}

/** For the test of `if`, a loop or `?:`. */
export function condition({ report }: Context, test: Expression): Expression {
  const { type, at, kind } = test;
  if (type === BOOL) return test;
  const isBools = type.kind === "numeric" && type.scalar === SCALARS.bool;
  const help =
    kind === "assign" && at.text === "="
      ? 'did you mean "=="?'
      : isBools
        ? "use any(…) or all(…)"
        : isScalar(type)
          ? "compare it with 0"
          : undefined;
  return report.fail(at, `a condition must be a bool, not ${nameOf(type)}`, { help });
}

/** `?:` */
export function conditional(context: Context, at: Token, test: Expression, a: Expression, b: Expression): Expression {
  condition(context, test);
  const [yes, no] = balance(context, a, b);
  const { type } = yes;
  if (!sameType(type, no.type))
    context.report.fail(at, `the two sides of "?:" differ: ${nameOf(a.type)} and ${nameOf(b.type)}`);
  if (contains(type, "opaque") || !isWhole(type))
    context.report.fail(at, `"?:" cannot choose a value of type ${nameOf(type)}`);
  context.requireArithmetic(type, at, "choosing");
  const canSpecialize = type.kind === "numeric" && type.columns === 1;
  return folded({ kind: "conditional", type, at, test, yes, no }, [test, yes, no], canSpecialize, ([[choice], x, y]) =>
    choice ? x : y,
  );
}
