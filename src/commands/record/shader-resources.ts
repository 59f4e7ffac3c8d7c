import type { Span } from "../../base/diagnostic.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { SHADER_RESOURCE_COMMANDS } from "../../scene/commands/shader-resources.ts";
import type { BlockValue } from "../../scene/decode/block-value.ts";
import { bytesOf, checkOneForm } from "../../scene/decode/contents.ts";
import type { DescriptorDescription } from "../../scene/sections/descriptors.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import { bindPointOf, SHADER_STAGES } from "../../vulkan/stages.ts";
import { BlockWriter } from "../block-writer.ts";
import type { Pipeline } from "../objects/create-pipeline.ts";
import { find, rangeOf } from "../validator.ts";
import type { Recorder, Recorders } from "./recorder.ts";
import type { BindPoint, BoundSet } from "./recording-state.ts";

const GRAPHICS_STAGES = SHADER_STAGES.filter((stage) => bindPointOf(stage) === "graphics");

/** The bind point that is named, or that of the pipeline bound last; before any is bound, all. */
function bindPoints(r: Recorder, named: Pipeline["bindPoint"] | undefined): readonly BindPoint<Pipeline>[] {
  const point = named ?? r.lastBound?.bindPoint;
  return point ? [r[point]] : [r.graphics, r.compute, r.ray_tracing];
}

/** Checks what does not depend on the shader. */
function checkDescriptor(r: Recorder, description: DescriptorDescription): void {
  const { offset, range, dynamic, image, sampler, at } = description;
  if (description.accelerationStructure !== undefined && (description.buffer ?? image ?? sampler) !== undefined)
    r.broke(undefined, at(), "a descriptor of an acceleration structure is of nothing else");
  if (description.buffer === undefined) {
    if (dynamic && (image ?? sampler) !== undefined) r.broke(undefined, at("dynamic"), "only a buffer can be dynamic");
    if (offset !== 0 || range !== undefined) {
      r.broke(
        "VkDescriptorBufferInfo-buffer-02999",
        at(),
        "a descriptor without a buffer cannot have an offset or a range",
      );
    }
    return;
  }
  if ((image ?? sampler) !== undefined)
    r.broke(undefined, at(), "a descriptor is of a buffer, or of an image and a sampler");
  const buffer = r.buffer(description.buffer);
  r.needPositive(range, "VkDescriptorBufferInfo-range-00341", at("range"), "range");
  if (r.needOffset(buffer, offset, "VkDescriptorBufferInfo-offset-00340", at("offset"))) {
    r.needRange(rangeOf(buffer, offset, range), "VkDescriptorBufferInfo-range-00342", at("range"));
  }
}

function applyOffset(
  r: Recorder,
  description: DescriptorDescription,
  dynamicOffset: number,
  at: Span,
): DescriptorDescription {
  const { buffer, range } = description;
  if (buffer === undefined || dynamicOffset === 0) return description;
  const offset = description.offset + dynamicOffset;
  if (dynamicOffset % LIMITS.minOffsetAlignment) {
    r.refuse(
      "pDynamicOffsets-01971",
      at,
      `dynamic offset ${dynamicOffset} is not a multiple of ${LIMITS.minOffsetAlignment}`,
    );
  }
  if (range === undefined) {
    r.broke(
      "pDescriptorSets-06715",
      at,
      `the descriptor takes all of buffer "${buffer}", so its dynamic offset must be 0`,
      {
        notes: [{ message: "it is declared here", at: description.at() }],
        help: "give it a range",
      },
    );
  } else r.needRange(rangeOf(r.buffer(buffer), offset, range), "pDescriptorSets-01979", at);
  return { ...description, offset };
}

