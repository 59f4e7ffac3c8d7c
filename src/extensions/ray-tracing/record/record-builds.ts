import type { Span } from "../../../base/diagnostic.ts";
import { ALREADY_REPORTED } from "../../../base/problems.ts";
import type { BufferUse } from "../../../commands/barriers.ts";
import type { Recorder } from "../../../commands/record/recorder.ts";
import type { Descriptor } from "../../../commands/resources.ts";
import { find, type Rule } from "../../../commands/validator.ts";
import type { DescriptorDescription } from "../../../scene/sections/descriptors.ts";
import type { DescriptorSlot } from "../../../shader/shader.ts";
import { INSTANCE_LAYOUT } from "../constants.ts";
import type { StructureDescription } from "../scene/acceleration-structures.ts";
import { STRUCTURES } from "../scene/acceleration-structures.ts";
import type { RayArguments } from "../scene/words.ts";
import { RAY_TRACING } from "../scene/words.ts";
import type { AccelerationStructure, BuildInput, BuildStructure, CopyStructure } from "./operations.ts";
import { emitRays, isStructure } from "./operations.ts";
import { referencesOf, resolveInput } from "./resolve-input.ts";

type BuildRanges = RayArguments["buildAccelerationStructures"]["buildRangeInfos"][number];

interface Build extends Omit<StructureDescription, "at"> {
  readonly dst: string;
  readonly src?: string;
  readonly update: boolean;
  at(): Span;
}

const NV_RULES = { fit: "dst-02488", update: "update-02490", reference: "accelerationStructureReference-03786" };
const KHR_RULES = { fit: "pInfos-03675", update: "pInfos-03667", reference: "pInfos-06707" };

class Builds {
  /** The structures that this frame has built or copied into, each with its number of primitives. */
  readonly counts = new Map<AccelerationStructure, number>();
}

function structureOf(r: Recorder, name: string): AccelerationStructure {
  const object = find(r.objects.extensionObjects, name);
  if (isStructure(object)) return object;
  throw ALREADY_REPORTED;
}

/** What later frames inherit is known only when they run, so the device checks this again. */
function needBuilt(r: Recorder, structure: AccelerationStructure, rule: Rule, at: Span): void {
  if (r.moment.frame > 0 || r.stateOf(Builds).counts.has(structure) || r.spoiltFamilies.has(RAY_TRACING.name)) return;
  r.broke(rule, at, `"${structure.name}" has not been built`, { help: "put its buildAccelerationStructure first" });
}

function needRoom(
  r: Recorder,
  target: AccelerationStructure,
  holds: string,
  count: number,
  rule: Rule,
  at: Span,
): void {
  if (holds === target.holds && count <= target.capacity) return;
  r.refuse(rule, at, `"${target.name}" has room for ${target.capacity} ${target.holds}, not for ${count} ${holds}`, {
    notes: [{ message: "it is declared here", at: target.at }],
  });
}

/** The declaration, with what the command gives in place of its parts. */
function describeBuild(r: Recorder, build: Build, ranges: BuildRanges): StructureDescription {
  const declared = find(r.objects.scene.section(STRUCTURES), build.dst).get(r.moment);
  const bringsOwn = (build.geometries ?? build.instances ?? build.instanceData) !== undefined;
  const { geometries, instanceOffset, ...parts } = bringsOwn ? build : declared;
  if (ranges.length > 0 && ranges.length !== (geometries?.length ?? 1)) {
    r.refuse("ppBuildRangeInfos-03676", ranges[0].at(), "there must be one range for each geometry");
  }
  const ofInstances = geometries ? undefined : ranges.at(0);
  const declaredCount = build.instances ? undefined : declared.instanceCount;
  return {
    ...parts,
    type: build.type ?? declared.type,
    geometries: geometries?.map((geometry, i) => ({ ...geometry, ...ranges.at(i), at: geometry.at })),
    instanceOffset: (build.instanceOffset || instanceOffset) + (ofInstances?.primitiveOffset ?? 0),
    instanceCount: ofInstances?.primitiveCount ?? build.instanceCount ?? declaredCount,
  };
}

