// Declarations that change something which exists: a built-in variable or block, or the qualifiers of a variable.
import { suggest } from "../../base/suggest.ts";
import { createBlock, needsOfMember } from "../built-ins/variables.ts";
import type { Token } from "../language/token.ts";
import type { Variable } from "../language/tree.ts";
import {
  arrayOf,
  type BuiltIn,
  innermost,
  type Member,
  nameOf,
  type Qualifiers,
  type Struct,
  sameType,
  structOf,
  type Type,
} from "../language/types.ts";
import type { BlockSyntax, DeclaratorSyntax } from "../parse/syntax.ts";
import { BUILT_IN_LENGTHS } from "./access.ts";
import type { Context } from "./context.ts";
import { withSizes } from "./expressions.ts";
import { claimFeedback } from "./feedback.ts";
import { checkPlacement } from "./interface.ts";
import { installBuiltIn, meaningOf, refuseName } from "./names.ts";
import { layoutOfGroup, type Qualified } from "./qualifiers.ts";
import { sizeArrayedVariable } from "./stage-arrays.ts";

const REDECLARABLE =
  /^gl_(Frag(Coord|Depth|StencilRefARB)|(Clip|Cull)Distance|SampleMask(In)?|Layer|Primitive\w*Indices\w+)$/;

/** The variable or the member of a nameless block that a name stands for. */
function find(context: Context, at: Token): { variable: Variable; part: Variable | Member } | undefined {
  const meaning = meaningOf(context, at);
  if (meaning?.kind === "variable") return { variable: meaning.variable, part: meaning.variable };
  if (meaning?.kind !== "member") return undefined;
  return { variable: meaning.variable, part: (meaning.variable.type as Struct).members[meaning.index] };
}

/** Whether the name is that of a built-in variable. */
export function redeclareVariable(
  context: Context,
  type: Type,
  qualified: Qualified,
  declarator: DeclaratorSyntax,
): boolean {
  const { report, modes } = context;
  const { at } = declarator;
  const { storage, qualifiers } = qualified;
  const found = find(context, at);
  if (!found) return false;
  const { variable, part } = found;
  const location = qualifiers.get("location");
  if (!REDECLARABLE.test(at.text) || declarator.initializer) {
    report.error(at, `"${at.text}" is built in, and cannot be declared`, { help: "leave this out" });
  } else if (storage !== variable.storage) report.error(at, `"${at.text}" must be declared "${variable.storage}"`);
  else if (location) report.error(location.at, "a built-in variable has no location");
  else if (variable.isUsed && at.text.startsWith("gl_Frag") && !context.unique.has(at.text)) {
    report.error(at, `"${at.text}" must be redeclared before it is used`);
  }
  context.unique.set(at.text, at);
  resize(context, part.type, type, part.builtIn, at);
  for (const [name, qualifier] of qualifiers) part.qualifiers.set(name, qualifier);
  const depth = layoutOfGroup(qualifiers, "depth");
  const earlier = layoutOfGroup(modes, "depth");
  if (depth && earlier && depth !== earlier) report.error(at, `gl_FragDepth is already ${earlier}`);
  if (depth) modes.set(depth, { at, value: 1 });
  const center = qualifiers.get("pixel_center_integer");
  if (center)
    report.pedantic(center.at, "Vulkan has pixel centres only at halves", {
      help: "subtract 0.5 from gl_FragCoord.xy",
    });
  if (center) modes.set("pixel_center_integer", center);
  if (part === variable && storage === "out") claimFeedback(context, variable);
  return true;
}

/** Gives a built-in array the length that it is redeclared with. */
function resize({ report }: Context, own: Type, given: Type, builtIn: BuiltIn | undefined, at: Token): void {
  if (own.kind !== "array" || given.kind !== "array" || !sameType(own.element, given.element)) {
    if (!sameType(own, given)) report.error(at, `"${at.text}" is ${nameOf(own)}, not ${nameOf(given)}`);
    return;
  }
  const most = BUILT_IN_LENGTHS[builtIn?.name ?? ""];
  if (given.length === 0 || given.length === own.length) return;
  if (own.length > 0) report.error(at, `"${at.text}" already has ${own.length} elements`);
  else if (given.length > most) report.error(at, `"${at.text}" can have at most ${most} elements`);
  else if (given.length < own.needed) report.error(at, `"${at.text}" is indexed by ${own.needed - 1} above`);
  else {
    own.length = given.length;
    own.specialized = given.specialized;
  }
}