function bindDescriptorSets(r: Recorder, args: Arguments["bindDescriptorSets"]): void {
  const { descriptorSets, firstSet, dynamicOffsets, at } = args;
  const last = firstSet + descriptorSets.length - 1;
  if (last >= LIMITS.maxBoundDescriptorSets) {
    r.refuse(
      "firstSet-00360",
      at("firstSet"),
      `this binds set ${last}, but the last is ${LIMITS.maxBoundDescriptorSets - 1}`,
    );
  }
  let taken = 0;
  const offsetNext = (element: DescriptorDescription) => {
    if (!element.dynamic) return element;
    const index = taken++;
    return applyOffset(r, element, dynamicOffsets[index] ?? 0, at("dynamicOffsets", index));
  };
  const sets = descriptorSets.map((name): BoundSet => {
    const bindings = find(r.objects.scene.descriptorSets, name)
      .get(r.moment)
      .toSorted((a, b) => a.key - b.key);
    for (const { value } of bindings) for (const element of value) checkDescriptor(r, element);
    return new Map(
      bindings.map(({ key, value }) => [key, value.some(({ dynamic }) => dynamic) ? value.map(offsetNext) : value]),
    );
  });
  if (taken !== dynamicOffsets.length) {
    const message = `the sets have ${taken} dynamic descriptors, but there are ${dynamicOffsets.length} dynamic offsets`;
    r.broke("dynamicOffsetCount-00359", at("dynamicOffsets"), message);
  }
  for (const point of bindPoints(r, args.pipelineBindPoint)) {
    for (const [i, set] of sets.entries()) point.sets[firstSet + i] = set;
    point.descriptorsStale = true;
  }
}

type PushTarget = Pick<Arguments["pushDescriptorSet"], "set" | "pipelineBindPoint">;
type Elements = readonly (DescriptorDescription | undefined)[];

/** Each write is a binding and its elements; a hole leaves that element as it was. */
function pushDescriptors(
  r: Recorder,
  { set, pipelineBindPoint }: PushTarget,
  writes: readonly [number, Elements][],
  rule: string,
): void {
  if (set >= LIMITS.maxBoundDescriptorSets)
    r.refuse(rule, r.at, `set is ${set}, but the last is ${LIMITS.maxBoundDescriptorSets - 1}`);
  for (const element of writes.flatMap(([, elements]) => elements)) {
    if (element) checkDescriptor(r, element);
    if (element?.dynamic)
      r.broke(
        "VkDescriptorSetLayoutCreateInfo-flags-00280",
        element.at("dynamic"),
        "a pushed descriptor cannot be dynamic",
      );
  }
  for (const point of bindPoints(r, pipelineBindPoint)) {
    const bound = new Map(point.sets[set]);
    for (const [binding, elements] of writes) {
      const before = bound.get(binding) ?? [];
      const length = Math.max(before.length, elements.length);
      const replacesAll = elements.length === length && !elements.includes(undefined);
      bound.set(binding, replacesAll ? elements : Array.from({ length }, (_, i) => elements[i] ?? before[i]));
    }
    point.sets[set] = bound;
    point.descriptorsStale = true;
  }
}

function pushWithTemplate(r: Recorder, args: Arguments["pushDescriptorSetWithTemplate"]): void {
  const { data, at } = args;
  let next = 0;
  const { descriptorUpdateEntries } = find(r.objects.scene.descriptorUpdateTemplates, args.descriptorUpdateTemplate);
  const writes = descriptorUpdateEntries.map((entry): [number, Elements] => {
    const { dstBinding, dstArrayElement, descriptorCount, stride, offset = next } = entry;
    next = offset + (descriptorCount - 1) * stride + 1;
    if (next > data.length)
      r.refuse("pData-01686", at("data"), `the template reads ${next} descriptors, but data has ${data.length}`);
    const element = (_: unknown, i: number) =>
      i < dstArrayElement ? undefined : data[offset + (i - dstArrayElement) * stride];
    return [dstBinding, Array.from({ length: dstArrayElement + descriptorCount }, element)];
  });
  pushDescriptors(r, args, writes, "set-07304");
}

/** The plan for a command's values is made once for each pipeline that it meets. */
const writers = new WeakMap<BlockValue, Map<Pipeline, BlockWriter>>();

