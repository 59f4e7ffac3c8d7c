import type { Operation } from "../../commands/command-buffer.ts";
import type { Buffer } from "../../commands/resources.ts";
import type { BlockValue } from "../../scene/decode/block-value.ts";
import type { BufferDescription } from "../../scene/sections/resources.ts";
import { blockExtent } from "../../shader/reflect/block-extent.ts";
import type { BlockStruct, DescriptorSlot, Shader } from "../../shader/shader.ts";
import type { Finding } from "../finding.ts";
import { shadersOf, targetOf, type Use, usesOf, type Work } from "../outline.ts";
import type { Places } from "../places.ts";
import { listed } from "../wording.ts";

type Member = BlockStruct["members"][number];

/** Members that nothing sets. Whether the shader reads them takes a look at its code, so that comes last. */
export interface Unset {
  readonly shader: Shader;
  /** Absent for the push constants. */
  readonly slot?: DescriptorSlot;
  readonly block: BlockStruct;
  readonly members: readonly Member[];
  finding(members: readonly Member[]): Finding;
}

/** Without names, the values fill the whole block; and a block of one struct may be given by that one's members. */
const sets = (values: BlockValue, block: BlockStruct, { name, type }: Member): boolean =>
  values.kind !== "members" ||
  (block.members.length === 1 && type.kind === "struct") ||
  values.members.some(({ key }) => key === name);

/** Whether the scene gives a buffer no more than its size. */
export const hasNoContents = (description: BufferDescription): boolean =>
  Object.entries(description).every(([key, value]) => value === undefined || /^(size|usage|at)$/.test(key));

function describe(work: Work, shader: Shader, members: readonly Member[], kind: string, isAllUnset: boolean) {
  const names = listed(members.map(({ name }) => `"${name}"`));
  const isOne = members.length === 1;
  const zeros = members.some(({ type }) => type.kind === "matrix")
    ? "zeros, which as a matrix turn everything into 0"
    : "zeros";
  return {
    message: `the ${kind}${isOne ? "" : "s"} ${names} ${isOne ? "is" : "are"} never set, so shader "${shader.name}" reads ${zeros}`,
    draw: work.at,
    // Beside other values, a time or an angle is often left out for 0.
    isWeak: !isAllUnset && !members.some(({ type }) => type.kind === "matrix" || type.kind === "vector"),
    topic: shader.stage === "fragment" ? "color" : "position",
  } as const;
}

function unsetConstants(places: Places, work: Work, shader: Shader): Unset | [] {
  const { pushConstants: block } = shader.reflection;
  const bytes = work.pushConstants;
  const isZero = ({ offset, type }: Member) =>
    bytes.subarray(offset, offset + blockExtent(type)).every((byte) => byte === 0);
  let members = block?.members.filter(isZero) ?? [];
  for (const { args } of members.length > 0 ? places.commandsBefore(work, "pushConstants") : []) {
    const { values, offset } = args;
    const isPushed = (member: Member) =>
      member.offset < bytes.length && (values && block ? sets(values, block, member) : member.offset >= offset);
    members = members.filter((member) => !isPushed(member));
    if (members.length === 0) break;
  }
  if (!block || members.length === 0) return [];
  const finding = (read: readonly Member[]): Finding => {
    const { name } = read[0];
    const isNamed = ({ kind, ...rest }: BlockValue) =>
      "members" in rest && rest.members.some(({ key }) => key === name);
    const late = [...places.commandsBefore(undefined, "pushConstants")].findLast(
      ({ args }) => args.values && isNamed(args.values),
    );
    return {
      ...describe(work, shader, read, "push constant", bytes.length === 0),
      at: work.at,
      notes: late ? [{ message: `"${name}" is pushed only after this ${work.command}`, at: late.at }] : [],
      help: `put pushConstants: { values: { ${name}: … } } before this command`,
    };
  };
  return { shader, block, members, finding };
}

function unsetUniforms(
  { scene }: Places,
  work: Work,
  { shader, slot, descriptor }: Use,
  written: ReadonlySet<unknown>,
): Unset | [] {
  const [{ block }, buffer] = [slot, descriptor.range?.buffer];
  const description = buffer && scene.buffers.get(buffer.name);
  if (slot.type !== "uniform_buffer" || !block || !description || written.has(buffer) || description.memory) return [];
  const { values, at } = description;
  const isEmpty = hasNoContents(description);
  if (!isEmpty && description.block?.split(".").at(-1) !== block.name) return [];
  const members = block.members.filter((member) => !(values && sets(values, block, member)));
  const finding = (read: readonly Member[]): Finding => ({
    ...describe(work, shader, read, "uniform", !values),
    at: at(isEmpty ? undefined : values ? "values" : "block"),
    notes: [{ message: `buffer "${buffer.name}" is read as ${block.name} by this ${work.command}`, at: work.at }],
    help: isEmpty
      ? `fill the buffer: { block: ${shader.name}.${block.name}, values: { ${read[0].name}: … } }`
      : `add ${listed(read.map(({ name }) => name))} to the buffer's values, even if 0 is meant`,
  });
  return members.length > 0 ? { shader, slot, block, members, finding } : [];
}

/** The buffers that a command can change. Those that shaders reach by address, or that an extension fills, may be any. */
function writtenBuffers(outline: readonly Operation[], all: Iterable<Buffer>, work: readonly Work[]): Set<unknown> {
  const writesAnywhere = (shader: Shader) =>
    shader.reflection.captures.length > 0 || (shader.reflection.usesAddresses && shader.reflection.writesMemory);
  if (work.some((each) => shadersOf(each).some(writesAnywhere))) return new Set(all);
  const byShaders = work.flatMap(usesOf).map(({ mayWrite, descriptor }) => mayWrite && descriptor.range?.buffer);
  return new Set([...byShaders, ...outline.filter(({ command }) => command !== "buffers").map(targetOf)]);
}

/** Uniforms and push constants that the scene leaves out. */
export function unsetValues(
  places: Places,
  outline: readonly Operation[],
  work: readonly Work[],
  buffers: Iterable<Buffer>,
): Unset[] {
  const written = writtenBuffers(outline, buffers, work);
  return work.flatMap((each) => [
    ...shadersOf(each).flatMap((shader) => unsetConstants(places, each, shader)),
    ...usesOf(each).flatMap((use) => unsetUniforms(places, each, use, written)),
  ]);
}
