import { ALREADY_REPORTED } from "../../base/problems.ts";
import { QUALIFIER_WORDS } from "../language/keywords.ts";
import { arrangementOf, extentOf, roundUp } from "../language/layout.ts";
import { attempt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import type { Storage, Variable } from "../language/tree.ts";
import {
  contains,
  isUnsized,
  type Member,
  nameOf,
  type Packing,
  type Qualifiers,
  type Reference,
  type Struct,
  structOf,
} from "../language/types.ts";
import type { BlockSyntax } from "../parse/syntax.ts";
import type { Context } from "./context.ts";
import { withSizes } from "./expressions.ts";
import { checkGlobal, checkPlacement, checkStageValue } from "./interface.ts";
import { checkQualifiers, layoutOfGroup, type Qualified, wordOfGroup } from "./qualifiers.ts";
import { redeclareBlock } from "./redeclarations.ts";
import { isArrayed } from "./stage-arrays.ts";
import { checkMembers, requireSizes } from "./type-specifiers.ts";

const HANDED_DOWN = ["align", "patch", "perprimitive", "task"];
const DEFAULT_REFERENCE_ALIGNMENT = 16;

export function declareBlock(context: Context, syntax: BlockSyntax): void {
  const variable = attempt(() => checkBlock(context, syntax));
  if (variable !== undefined || syntax.at.text.startsWith("gl_")) return;
  const names = syntax.instance ? [syntax.instance] : syntax.members.flatMap(({ declarators }) => declarators);
  for (const { at } of names) context.declare({ kind: "broken", at });
}

/** Gives false for a block that declares no variable of its own. */
function checkBlock(context: Context, syntax: BlockSyntax): Variable | false {
  const { language, report } = context;
  const { at, instance } = syntax;
  if (!context.isGlobal) report.fail(at, "a block cannot be declared inside a function");
  const qualified = checkQualifiers(context, syntax.qualifiers, "block");
  const { storage, qualifiers } = qualified;
  if (instance?.initializer) report.error(instance.at, "a block cannot have an initializer");
  const reference = qualifiers.has("buffer_reference") ? declareReference(context, at, qualifiers) : undefined;
  checkStorage(context, qualified, at);
  const members = checkMembers(context, syntax.members, storage);
  if (at.text.startsWith("gl_") || instance?.at.text.startsWith("gl_")) {
    redeclareBlock(context, syntax, qualified, members);
    return false;
  }
  const packing = packingOf(context, qualified, at);
  members.forEach((member, i) => checkMember(context, member, qualified, i === members.length - 1));
  const block = structOf(at.text, members, true, packing);
  if (packing) checkOffsets(context, block, packing, qualified);
  if (reference) {
    reference.block = block;
    if (!instance) return false;
  } else {
    context.claimUnique(`${storage} block ${at.text}`, at, `there is already a ${storage} block "${at.text}"`);
    if (context.lookUp(at.text)?.kind !== "block") context.declare({ kind: "block", at });
  }

  const type = withSizes(context, block, instance?.sizes ?? []);
  requireSizes(context, type, at, !language.es || isArrayed(context, storage, qualifiers));
  context.keepOpen(type);
  const variable: Variable = {
    name: instance?.at.text ?? "",
    at,
    type,
    storage: storage as Storage,
    qualifiers,
  };
  if (instance) context.declare({ kind: "variable", at: instance.at, variable });
  else {
    members.forEach((member, index) => context.declare({ kind: "member", at: member.at, variable, index }));
  }
  checkGlobal(context, variable);
  return variable;
}

/** `layout(buffer_reference) buffer Name`, with its members or ahead of them. */
export function declareReference(context: Context, at: Token, qualifiers: Qualifiers): Reference {
  const earlier = context.lookUp(at.text);
  const isForward = earlier?.kind === "type" && earlier.type.kind === "reference" && !earlier.type.block;
  const type: Reference = isForward ? (earlier.type as Reference) : { kind: "reference", name: at.text, alignment: 0 };
  type.alignment = qualifiers.get("buffer_reference_align")?.value || DEFAULT_REFERENCE_ALIGNMENT;
  if (!isForward) context.declare({ kind: "type", at, type });
  return type;
}

function checkStorage({ language, report }: Context, { storage, qualifiers }: Qualified, at: Token): void {
  if (storage === "none" || storage === "const" || storage === "taskPayloadShared") {
    report.fail(at, 'a block must be "uniform", "buffer", "in", "out" or "shared"', { help: 'is "struct" missing?' });
  }
  if (storage === "shared") language.require("EXT_shared_memory_block", at, "a shared block");
  const word =
    wordOfGroup(qualifiers, "interpolation") ?? qualifiers.get("invariant")?.at ?? wordOfGroup(qualifiers, "auxiliary");
  if (word && !/^(patch|pervertex)/.test(word.text)) {
    report.error(word, `a block cannot be "${word.text}"`, { help: "put it on the members" });
  }
  if ((storage !== "in" && storage !== "out") || qualifiers.has("task")) return;
  const what = `an ${storage}put block`;
  if (!language.requireStage(storage === "in" ? "tesc tese geom frag" : "vert tesc tese geom mesh", at, what)) {
    throw ALREADY_REPORTED;
  }
  if (language.isIn("vert frag"))
    language.require("150 es320 ARB_separate_shader_objects EXT_shader_io_blocks", at, what);
}

/** Also gives the block the order of matrices that it inherits. */
function packingOf(context: Context, { storage, qualifiers }: Qualified, at: Token): Packing | undefined {
  const given = layoutOfGroup(qualifiers, "packing");
  const order = layoutOfGroup(qualifiers, "matrix");
  if (!/^(uniform|buffer|shared)$/.test(storage) && !qualifiers.has("task")) {
    const misplaced = qualifiers.get(given ?? order ?? "align");
    if (misplaced) context.report.error(misplaced.at, `"${misplaced.at.text}" is for uniform and buffer blocks`);
    return undefined;
  }
  const defaults: Qualifiers = context.defaults.get(storage) ?? new Map();
  if (!order && defaults.has("row_major")) qualifiers.set("row_major", { at, value: 1 });
  if (qualifiers.has("push_constant") || qualifiers.has("shaderRecord")) return (given ?? "std430") as Packing;
  const packing = given ?? layoutOfGroup(defaults, "packing") ?? (storage === "uniform" ? "std140" : "std430");
  if (storage === "uniform" && given === "std430") {
    context.language.require("EXT_scalar_block_layout", qualifiers.get(given)?.at ?? at, "std430 on a uniform block");
  }
  return packing as Packing;
}

/** Also hands down what a member inherits from its block. */
function checkMember(context: Context, member: Member, block: Qualified, isLast: boolean): void {
  const { report, language } = context;
  const { at, type, qualifiers } = member;
  const { storage } = block;
  context.checkName(at);
  if (contains(type, "opaque")) {
    report.error(at, `a block cannot hold ${nameOf(type)}`, { help: "make it a uniform with a binding of its own" });
  }
  checkPlacement(context, type, storage, qualifiers);
  if (isUnsized(type)) {
    type.isRuntime = isLast && storage === "buffer";
    if (!type.isRuntime && language.es) report.error(at, "only the last member of a buffer block can lack a size");
    context.keepOpen(type);
  }
  for (const [name, qualifier] of block.qualifiers) {
    const isOrder = name === "row_major" && !qualifiers.has("column_major");
    const isMemory = storage === "buffer" && QUALIFIER_WORDS.get(name)?.group === "memory";
    if ((isOrder || isMemory || HANDED_DOWN.includes(name)) && !qualifiers.has(name)) qualifiers.set(name, qualifier);
  }
  if ((storage !== "in" && storage !== "out") || block.qualifiers.has("task")) return;
  const misplaced = qualifiers.get("offset") ?? qualifiers.get("align");
  if (misplaced) report.error(misplaced.at, `"${misplaced.at.text}" is for uniform and buffer blocks`);
  checkStageValue(context, member, storage, new Map([...block.qualifiers, ...qualifiers]));
}

function checkOffsets({ report }: Context, { members }: Struct, packing: Packing, { qualifiers }: Qualified): void {
  if (!qualifiers.has("align") && !members.some((member) => member.qualifiers.has("offset"))) return;
  const placed: { member: Member; start: number; end: number }[] = [];
  for (const member of members) {
    const { size, alignment } = extentOf(member.type, arrangementOf(member, { packing, rowMajor: false }));
    const given = member.qualifiers.get("offset");
    if (given && given.value % alignment) {
      report.pedantic(
        given.at,
        `under ${packing}, the offset of ${nameOf(member.type)} must be a multiple of ${alignment}`,
      );
    }
    const start = roundUp(
      given?.value ?? roundUp(placed.at(-1)?.end ?? 0, alignment),
      member.qualifiers.get("align")?.value ?? 1,
    );
    placed.push({ member, start, end: start + size });
  }
  placed.sort((a, b) => a.start - b.start);
  placed.forEach(({ member, start }, i) => {
    const before = placed[i - 1];
    if (!(start < before?.end)) return;
    report.pedantic(
      member.at,
      `"${member.name}" at offset ${start} overlaps "${before.member.name}", which ends at ${before.end}`,
    );
  });
}
