import { ALREADY_REPORTED } from "../../base/problems.ts";
import { overloadsOf } from "../built-ins/functions.ts";
import { imageOverloads, isImageFunction } from "../built-ins/image-functions.ts";
import { IMAGE_FORMATS } from "../built-ins/layout-table.ts";
import { foldCall } from "../fold/functions.ts";
import { noteAt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import {
  constant,
  type Expression,
  isQualified,
  type Overload,
  type Signature,
  type UserFunction,
} from "../language/tree.ts";
import { innermost, nameOf, type Type } from "../language/types.ts";
import { checkReadable, checkWritable } from "./access.ts";
import { checkBuiltInCall } from "./built-in-rules.ts";
import type { Context } from "./context.ts";
import { withScalars } from "./conversions.ts";
import { refuseName } from "./names.ts";
import { describeCandidates, findBest, findExact } from "./overloads.ts";

const KEPT_QUALIFIERS = ["readonly", "writeonly", "coherent", "volatile", "nontemporal"];

/** A call of a function by name, the user's or a built-in one. */
export function call(context: Context, at: Token, operands: readonly Expression[]): Expression {
  const meaning = context.lookUp(at.text);
  if (meaning && meaning.kind !== "function") refuseName(context, at, "function");
  const own = meaning?.overloads ?? [];
  const given = operands.map(({ type }) => type);
  const callee =
    findExact(own, given) ??
    (at.text === "debugPrintfEXT" ? printer(context, at, operands) : choose(context, at, own, given));
  const passed = pass(context, callee, operands);
  return "instruction" in callee ? callBuiltIn(context, callee, passed, at) : callOwn(context, callee, passed, at);
}

function choose(
  context: Context,
  at: Token,
  own: readonly UserFunction[],
  given: readonly Type[],
): UserFunction | Overload {
  const { language, report } = context;
  const all =
    given[0]?.kind === "image" && isImageFunction(at.text) ? imageOverloads(at.text, given[0]) : overloadsOf(at.text);
  const isHere = ({ needs, stages }: Overload) => language.has(needs) && language.isIn(stages);
  const exact = findExact(all, given);
  if (exact && isHere(exact)) return exact;

  // Shaders count on glslang, which asks an extension for the types of other widths but not for their bit casts.
  if (exact?.instruction === "Bitcast" && exact.needs.includes("explicit_arithmetic") && language.has("450")) {
    const { message, help } = language.explain(exact.needs);
    report.warn(at, `${at.text} ${message}`, { help });
    return exact;
  }

  const isUsable = ({ type }: { type: Type }) => type.kind !== "numeric" || language.has(type.scalar.arithmetic);
  const usable = all.filter(({ parameters }) => parameters.every(isUsable));
  const available = usable.filter(isHere);
  const best =
    [own, available]
      .map((each) => findBest<UserFunction | Overload>(language, each, given))
      .find(({ length }) => length > 0) ?? [];
  if (best.length === 1) return best[0];
  if (context.brokenFunctions.has(at.text) || (own.length > 0 && context.excused.has(at.text))) throw ALREADY_REPORTED;
  const spelt = `${at.text}(${given.map(nameOf).join(", ")})`;
  if (best.length > 1) {
    const help = "convert the arguments to the types of one of them";
    report.fail(at, `the call ${spelt} is ambiguous`, { notes: describeCandidates(language, best, given), help });
  }

  const elsewhere =
    exact ?? findBest(language, usable, given)[0] ?? (available.length + own.length === 0 ? all[0] : undefined);
  if (elsewhere) {
    const stages = all
      .filter(({ parameters }) => parameters.length === elsewhere.parameters.length)
      .map((each) => each.stages);
    const what = available.length > 0 ? spelt : at.text;
    const isRefused =
      !language.requireStage(stages.includes("") ? "" : stages.join(" "), at, what) ||
      !language.require(elsewhere.needs, at, what);
    if (isRefused) throw ALREADY_REPORTED;
  }
  if (own.length + all.length === 0 && !isImageFunction(at.text)) refuseName(context, at, "function");
  const notes = describeCandidates(language, [...own, ...available], given);
  const help =
    given[0]?.kind === "image" && given[0].use === "texture" && all.length === 0
      ? `give it a sampler: ${given[0].name.replace("texture", "sampler")}(image, aSampler)`
      : undefined;
  return report.fail(at, `no overload of "${at.text}" takes (${given.map(nameOf).join(", ")})`, { notes, help });
}

/** `debugPrintfEXT` takes a string and then anything. */
function printer({ language, report }: Context, at: Token, operands: readonly Expression[]): Overload {
  const [overload] = overloadsOf(at.text);
  language.require(overload.needs, at);
  if (operands[0]?.kind !== "string") report.fail(at, "debugPrintfEXT takes a format string first");
  const odd = operands.slice(1).find(({ type }) => type.kind !== "numeric" && type.kind !== "reference");
  if (odd) report.fail(odd.at, `debugPrintfEXT cannot print ${nameOf(odd.type)}`);
  return { ...overload, parameters: operands.map(({ type }) => ({ type, direction: "in" })) };
}

function pass(context: Context, { parameters }: Signature, operands: readonly Expression[]): Expression[] {
  return operands.map((operand, i) => {
    const { type, direction } = parameters[i];
    if (direction === "pointer") return operand;
    if (direction !== "out") checkReadable(context, operand);
    if (direction !== "in") checkWritable(context, operand, operand.at);
    context.requireArithmetic(operand.type, operand.at, "passing");
    return direction === "in" && type.kind === "numeric" ? withScalars(operand, type.scalar) : operand;
  });
}

export function callBuiltIn(
  context: Context,
  overload: Overload,
  operands: readonly Expression[],
  at: Token,
): Expression {
  const result = { kind: "builtIn", type: overload.result, at, overload, operands } as const;
  checkBuiltInCall(context, result);
  if (operands.some(({ kind }) => kind !== "constant")) return result;
  const value = foldCall(
    overload,
    operands.map((operand) => operand.value ?? []),
    context.needsConstant,
  );
  return value ? constant(overload.result, value, at) : result;
}

function callOwn(context: Context, callee: UserFunction, operands: readonly Expression[], at: Token): Expression {
  const { report } = context;
  operands.forEach((operand, i) => {
    if (innermost(operand.type).kind !== "image") return;
    if (operand.kind === "construct") {
      const help = "pass the texture and the sampler apart, and combine them where they are used";
      report.error(operand.at, `${nameOf(operand.type)}(…) can be an argument only of a built-in function`, { help });
    }
    const format = IMAGE_FORMATS.find((each) => isQualified(operand, each));
    if (format && !callee.parameters[i].qualifiers.has("writeonly")) {
      const message = `this image has the format ${format}, which a parameter cannot have, so it must be writeonly`;
      report.pedantic(operand.at, message, noteAt(callee.at, "the function is here"));
    }
    const lost = KEPT_QUALIFIERS.find(
      (name) => isQualified(operand, name) && !callee.parameters[i].qualifiers.has(name),
    );
    if (lost)
      report.error(
        operand.at,
        `this image is ${lost}, so the parameter must be too`,
        noteAt(callee.at, "the function is here"),
      );
  });
  const { calls } = context.function?.self ?? context.initializers;
  if (!calls.has(callee)) calls.set(callee, at);
  return { kind: "call", type: callee.result, at, callee, operands };
}