function pushMembers(r: Recorder, values: BlockValue, named: Pipeline["bindPoint"] | undefined): void {
  const pipeline = r.need(
    named ? r[named].pipeline : r.lastBound,
    "Pipelines and dynamic state",
    undefined,
    "no pipeline is bound, so the members have no places",
    {
      help: "put bindPipeline first, or push bytes with offset",
    },
  );
  let writer = writers.get(values)?.get(pipeline);
  if (!writer) {
    if (pipeline.pushBlocks.length === 0)
      r.refuse(undefined, values.at, `the shaders of pipeline "${pipeline.name}" have no push constants`);
    writer = new BlockWriter(pipeline.pushBlocks, values, r.moment);
    if (writer.end > LIMITS.maxPushConstantsSize)
      r.refuse("size-00371", values.at, "the values reach past the end of the push constants");
    writers.set(values, (writers.get(values) ?? new Map()).set(pipeline, writer));
  }
  writer.writeTo(r[pipeline.bindPoint].editPushConstants(writer.end), r.moment);
}

type PushPlace = Pick<Arguments["pushConstants"], "offset" | "size" | "pipelineBindPoint" | "at">;

/** Pushes bytes at an offset, padded with zeros to `size`. */
export function pushBytes(r: Recorder, args: PushPlace, bytes: Uint8Array): void {
  const { offset, size = bytes.length, at } = args;
  const most = LIMITS.maxPushConstantsSize;
  if (size < bytes.length)
    r.refuse(undefined, at("size"), `size ${size} is less than the ${bytes.length} bytes that are given`);
  if (size === 0)
    r.refuse("size-arraylength", r.at, "there is nothing to push", { help: "give values, or bytes such as f32: [1]" });
  r.needMultiple(offset, 4, "offset-00368", at("offset"), "offset");
  r.needMultiple(size, 4, "size-00369", at("size"), "size");
  if (offset + size > most) {
    r.refuse(
      offset < most ? "size-00371" : "offset-00370",
      at("offset"),
      `${size} bytes from offset ${offset} reach past the ${most} bytes of push constants`,
    );
  }
  for (const point of bindPoints(r, args.pipelineBindPoint)) {
    const view = point.editPushConstants(offset + size);
    for (let i = 0; i < size; i++) view.setUint8(offset + i, bytes[i] ?? 0);
  }
}

/** Push constants go to a pipeline whatever their `stageFlags` say, but on a driver to those stages alone. */
function checkStageFlags(r: Recorder, { values, stageFlags, pipelineBindPoint, at }: Arguments["pushConstants"]): void {
  const pipeline = pipelineBindPoint ? r[pipelineBindPoint].pipeline : r.lastBound;
  if (!stageFlags || !pipeline || stageFlags.includes("all")) return;
  const named = stageFlags.flatMap((flag) => (flag === "all_graphics" ? GRAPHICS_STAGES : flag));
  // Bytes may be meant for a later pipeline of the same kind.
  const takers = values
    ? pipeline.shaders.flatMap(({ stage, reflection }) => (reflection.pushConstants ? stage : []))
    : SHADER_STAGES.filter((stage) => bindPointOf(stage) === pipeline.bindPoint);
  if (takers.length === 0 || takers.some((stage) => named.includes(stage))) return;
  r.bent(
    "offset-01796",
    at("stageFlags"),
    `no stage of pipeline "${pipeline.name}" takes constants by these stageFlags`,
    {
      help: "bind the pipeline first, name its stages, or leave stageFlags out",
    },
  );
}

export const SHADER_RESOURCE_RECORDERS: Recorders<typeof SHADER_RESOURCE_COMMANDS> = {
  bindDescriptorSets,
  pushDescriptorSet: (r, args) =>
    pushDescriptors(
      r,
      args,
      args.writes.map(({ key, value }) => [key, value]),
      "set-00364",
    ),
  pushDescriptorSetWithTemplate: pushWithTemplate,
  pushConstants(r, args) {
    const { values } = args;
    checkStageFlags(r, args);
    if (!values || !writers.has(values)) checkOneForm(args, args.at(), ["values"]);
    if (!values) pushBytes(r, args, bytesOf(args) ?? new Uint8Array());
    else if (args.offset === 0 && args.size === undefined) pushMembers(r, values, args.pipelineBindPoint);
    else r.broke(undefined, args.at(), "members have places of their own, so values cannot go with offset or size");
  },
};
