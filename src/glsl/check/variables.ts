import { attempt, noteAt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import { type Expression, partsIn, type Statement, type Storage, type Variable } from "../language/tree.ts";
import {
  contains,
  innermost,
  isScalar,
  isUnsized,
  nameOf,
  type Qualifiers,
  sameType,
  type Type,
} from "../language/types.ts";
import type { DeclaratorSyntax, InitializerSyntax, VariablesSyntax } from "../parse/syntax.ts";
import { sizedLike } from "./constructors.ts";
import type { Context } from "./context.ts";
import { convert } from "./conversions.ts";
import { checkInitializer, whereConstant } from "./expressions.ts";
import { checkGlobal } from "./interface.ts";
import { checkQualifiers, type Qualified, type Site } from "./qualifiers.ts";
import { redeclareVariable } from "./redeclarations.ts";
import { isArrayed } from "./stage-arrays.ts";
import { checkPrecision, checkType, declaredType, requireSizes } from "./type-specifiers.ts";

const NON_CONSTANT_CONST = "420 ARB_shading_language_420pack";

/** Declares each name of a line, and gives the statements that initialize them. */
export function declareVariables(context: Context, syntax: VariablesSyntax): Statement[] {
  const first = syntax.declarators[0]?.at.text;
  const isSpecial = first === "gl_FragCoord" || first === "gl_FragDepth";
  const site: Site = !context.isGlobal ? "local" : isSpecial ? first : first ? "variable" : "type";
  const qualified = checkQualifiers(context, syntax.qualifiers, site);
  const base = attempt(() => checkType(context, syntax.type));
  if (base && !first?.startsWith("gl_")) checkPrecision(context, base, qualified.qualifiers, syntax.type.at);
  return syntax.declarators.flatMap((declarator) => {
    const statements = base && attempt(() => declareVariable(context, base, qualified, declarator));
    if (!statements) context.declare({ kind: "broken", at: declarator.at });
    return statements ?? [];
  });
}

function declareVariable(
  context: Context,
  base: Type,
  qualified: Qualified,
  declarator: DeclaratorSyntax,
): Statement[] {
  const { language, report, isGlobal } = context;
  const { at, initializer: syntax } = declarator;
  const qualifiers = new Map(qualified.qualifiers);
  let type = declaredType(context, base, declarator);
  if (isGlobal && at.text.startsWith("gl_") && redeclareVariable(context, type, qualified, declarator)) return [];
  if (!syntax && resizes(context, type, qualified.storage, at)) return [];

  let storage = (qualified.storage !== "none" ? qualified.storage : isGlobal ? "global" : "local") as Storage;
  const initializer = syntax && attempt(() => checkInitialValue(context, type, storage, syntax, at));
  if (initializer) type = sizedLike(type, initializer.type);
  if (initializer && contains(type, "specialized") && initializer.kind !== "zero") {
    report.pedantic(at, "an array of a specialized length cannot have an initializer");
  }
  if (storage === "const" && !syntax) report.error(at, `the constant "${at.text}" needs a value`);
  if ((storage === "const" || (syntax && isUnsized(type))) && !initializer) {
    context.declare({ kind: "broken", at });
    return [];
  }
  requireSizes(context, type, at, !language.es || isArrayed(context, storage, qualifiers));
  if (storage === "const" && initializer) storage = settleConstant(context, initializer, qualifiers, at);
  checkContents(context, type, storage, at);

  const variable: Variable = { name: at.text, at, type, storage, qualifiers };
  context.declare({ kind: "variable", at, variable });
  context.keepOpen(type);
  if (isGlobal) checkGlobal(context, variable);
  if (!initializer) return [];
  if (
    storage === "const" ||
    (isGlobal && ((initializer.value && type.kind !== "reference") || initializer.kind === "zero"))
  ) {
    variable.initializer = initializer;
    return [];
  }
  if (isGlobal)
    language.require("140 EXT_shader_non_constant_global_initializers", at, "a global that starts from a variable");
  const target = { kind: "variable", type, at, variable } as const;
  return [
    { kind: "evaluate", at, expression: { kind: "assign", type, at, operator: "", target, source: initializer } },
  ];
}

/** Whether this declaration gives a size to an array that was declared without one. */
function resizes(context: Context, type: Type, storage: string, at: Token): boolean {
  const earlier = context.lookUpHere(at.text);
  if (earlier?.kind !== "variable" || type.kind !== "array") return false;
  const { type: open, qualifiers } = earlier.variable;
  if (open.kind !== "array" || !sameType(open.element, type.element)) return false;
  if (open.length > 0) return isArrayed(context, storage, qualifiers) && open.length === (type.length || open.length);
  if (type.length > 0 && type.length < open.needed) {
    context.report.error(
      at,
      `"${at.text}" is indexed by ${open.needed - 1} above, so ${type.length} elements are too few`,
    );
  }
  open.length = type.length;
  open.specialized = type.specialized;
  return true;
}

function checkInitialValue(
  context: Context,
  type: Type,
  storage: Storage,
  syntax: InitializerSyntax,
  at: Token,
): Expression {
  const { language, report } = context;
  const isEmpty = syntax.kind === "list" && syntax.items.length === 0;
  if (storage !== "local" && storage !== "global" && storage !== "const" && !(storage === "shared" && isEmpty)) {
    const help = storage === "shared" ? "GL_EXT_null_initializer allows `= {}`" : undefined;
    report.fail(at, `a variable that is "${storage}" cannot have an initializer`, { help });
  }
  if (contains(type, "opaque")) report.fail(at, `a value of type ${nameOf(type)} cannot be stored in a variable`);
  // A local constant of floats is folded only as far as any expression, since it need not be constant.
  const mayVary = !context.isGlobal && language.has(NON_CONSTANT_CONST) && contains(type, "float");
  const check = () => checkInitializer(context, type, syntax);
  const given = storage === "const" && !mayVary ? whereConstant(context, check) : check();
  const complain = (from: string, to: string) => `cannot initialize the ${to} "${at.text}" with ${from}`;
  if (isUnsized(given.type)) report.fail(given.at, "an array without a size cannot be copied");
  return convert(context, given, sizedLike(type, given.type), at, complain);
}

/** A `const` whose value is not a constant is only a variable that cannot be written. */
function settleConstant(context: Context, initializer: Expression, qualifiers: Qualifiers, at: Token): Storage {
  const { language, report } = context;
  const id = qualifiers.get("constant_id");
  if (id) {
    if (!isScalar(initializer.type))
      report.fail(id.at, `only a scalar can have a constant_id, not ${nameOf(initializer.type)}`);
    if (initializer.kind !== "constant")
      report.fail(at, "the default of a specialization constant must be a plain constant");
    context.claimUnique(`constant_id ${id.value}`, id.at, `constant_id ${id.value} is already taken`);
  }
  if (initializer.value) return "const";
  if (!context.isGlobal && initializer.kind !== "zero")
    language.require(NON_CONSTANT_CONST, at, "a const that is not a constant expression");
  if (!context.isGlobal || initializer.kind === "zero") return context.isGlobal ? "global" : "local";
  const culprit = firstVarying(initializer);
  const isSpecialized = partsIn(culprit).some(({ value, kind }) => value && kind !== "constant");
  // SPIR-V cannot specialize an index, but the variable can be set before main starts.
  if (culprit.kind === "index" && isSpecialized) return "global";
  const reason = isSpecialized ? "SPIR-V cannot do this with a specialization constant" : "this is not a constant";
  return report.fail(at, `the value of the global constant "${at.text}" is not a constant expression`, {
    ...noteAt(culprit.at, reason),
    help: "leave out `const`",
  });
}

/** The innermost part that keeps an expression from being constant. */
function firstVarying(expression: Expression): Expression {
  const part = partsIn(expression).find(({ value }) => !value);
  return part ? firstVarying(part) : expression;
}

function checkContents(context: Context, type: Type, storage: Storage, at: Token): void {
  const isQuery = innermost(type).kind === "rayQuery";
  const isPrivate = storage === "local" || storage === "global";
  if (contains(type, "opaque") && (isQuery ? !isPrivate : storage !== "uniform")) {
    const place = isQuery ? "a plain variable" : "uniform, or a parameter";
    context.report.fail(at, `a variable of type ${nameOf(type)} must be ${place}`);
  }
  if (storage === "const" && contains(type, "reference")) context.report.fail(at, "a reference cannot be const");
  if (isPrivate || storage === "const") context.requireArithmetic(type, at, "a variable of");
}
