import { ALREADY_REPORTED } from "../../base/problems.ts";
import { overloadsOf } from "../built-ins/functions.ts";
import { DERIVED_VARIABLES } from "../built-ins/variable-table.ts";
import { LIMITS } from "../language/limits.ts";
import { ASSIGNMENTS } from "../language/operators.ts";
import { attemptAll } from "../language/report.ts";
import { WORKGROUP_STAGES } from "../language/stages.ts";
import type { Token } from "../language/token.ts";
import { constant, type Expression, type SpecializedLength, type Variable } from "../language/tree.ts";
import {
  arrayOf,
  depthOf,
  isIntegerScalar,
  isOpaque,
  isUnsized,
  nameOf,
  partOf,
  type Type,
  UINT64,
} from "../language/types.ts";
import type { ExpressionSyntax, InitializerSyntax, SizeSyntax } from "../parse/syntax.ts";
import { arrayLength, checkReadable, element, field, member, swizzled } from "./access.ts";
import { call, callBuiltIn } from "./calls.ts";
import { aggregate, construct } from "./constructors.ts";
import type { Context } from "./context.ts";
import { literal } from "./literals.ts";
import { meaningOf, refuseName, typeNamed } from "./names.ts";
import { assignment, binary, conditional, step, unary } from "./operators.ts";
import { findExact } from "./overloads.ts";
import { workgroupSize } from "./workgroup-size.ts";

/** An expression whose value is used. */
export const checkValue = (context: Context, syntax: ExpressionSyntax): Expression =>
  checkReadable(context, checkExpression(context, syntax));

export function checkExpression(context: Context, syntax: ExpressionSyntax): Expression {
  if (++context.expressionDepth > LIMITS.expressionDepth) {
    context.report.exceed(syntax.at, "this expression is deeper than", LIMITS.expressionDepth);
  }
  try {
    return checkOperation(context, syntax);
  } finally {
    context.expressionDepth--;
  }
}

function checkOperation(context: Context, syntax: ExpressionSyntax): Expression {
  const { at } = syntax;
  switch (syntax.kind) {
    case "literal":
      return literal(context, at);
    case "name":
      return named(context, at);
    case "prefix":
    case "postfix":
      if (at.text.length === 1) return unary(context, at, checkValue(context, syntax.operand));
      return step(context, at, checkExpression(context, syntax.operand), syntax.kind === "postfix");
    case "binary": {
      const [left, right] = checkBoth(context, syntax.left, syntax.right);
      checkReadable(context, right);
      if (ASSIGNMENTS.has(at.text)) return assignment(context, at, left, right);
      if (at.text !== ",") return binary(context, at, checkReadable(context, left), right);
      if (isOpaque(right.type)) context.report.fail(at, `"," cannot give a value of type ${nameOf(right.type)}`);
      return { kind: "comma", type: right.type, at, left, right };
    }
    case "conditional": {
      const [test, yes, no] = attemptAll([syntax.test, syntax.yes, syntax.no], (each) => checkValue(context, each));
      return conditional(context, at, test, yes, no);
    }
    case "index": {
      const [base, index] = checkBoth(
        context,
        syntax.base,
        syntax.index ?? context.report.fail(at, "an index is missing"),
      );
      checkReadable(context, index);
      return base.type.kind === "reference" ? binary(context, at, base, index, "+") : element(context, base, index, at);
    }
    case "field":
      return field(context, checkExpression(context, syntax.base), at);
    case "call":
      return checkCall(context, syntax.callee, syntax.operands);
  }
}

/** Checks the second even if the first is wrong. Long chains recur through here, so it spares the stack. */
function checkBoth(context: Context, first: ExpressionSyntax, second: ExpressionSyntax): [Expression, Expression] {
  let left: Expression;
  try {
    left = checkExpression(context, first);
  } catch (error) {
    if (error === ALREADY_REPORTED) checkExpression(context, second);
    throw error;
  }
  return [left, checkExpression(context, second)];
}

function named(context: Context, at: Token): Expression {
  const own = context.lookUp(at.text);
  if (own?.kind === "variable") return reference(context, own.variable, at);
  if (at.text === "gl_WorkGroupSize" && context.language.isIn(WORKGROUP_STAGES)) {
    return reference(context, workgroupSize(context, at), at);
  }
  const [name, through] = DERIVED_VARIABLES.get(at.text) ?? [at.text];
  const meaning = meaningOf(context, at, name);
  if (meaning?.kind === "member") return member(context, reference(context, meaning.variable, at), meaning.index, at);
  if (meaning?.kind !== "variable") return refuseName(context, at, "variable");
  const value = reference(context, meaning.variable, at);
  const overload = through && findExact(overloadsOf(through), [value.type]);
  if (overload) return callBuiltIn(context, overload, [value], at);
  // SPIR-V has these masks as four words.
  return name.endsWith("MaskARB") ? { kind: "convert", type: UINT64, at, operand: swizzled(value, [0, 1], at) } : value;
}

export function reference(context: Context, variable: Variable, at: Token): Expression {
  const { type, storage, initializer, builtIn, qualifiers } = variable;
  if (builtIn) context.language.require(builtIn.needs, at);
  variable.isUsed = true;
  if (storage !== "const" || !initializer?.value) return { kind: "variable", type, at, variable };
  const { kind, value } = initializer;
  const isSpecialized = kind !== "constant" || qualifiers.has("constant_id");
  return isSpecialized ? { kind: "variable", type, at, variable, value } : constant(type, value, at);
}

