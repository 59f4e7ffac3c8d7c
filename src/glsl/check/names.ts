// From a name to what it stands for, or to the best account of why it stands for nothing.
import { ALREADY_REPORTED } from "../../base/problems.ts";
import { closest } from "../../base/suggest.ts";
import { builtInFunctionNames, overloadsOf } from "../built-ins/functions.ts";
import { imageFunctionNames, isImageFunction } from "../built-ins/image-functions.ts";
import { builtInVariableNames, createBuiltIn, needsOfMember, stagesWith } from "../built-ins/variables.ts";
import { adviceFor } from "../language/habits.ts";
import { EXITS } from "../language/keywords.ts";
import type { Token } from "../language/token.ts";
import type { Variable } from "../language/tree.ts";
import { builtInType, COMMON_TYPE_NAMES } from "../language/type-names.ts";
import { arrayOf, innermost, numeric, SCALARS, type Type } from "../language/types.ts";
import type { Context, Meaning } from "./context.ts";
import { sizeArrayedVariable } from "./stage-arrays.ts";

/** What a name means here. A built-in variable comes to be when it is first named. */
export function meaningOf(context: Context, at: Token, name = at.text): Meaning | undefined {
  const meaning = context.lookUp(name) ?? context.builtIns.get(name);
  if (meaning?.kind === "broken" && !name.startsWith("gl_")) throw ALREADY_REPORTED;
  if ((meaning && meaning.kind !== "broken") || !name.startsWith("gl_")) return meaning;
  const variable = createBuiltIn(name, context.language, at) ?? createStandIn(context, name, at);
  if (variable && (variable.name || !context.unique.has("out gl_PerVertex"))) installBuiltIn(context, variable);
  return context.builtIns.get(name);
}

/** For the variables that SPIR-V has no built-in for, but that GLSL for Vulkan has all the same. */
function createStandIn({ language, report }: Context, name: string, at: Token): Variable | undefined {
  const color = numeric(SCALARS.float, 4);
  const hint = /^gl_BoundingBox(EXT|OES)?$/.exec(name);
  if (hint && language.isIn("tesc") && language.has(hint[1] ? `${hint[1]}_primitive_bounding_box` : "es320")) {
    return { name, at, type: arrayOf(color, 2), storage: "global", qualifiers: new Map() };
  }
  if (!/^gl_Frag(Color|Data)$/.test(name) || !language.isIn("frag") || language.has("420 es310")) return undefined;
  report.warn(at, `${name} was removed from GLSL`, { help: adviceFor(name) });
  const type = name === "gl_FragData" ? arrayOf(color, 0) : color;
  return { name, at, type, storage: "out", qualifiers: new Map([["location", { at, value: 0 }]]) };
}

export function installBuiltIn(context: Context, variable: Variable): void {
  const { name, type, at } = variable;
  if (name) context.builtIns.set(name, { kind: "variable", at, variable });
  else if (type.kind === "struct") {
    context.unique.set("out gl_PerVertex", at);
    type.members.forEach((member, index) => context.builtIns.set(member.name, { kind: "member", at, variable, index }));
  }
  if (variable.storage === "const") return;
  context.globals.push(variable);
  const inner = innermost(type);
  for (const each of [variable, ...(inner.kind === "struct" ? inner.members : [])]) context.keepOpen(each.type);
  sizeArrayedVariable(context, variable, at);
}

/** The type of a name, if it names one. */
export function typeNamed(context: Context, at: Token): Type | undefined {
  const meaning = context.lookUp(at.text);
  if (meaning?.kind === "broken") throw ALREADY_REPORTED;
  if (meaning) return meaning.kind === "type" ? meaning.type : undefined;
  const found = builtInType(at.text);
  if (found) context.language.require(found.needs, at, `the type ${at.text}`);
  return found?.type;
}

/** Reports a name that is not what its place needs. */
export function refuseName(context: Context, at: Token, wanted: "variable" | "function" | "type"): never {
  const { report, language, excused } = context;
  const name = at.text;
  const isFunction = overloadsOf(name).length > 0 || isImageFunction(name);
  const actual =
    context.lookUp(name)?.kind.replace("member", "variable") ?? (builtInType(name) ? "type" : isFunction && "function");
  if (actual) report.fail(at, `"${name}" is a ${actual}, not a ${wanted}`);
  if (excused.has(name)) throw ALREADY_REPORTED;
  excused.add(name);

  const advice = adviceFor(name);
  const needs = EXITS.get(name)?.needs ?? needsOfMember(name);
  const stages = name === "gl_WorkGroupSize" ? "comp task mesh" : stagesWith(name);
  if (!advice && (!language.requireStage(stages, at) || (needs && !language.require(needs, at))))
    throw ALREADY_REPORTED;
  if (!advice && stages) report.fail(at, `"${name}" was left out when gl_PerVertex was redeclared`);
  const near = advice ? undefined : closest(name, candidates(context, wanted));
  const message = wanted === "variable" ? `undeclared identifier "${name}"` : `undeclared ${wanted} "${name}"`;
  return report.fail(at, message, { help: advice ?? (near && `did you mean "${near}"?`) });
}

function candidates(context: Context, wanted: string): string[] {
  if (wanted === "variable")
    return [...context.namesOf("variable", "member"), ...builtInVariableNames(context.language)];
  const types = [...context.namesOf("type"), ...COMMON_TYPE_NAMES.split(/\s/)];
  if (wanted === "type") return types;
  return [...context.namesOf("function"), ...builtInFunctionNames(), ...imageFunctionNames(), ...types];
}