function recordBuild(r: Recorder, build: Build, rules: typeof NV_RULES, ranges: BuildRanges = []): void {
  const [target, at] = [structureOf(r, build.dst), build.at()];
  const description = describeBuild(r, build, ranges);
  const { buffers, scene } = r.objects;
  const input = resolveInput({ v: r, buffers, references: referencesOf(scene) }, description);
  needRoom(r, target, input.holds, input.count, rules.fit, at);
  if (build.flags && build.flags.toSorted().join() !== target.flags.toSorted().join()) {
    r.broke(rules.fit, at, `the flags differ from those that "${target.name}" is declared with`);
  }
  if (input.holds === "instances" && input.data instanceof Uint8Array) {
    const given = input.data.length / INSTANCE_LAYOUT.bytes;
    if (given < input.count) r.broke(undefined, at, `the build needs ${input.count} instances, but is given ${given}`);
    r.spendBytes(input.data.length, at);
  }
  for (const instance of description.instances ?? []) {
    if (instance.accelerationStructure === null) continue;
    const [part, place] = [structureOf(r, instance.accelerationStructure), instance.at("accelerationStructure")];
    if (part.holds === "instances") r.broke(rules.reference, place, `"${part.name}" is not a bottom-level structure`);
    else needBuilt(r, part, rules.reference, place);
  }

  const source = build.update ? structureOf(r, build.src ?? build.dst) : undefined;
  if (source) {
    if (source.flags.includes("allow_update")) needBuilt(r, source, rules.update, at);
    else r.broke(rules.update, at, `"${source.name}" lacks the flag allow_update`);
    const { holds } = source;
    const count = r.stateOf(Builds).counts.get(source) ?? input.count;
    if (holds !== input.holds || count !== input.count) {
      const message = `"${source.name}" has ${count} ${holds}, and an update cannot make them ${input.count} ${input.holds}`;
      r.broke("vkCmdBuildAccelerationStructuresKHR-primitiveCount-03769", at, message);
    }
  }
  r.stateOf(Builds).counts.set(target, input.count);
  emitRays<BuildStructure>(r, { action: "buildStructure", target, input, source, bufferUses: readsOf(input) });
}

/** How far a build reads may depend on its indices, so the first word of each input stands for all of it. */
function readsOf(input: BuildInput): BufferUse[] {
  const starts = input.holds === "instances" ? [input] : input.geometries;
  return starts.flatMap(({ data, count }) =>
    data instanceof Uint8Array || count === 0
      ? []
      : { range: { ...data, size: 4 }, stage: "acceleration_structure_build", access: "shader_read" },
  );
}

/** The NV form, of one build. */
export function buildAccelerationStructure(r: Recorder, args: RayArguments["buildAccelerationStructure"]): void {
  recordBuild(r, args, NV_RULES);
}

/** The KHR form, of several builds with their ranges. */
export function buildAccelerationStructures(r: Recorder, args: RayArguments["buildAccelerationStructures"]): void {
  const { infos, buildRangeInfos, at } = args;
  if (buildRangeInfos.length > 0 && buildRangeInfos.length !== infos.length) {
    r.refuse("ppBuildRangeInfos-03676", at("buildRangeInfos"), "there must be one list of ranges for each build");
  }
  for (const [i, info] of infos.entries()) {
    recordBuild(r, { ...info, update: info.mode === "update" }, KHR_RULES, buildRangeInfos[i]);
  }
}

export function copyAccelerationStructure(r: Recorder, args: RayArguments["copyAccelerationStructure"]): void {
  const [source, target, { at }] = [structureOf(r, args.src), structureOf(r, args.dst), args];
  if (source === target) r.broke("dst-07791", at("dst"), "a structure cannot be copied onto itself");
  needBuilt(r, source, "src-04963", at("src"));
  if (args.mode === "compact" && !source.flags.includes("allow_compaction")) {
    r.broke("src-03411", at("mode"), `"${source.name}" lacks the flag allow_compaction`);
  }
  const count = r.stateOf(Builds).counts.get(source) ?? source.capacity;
  needRoom(r, target, source.holds, count, undefined, at("dst"));
  r.stateOf(Builds).counts.set(target, count);
  emitRays<CopyStructure>(r, { action: "copyStructure", target, source });
}

/** The descriptor of a top-level structure. */
export function resolveStructureDescriptor(
  r: Recorder,
  { type }: DescriptorSlot,
  { accelerationStructure: name, at }: DescriptorDescription,
): Descriptor | undefined {
  if (type !== "acceleration_structure" || name === undefined) return undefined;
  const structure = structureOf(r, name);

  if (structure.holds !== "instances") {
    const rule = "VkWriteDescriptorSetAccelerationStructureKHR-pAccelerationStructures-03579";
    r.broke(rule, at("accelerationStructure"), `"${name}" is not a top-level structure`, {
      help: "make an instance of it in one",
    });
  } else if (
    r.moment.frame === 0 &&
    !r.stateOf(Builds).counts.has(structure) &&
    !r.spoiltFamilies.has(RAY_TRACING.name)
  ) {
    r.warn(r.at, `"${name}" has not been built, so every ray misses it`, {
      help: "put its buildAccelerationStructure first",
    });
  }
  return { object: structure };
}