function checkCall(context: Context, callee: ExpressionSyntax, given: readonly ExpressionSyntax[]): Expression {
  const { report } = context;
  if (callee.kind === "field") {
    if (callee.at.text !== "length")
      report.fail(callee.at, `GLSL has no method "${callee.at.text}": the only one is length()`);
    if (given.length > 0) report.fail(given[0].at, "length() takes no arguments");
    return arrayLength(context, checkExpression(context, callee.base), callee.at);
  }
  const sizes: SizeSyntax[] = [];
  let head = callee as ExpressionSyntax;
  for (; head.kind === "index"; head = head.base) sizes.unshift({ at: head.at, size: head.index });
  const { at } = head;
  if (head.kind !== "name") report.fail(at, "only a function or a type can be called", { help: 'is a "*" missing?' });
  const operands = attemptAll(given, (each) => checkExpression(context, each));
  const type = typeNamed(context, at);
  if (!type && sizes.length > 0) refuseName(context, at, "type");
  if (!type && at.text !== "nonuniformEXT") return call(context, at, operands);
  for (const operand of operands) checkReadable(context, operand);
  if (type) return construct(context, withSizes(context, type, sizes), operands, at);
  context.language.require("EXT_nonuniform_qualifier", at);
  if (operands.length !== 1) report.fail(at, "nonuniformEXT takes one argument");
  return operands[0].value ? operands[0] : { kind: "nonuniform", type: operands[0].type, at, operand: operands[0] };
}

/** Folds all that GLSL calls constant while `check` runs. */
export function whereConstant<T>(context: Context, check: () => T): T {
  const before = context.needsConstant;
  context.needsConstant = true;
  try {
    return check();
  } finally {
    context.needsConstant = before;
  }
}

/** An integer that is a constant, or a specialization constant. */
function checkInteger(context: Context, syntax: ExpressionSyntax, what: string): [Expression, bigint] {
  const expression = whereConstant(context, () => checkValue(context, syntax));
  const { type, value, at } = expression;
  if (!isIntegerScalar(type)) context.report.fail(at, `${what} must be an integer, not ${nameOf(type)}`);
  return [expression, BigInt(value?.[0] ?? context.report.fail(at, `${what} must be a constant expression`))];
}

/** An integer that is known now. */
export function checkFixedInteger(context: Context, syntax: ExpressionSyntax, what: string): [Expression, bigint] {
  const [expression, value] = checkInteger(context, syntax, what);
  if (expression.kind !== "constant") context.report.fail(expression.at, `${what} cannot be a specialization constant`);
  return [expression, value];
}

/** Makes a type an array. The first size is the outermost. */
export function withSizes(context: Context, type: Type, sizes: readonly SizeSyntax[]): Type {
  const { report, language } = context;
  return sizes.reduceRight((inner, { at, size }) => {
    if (inner.kind === "array") language.require("430 es310 ARB_arrays_of_arrays", at, "an array of arrays");
    if (depthOf(inner) >= LIMITS.nesting) report.exceed(at, "this type nests deeper than", LIMITS.nesting);
    if (!size) return arrayOf(inner, 0);
    const [expression, length] = checkInteger(context, size, "the size of an array");
    if (expression.kind !== "constant") {
      const specialized: SpecializedLength = { key: spell(expression), expression };
      return arrayOf(inner, Math.max(Number(length), 1), specialized);
    }
    if (length < 1n || length >= 2n ** 31n) report.fail(size.at, `an array cannot have ${length} elements`);
    return arrayOf(inner, Number(length));
  }, type);
}

/** A specialization constant expression, closely enough to tell one from another. */
function spell(expression: Expression): string {
  switch (expression.kind) {
    case "constant":
      return String(expression.value);
    case "variable":
      return expression.variable.name;
    case "binary":
      return `(${spell(expression.left)} ${expression.operator} ${spell(expression.right)})`;
    case "unary":
      return expression.operator + spell(expression.operand);
    case "convert":
      return `${nameOf(expression.type)}(${spell(expression.operand)})`;
    case "index":
      return `${spell(expression.base)}[${spell(expression.index)}]`;
    default:
      return `…${expression.at.offset}`;
  }
}

/** What follows the `=` of a declaration, before it is converted to the variable's type. */
export function checkInitializer(context: Context, type: Type, syntax: InitializerSyntax): Expression {
  if (syntax.kind !== "list") return checkValue(context, syntax);
  const { language, report } = context;
  const { at, items } = syntax;
  if (items.length === 0) {
    language.require("EXT_null_initializer", at, "an empty initializer");
    if (isUnsized(type)) report.fail(at, "an empty initializer cannot give an array its size");
    return { kind: "zero", type, at };
  }
  language.require("420 ARB_shading_language_420pack", at, "an initializer in braces");
  if (type.kind !== "array" && type.kind !== "struct" && (type.kind !== "numeric" || type.rows === 1)) {
    report.fail(at, `a value of type ${nameOf(type)} cannot be initialized with braces`);
  }
  if (type.kind === "struct" && items.length > type.members.length) {
    report.fail(items[type.members.length].at, `${type.name} has no member left for this`);
  }
  return aggregate(
    context,
    type,
    attemptAll(items, (item, i) => checkInitializer(context, partOf(type, i), item)),
    at,
  );
}
