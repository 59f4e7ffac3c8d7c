import { ALREADY_REPORTED } from "../../base/problems.ts";
import { counted } from "../../base/quantities.ts";
import { LIMITS } from "../language/limits.ts";
import { attempt, noteAt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import {
  arrayOf,
  depthOf,
  innermost,
  isScalar,
  isUnsized,
  type Member,
  nameOf,
  type Qualifiers,
  SCALARS,
  structOf,
  type Type,
} from "../language/types.ts";
import type { DeclaratorSyntax, TypeSyntax, VariablesSyntax } from "../parse/syntax.ts";
import type { Context } from "./context.ts";
import { withSizes } from "./expressions.ts";
import { refuseName, typeNamed } from "./names.ts";
import { checkQualifiers, wordOfGroup } from "./qualifiers.ts";

/** The type that starts a declaration. It declares the struct, if it is one. */
export function checkType(context: Context, { at, members, sizes }: TypeSyntax): Type {
  const type = members
    ? declareStruct(context, at, members)
    : (typeNamed(context, at) ?? refuseName(context, at, "type"));
  return withSizes(context, type, sizes);
}

/** The type of one name of a declaration. An array without a size is its own, as it may yet be given one. */
export function declaredType(context: Context, base: Type, { at, sizes }: Omit<DeclaratorSyntax, "initializer">): Type {
  if (innermost(base).kind === "void") context.report.fail(at, `"${at.text}" cannot be void`);
  return withSizes(context, isUnsized(base) ? arrayOf(base.element, 0) : base, sizes);
}

/** Refuses an array that lacks a size. With `sparesOuter`, only the inner dimensions need one. */
export function requireSizes({ report }: Context, type: Type, at: Token, sparesOuter = false): void {
  for (let each = type; each.kind === "array"; each = each.element) {
    if (each.length > 0 || (sparesOuter && each === type)) continue;
    report.fail(at, each === type ? "this array needs a size" : "only the first size of an array can be left out");
  }
}

function declareStruct(context: Context, at: Token, lines: readonly VariablesSyntax[]): Type {
  const name = at.text === "struct" ? "" : at.text;
  const members = attempt(() => checkMembers(context, lines));
  if (!members) {
    if (name) context.declare({ kind: "broken", at });
    throw ALREADY_REPORTED;
  }
  const type = structOf(name || "struct", members);
  if (depthOf(type) > LIMITS.nesting) context.report.exceed(at, "this type nests deeper than", LIMITS.nesting);
  if (name) context.declare({ kind: "type", at, type });
  return type;
}

/** Those of a struct, or, given its storage, of a block. */
export function checkMembers(context: Context, lines: readonly VariablesSyntax[], storage?: string): Member[] {
  const { report } = context;
  const members = new Map<string, Member>();
  let isWhole = true;
  for (const line of lines) {
    const { qualifiers } = checkQualifiers(context, line.qualifiers, storage ? "member" : "field", storage);
    if (line.type.members) {
      report.error(line.type.at, "a struct cannot be declared inside a struct or a block", {
        help: "declare it before",
      });
    }
    const base = attempt(() => checkType(context, line.type));
    if (base) checkPrecision(context, base, qualifiers, line.type.at);
    for (const declarator of line.declarators) {
      const { at } = declarator;
      const type = attempt(() => {
        const declared = base && declaredType(context, base, declarator);
        if (declared) requireSizes(context, declared, at, Boolean(storage));
        return declared;
      });
      const earlier = members.get(at.text);
      if (earlier) report.error(at, `there is already a member "${at.text}"`, noteAt(earlier.at, "it is here"));
      if (type) members.set(at.text, { name: at.text, at, type, qualifiers: new Map(qualifiers) });
      else isWhole = false;
    }
  }
  if (members.size > LIMITS.members)
    report.exceed(lines[0].at, `${counted(members.size, "member")} are beyond`, LIMITS.members);
  if (!isWhole) throw ALREADY_REPORTED;
  return [...members.values()];
}

/** The name under which a `precision` statement covers a type, if one can. */
function precisionClass(type: Type): string | undefined {
  if (type.kind === "image") return type.name.replace("texture", "sampler");
  if (type.kind === "sampler") return "sampler";
  if (type.kind !== "numeric" || type.scalar.bits !== 32 || type.scalar === SCALARS.bool) return undefined;
  return type.scalar === SCALARS.float ? "float" : "int";
}

/** `precision highp float;` */
export function declarePrecision(context: Context, precision: Token, syntax: TypeSyntax): void {
  const type = checkType(context, syntax);
  const name = type.kind === "numeric" && (!isScalar(type) || type.name === "uint") ? undefined : precisionClass(type);
  if (name) context.setPrecision(name, precision.text);
  else context.report.error(syntax.at, `a precision statement takes float, int or an opaque type, not ${nameOf(type)}`);
}

/** Holds a declaration to the rules of precision, and gives it the default one. */
export function checkPrecision(context: Context, type: Type, qualifiers: Qualifiers, at: Token): void {
  const { language, report } = context;
  const name = precisionClass(innermost(type));
  const given = wordOfGroup(qualifiers, "precision");
  if (given && !name) report.error(given, `${nameOf(type)} cannot have a precision`);
  if (given || !name) return;
  const precision = context.precisionOf(name);
  if (precision) qualifiers.set(precision, { at: { ...at, text: precision }, value: 1 });
  const hasDefault = name === "float" ? language.stage !== "fragment" : /^(int|sampler(2D|Cube))$/.test(name);
  if (precision || hasDefault || !language.es) return;
  const help = `put \`precision highp ${name};\` before this`;
  report.error(at, `GLSL ES has no default precision for ${name} here`, { help });
  context.setPrecision(name, "highp", true);
}