/** `out gl_PerVertex { … }` and its kin, which keep only the members that they list. */
export function redeclareBlock(
  context: Context,
  syntax: BlockSyntax,
  qualified: Qualified,
  given: readonly Member[],
): void {
  const { language, report } = context;
  const { at, instance } = syntax;
  const { storage, qualifiers } = qualified;
  language.require("410 es320 ARB_separate_shader_objects EXT_shader_io_blocks", at, "redeclaring a built-in block");
  const original =
    createBlock(at.text, storage, language, at) ??
    report.fail(at, `this stage has no built-in ${storage} block "${at.text}"`);
  const { name } = original;
  if (name !== (instance?.at.text ?? "") || (instance && instance.sizes.length !== 1)) {
    report.fail(at, `this block must end with \`}${name && ` ${name}[]`};\``);
  }
  if (name ? context.builtIns.has(name) : context.unique.has("out gl_PerVertex")) {
    report.fail(at, `${at.text} can be redeclared only once, and before it is used`);
  }
  const location = qualifiers.get("location");
  if (location) report.error(location.at, "a built-in block has no location");
  const known = (innermost(original.type) as Struct).members;
  const members = given.flatMap((member): Member[] => {
    const own = known.find((each) => each.name === member.name);
    if (!own) {
      // The extension's own text lists this member, so shaders copy it without the extension that it needs.
      if (member.name === "gl_PrimitiveShadingRateEXT" && at.text === "gl_MeshPerPrimitiveEXT") return [];
      const needs = needsOfMember(member.name);
      const help =
        needs && !language.has(needs)
          ? language.explain(needs).help
          : suggest(
              member.name,
              known.map((each) => each.name),
            );
      report.error(member.at, `${at.text} has no member "${member.name}"`, { help });
      return [];
    }
    const misplaced = member.qualifiers.get("location") ?? member.qualifiers.get("offset");
    if (misplaced) report.error(misplaced.at, `a built-in member has no ${misplaced.at.text}`);
    checkPlacement(context, member.type, storage, member.qualifiers);
    resize(context, own.type, member.type, own.builtIn, member.at);
    return [{ ...own, at: member.at, qualifiers: new Map([...own.qualifiers, ...member.qualifiers]) }];
  });
  const block = structOf(at.text, members, true);
  const type = instance ? withSizes(context, block, instance.sizes) : block;
  const variable = { ...original, type: type.kind === "array" ? arrayOf(block, type.length) : type };
  for (const [each, qualifier] of qualifiers) variable.qualifiers.set(each, qualifier);
  installBuiltIn(context, variable);
  sizeArrayedVariable(context, variable, instance?.at ?? at);
  if (storage === "out") claimFeedback(context, variable);
}

/** `invariant gl_Position;` */
export function requalify(context: Context, qualifiers: Qualifiers, at: Token): void {
  const { report } = context;
  const { variable, part } = find(context, at) ?? refuseName(context, at, "variable");
  for (const [name, qualifier] of qualifiers) {
    if (name === "constant_id" && variable.storage === "const" && variable.builtIn && !variable.isUsed)
      context.globals.push(variable);
    else if (!/^(invariant|precise)$/.test(name)) {
      report.fail(qualifier.at, `"${at.text}" exists, and can only be made invariant or precise`, {
        help: "is a type missing?",
      });
    }
    if (part === variable && variable.isUsed && variable.storage === "out") {
      report.error(at, `"${at.text}" cannot be made ${name} after it is used`);
    }
    part.qualifiers.set(name, qualifier);
  }
  checkPlacement(context, part.type, variable.storage, qualifiers);
}
