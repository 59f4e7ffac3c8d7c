import { overloadsOf } from "../built-ins/functions.ts";
import { isImageFunction } from "../built-ins/image-functions.ts";
import { attempt, attemptAll, noteAt } from "../language/report.ts";
import type { UserFunction } from "../language/tree.ts";
import { contains, innermost, nameOf, sameType, VOID } from "../language/types.ts";
import type { FunctionSyntax, VariablesSyntax } from "../parse/syntax.ts";
import type { Context } from "./context.ts";
import { findExact } from "./overloads.ts";
import { checkQualifiers } from "./qualifiers.ts";
import { checkPrecision, checkType, declaredType, requireSizes } from "./type-specifiers.ts";

const ATTRIBUTES = new Map([
  ["subgroup_uniform_control_flow", "EXT_subgroup_uniform_control_flow"],
  ["maximally_reconverges", "EXT_maximal_reconvergence"],
]);

export type UserParameter = UserFunction["parameters"][number];

/** A function, and its parameters as this declaration qualifies them. */
export interface Header {
  readonly self: UserFunction;
  readonly parameters: readonly UserParameter[];
}

/** Declares a function, or finds it if it has been. Gives nothing if its header is wrong. */
export function declareFunction(context: Context, syntax: FunctionSyntax): Header | undefined {
  const header = attempt(() => checkHeader(context, syntax));
  if (!header) context.brokenFunctions.add(syntax.at.text);
  return header;
}

function checkHeader(context: Context, syntax: FunctionSyntax): Header {
  const { language, report } = context;
  const { at } = syntax;
  const name = at.text;
  const { qualifiers } = checkQualifiers(context, syntax.qualifiers, "result");
  const known = attempt(() => checkType(context, syntax.type));
  const parameters = attemptAll(syntax.parameters, (each) => checkParameter(context, each));
  const result = known ?? checkType(context, syntax.type);
  checkPrecision(context, result, qualifiers, syntax.type.at);
  requireSizes(context, result, syntax.type.at);
  if (contains(result, "opaque")) report.fail(syntax.type.at, `a function cannot return ${nameOf(result)}`);
  if (result.kind === "array" && innermost(result) === VOID) report.fail(syntax.type.at, "there are no arrays of void");
  if (name === "main" && (result !== VOID || parameters.length > 0)) report.error(at, "main must be `void main()`");
  if (!context.isGlobal) language.require("140", at, "declaring a function inside another");
  const types = parameters.map(({ type }) => type);
  const builtIn = overloadsOf(name).filter(({ needs, stages }) => language.has(needs) && language.isIn(stages));
  if (language.es && (builtIn.length > 0 || isImageFunction(name))) {
    report.error(at, `GLSL ES cannot overload the built-in function "${name}"`, { help: "choose another name" });
  }
  for (const attribute of syntax.attributes) {
    const needs = ATTRIBUTES.get(attribute.at.text);
    if (!needs) report.warn(attribute.at, "this attribute means nothing on a function");
    else if (language.require(needs, attribute.at)) {
      context.modes.set(attribute.at.text, { at: attribute.at, value: 1 });
    }
  }

  const meaning = context.lookUpGlobal(name);
  const overloads = meaning?.kind === "function" ? meaning.overloads : [];
  if (meaning?.kind !== "function") context.declare({ kind: "function", at, overloads });
  let self = findExact(overloads, types);
  if (self) checkAgreement(context, syntax, self, { ...self, result, parameters });
  else {
    self = { name, at, number: context.functions.length, result, parameters, calls: new Map() };
    overloads.push(self);
    context.functions.push(self);
  }
  return { self, parameters };
}

function checkAgreement({ report }: Context, syntax: FunctionSyntax, earlier: UserFunction, now: UserFunction): void {
  const note = noteAt(earlier.at, "the first declaration is here");
  if (!sameType(earlier.result, now.result)) {
    report.fail(
      syntax.at,
      `"${now.name}" is already declared with these parameters, and returns ${nameOf(earlier.result)}`,
      note,
    );
  }
  now.parameters.forEach(({ direction, qualifiers }, i) => {
    const before = earlier.parameters[i];
    if (direction === before.direction && qualifiers.has("const") === before.qualifiers.has("const")) return;
    report.error(syntax.parameters[i].at, `parameter ${i + 1} was first declared with other qualifiers`, note);
  });
}

function checkParameter(context: Context, syntax: VariablesSyntax): UserParameter {
  const { report } = context;
  const { qualifiers } = checkQualifiers(context, syntax.qualifiers, "parameter");
  const [declarator = { at: syntax.type.at, sizes: [] }] = syntax.declarators;
  const { at } = declarator;
  const type = declaredType(context, checkType(context, syntax.type), declarator);
  checkPrecision(context, type, qualifiers, syntax.type.at);
  requireSizes(context, type, at);
  context.requireArithmetic(type, at, "a parameter of");
  const isOut = qualifiers.has("out") || qualifiers.has("inout");
  if (isOut && qualifiers.has("const")) report.error(at, "a const parameter cannot be written, so it cannot be out");
  if (isOut && contains(type, "opaque") && !contains(type, "rayQuery"))
    report.error(at, `${nameOf(type)} cannot be passed out`);
  const direction = !isOut ? "in" : qualifiers.has("in") || qualifiers.has("inout") ? "inout" : "out";
  return { type, direction: contains(type, "opaque") ? "pointer" : direction, qualifiers };
}
