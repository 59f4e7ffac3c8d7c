import type { Span } from "../../base/diagnostic.ts";
import { suggest } from "../../base/suggest.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { SYNCHRONIZATION_COMMANDS } from "../../scene/commands/synchronization.ts";
import { howGiven } from "../../scene/decode/struct.ts";
import type { ImageUsage } from "../../scene/sections/resources.ts";
import { supportsAccess } from "../../vulkan/synchronization.ts";
import type { ImageRange, Barrier as NotedBarrier } from "../barriers.ts";
import type { BufferRange } from "../resources.ts";
import { resolveRange } from "../subresources.ts";
import { rangeOf } from "../validator.ts";
import { checkStages } from "./check-stages.ts";
import type { Recorder, Recorders } from "./recorder.ts";
import { regionRule } from "./regions.ts";

// Commands behave as if run one after another, so these record no operation. They are checked, and noted.

type Dependency = Pick<Arguments["pipelineBarrier"], "memoryBarriers" | "bufferMemoryBarriers" | "imageMemoryBarriers">;
type Stages = Pick<Arguments["pipelineBarrier"], "srcStageMask" | "dstStageMask">;
type Barrier = Dependency["memoryBarriers"][number];

type ImageBarrier = Dependency["imageMemoryBarriers"][number];

/** The layouts that only an image with one of some usages can be in. */
const LAYOUT_USAGES: Partial<Record<string, readonly [rule: string, ...usages: ImageUsage[]]>> = {
  color_attachment_optimal: ["oldLayout-01208", "color_attachment"],
  depth_stencil_attachment_optimal: ["oldLayout-01209", "depth_stencil_attachment"],
  depth_stencil_read_only_optimal: ["oldLayout-01210", "depth_stencil_attachment"],
  shader_read_only_optimal: ["oldLayout-01211", "sampled", "input_attachment"],
  transfer_src_optimal: ["oldLayout-01212", "transfer_src"],
  transfer_dst_optimal: ["oldLayout-01213", "transfer_dst"],
};

function checkLayouts(r: Recorder, barrier: ImageBarrier): void {
  if (barrier.oldLayout === barrier.newLayout) return;
  const image = r.image(barrier.image);
  const unfit = image.format.aspects[0] === "color" ? "depth_stencil_attachment" : "color_attachment";
  for (const key of ["oldLayout", "newLayout"] as const) {
    const needs = LAYOUT_USAGES[barrier[key] ?? ""];
    if (!needs) continue;
    const [suffix, ...usages] = needs;
    const rule = regionRule(r, "VkImageMemoryBarrier", suffix);
    if (usages.includes(unfit))
      r.bent(rule, barrier.at(key), `${image.format.name} cannot be in the layout ${barrier[key]}`);
    else r.wantUsage(image, usages, rule, barrier.at(key));
  }
}

/** `owner` is the start of the rules' names, if they are not the command's. */
function checkMasks(r: Recorder, masks: Partial<Stages> & { at(): Span }, owner = ""): void {
  for (const key of ["srcStageMask", "dstStageMask"] as const)
    checkStages(r, masks[key] ?? [], owner + key, masks.at());
}

/** `rules` are for the source and for the destination. A `…2` command has one for each access, and none is named. */
function checkAccess(
  r: Recorder,
  barrier: Barrier & Partial<Stages>,
  command: Partial<Stages>,
  rules: readonly string[],
): void {
  for (const [i, side] of (["src", "dst"] as const).entries()) {
    const stages = barrier[`${side}StageMask`] ?? command[`${side}StageMask`] ?? [];
    const access = barrier[`${side}AccessMask`].find((each) => !supportsAccess(stages, each));
    if (access)
      r.broke(
        r.isSecondForm ? undefined : rules[i],
        barrier.at(`${side}AccessMask`),
        `no stage of ${side}StageMask makes the access ${access}`,
      );
  }
}

function checkBufferBarrier(
  r: Recorder,
  { buffer: name, offset, size, at }: Dependency["bufferMemoryBarriers"][number],
): BufferRange {
  const rule = (suffix: string) => regionRule(r, "VkBufferMemoryBarrier", suffix);
  const buffer = r.buffer(name);
  r.needPositive(size, rule("size-01188"), at("size"), "size");
  const range = rangeOf(buffer, offset, size);
  if (r.needOffset(buffer, offset, rule("offset-01187"), at("offset")))
    r.needRange(range, rule("size-01189"), at("size"));
  return range;
}

function checkImageBarrier(r: Recorder, { image: name, subresourceRange, newLayout, at }: ImageBarrier): ImageRange[] {
  const rule = (suffix: string) => regionRule(r, "VkImageMemoryBarrier", suffix);
  const image = r.image(name);
  if (newLayout === "undefined" || newLayout === "preinitialized")
    r.broke(rule("newLayout-01198"), at("newLayout"), `an image cannot go into the layout ${newLayout}`);
  const { aspects, ...range } = resolveRange(r, image, subresourceRange, {
    aspect: rule(image.format.aspects[0] === "color" ? "image-01671" : "image-03319"),
    baseMipLevel: rule("subresourceRange-01486"),
    levelCount: rule("subresourceRange-01724"),
    baseArrayLayer: rule("subresourceRange-01488"),
    layerCount: rule("subresourceRange-01725"),
  });
  return aspects.map((aspect) => ({ image, aspect, ...range }));
}

function checkDependency(r: Recorder, dependency: Dependency & Partial<Stages> & { at(): Span }): NotedBarrier[] {
  const noted: NotedBarrier[] = [];
  const note = (barrier: Partial<Barrier & Stages>, target?: NotedBarrier["target"]) => {
    const scope = (side: "src" | "dst") => ({
      stages: barrier[`${side}StageMask`] ?? dependency[`${side}StageMask`] ?? ["all_commands"],
      accesses: barrier[`${side}AccessMask`] ?? [],
    });
    noted.push({ source: scope("src"), destination: scope("dst"), target });
  };
  checkMasks(r, dependency);
  for (const barrier of dependency.memoryBarriers) checkMasks(r, barrier, "VkMemoryBarrier2-");
  for (const barrier of dependency.bufferMemoryBarriers) checkMasks(r, barrier, "VkBufferMemoryBarrier2-");
  for (const barrier of dependency.imageMemoryBarriers) checkMasks(r, barrier, "VkImageMemoryBarrier2-");
  for (const barrier of dependency.memoryBarriers) {
    checkAccess(r, barrier, dependency, ["srcAccessMask-02815", "dstAccessMask-02816"]);
    note(barrier);
  }
  for (const barrier of dependency.bufferMemoryBarriers) {
    checkAccess(r, barrier, dependency, ["pBufferMemoryBarriers-02817", "pBufferMemoryBarriers-02818"]);
    note(barrier, checkBufferBarrier(r, barrier));
  }
  for (const barrier of dependency.imageMemoryBarriers) {
    checkAccess(r, barrier, dependency, ["pImageMemoryBarriers-02819", "pImageMemoryBarriers-02820"]);
    for (const range of checkImageBarrier(r, barrier)) note(barrier, range);
    checkLayouts(r, barrier);
  }
  if (noted.length === 0) note({});
  return noted;
}

/** `since` is the number of operations before the event, if it waits for one. */
function noteDependency(r: Recorder, barriers: readonly NotedBarrier[], since = r.operations.length): void {
  r.dependencies.push({ at: r.at, between: [since, r.operations.length], barriers });
}

/** Within a subpass, a barrier is for an attachment that it both writes and reads. */
function checkFeedbackBarrier(r: Recorder, { image, oldLayout, newLayout, at }: ImageBarrier): void {
  const { begin, inputs } = r.activePass;
  const written = [...begin.colors, begin.depth, begin.stencil].map((each) => each?.target);
  if (![written, inputs].every((places) => places.some((place) => place?.image.name === image)))
    r.bent("image-04073", at("image"), `image "${image}" is not both an input and an output of this subpass`);
  if (oldLayout && newLayout && oldLayout !== newLayout)
    r.bent("oldLayout-01181", at("newLayout"), "a barrier in a render pass cannot change a layout");
}

function pipelineBarrier(r: Recorder, dependency: Arguments["pipelineBarrier" | "pipelineBarrier2"]): void {
  noteDependency(r, checkDependency(r, dependency));
  if (!r.pass) return;
  if (!r.pass.remaining) r.refuse("None-06191", r.at, "a barrier cannot stand between beginRendering and endRendering");
  for (const barrier of dependency.imageMemoryBarriers) checkFeedbackBarrier(r, barrier);
  const [bufferBarrier] = dependency.bufferMemoryBarriers;
  if (bufferBarrier)
    r.broke("bufferMemoryBarrierCount-01178", bufferBarrier.at(), "a barrier in a render pass cannot name a buffer");
}

function checkNotHost(r: Recorder, stages: readonly string[], rule: string, at: Span): void {
  if (stages.includes("host")) r.broke(rule, at, "a command cannot change an event in the host stage");
}

function checkSignalled(r: Recorder, { events, at }: Arguments["waitEvents" | "waitEvents2"]): void {
  for (const [i, event] of events.entries()) {
    const signal = r.signalledEvents.get(event);
    if (signal && signal.isSecondForm !== r.isSecondForm) {
      const message = `event "${event}" was set by setEvent${signal.isSecondForm ? 2 : ""}, which does not go with ${r.name}`;
      r.bent(r.isSecondForm ? "pEvents-03837" : "pEvents-03847", at("events", i), message);
    }
    if (signal || r.spoiltFamilies.has("Synchronization")) continue;
    r.broke(undefined, at("events", i), `event "${event}" is not signalled, so this would wait for ever`, {
      help: suggest(event, r.signalledEvents.keys()),
    });
  }
}

function checkWaitStages(r: Recorder, { events, srcStageMask, at }: Arguments["waitEvents"]): void {
  if (r.pass && srcStageMask.includes("host"))
    r.bent("srcStageMask-07308", at("srcStageMask"), "a render pass cannot wait for the host");
  const masks = events.map((event) => r.signalledEvents.get(event)?.stages);
  if (howGiven({ at }, "srcStageMask") === "no" || masks.includes(undefined)) return;
  const [signalled, awaited] = [masks.flat(), srcStageMask].map((mask) =>
    [...new Set(mask)]
      .filter((stage) => stage !== "host")
      .sort()
      .join(", "),
  );
  if (signalled !== awaited)
    r.bent(
      "srcStageMask-01158",
      at("srcStageMask"),
      `srcStageMask must be the stages that set the events: ${signalled}`,
    );
}

function resetEvent(r: Recorder, { event, stageMask, at }: Arguments["resetEvent"]): void {
  checkNotHost(r, stageMask, r.isSecondForm ? "stageMask-03830" : "stageMask-01153", at("stageMask"));
  checkStages(r, stageMask, "stageMask", at("stageMask"));
  r.signalledEvents.delete(event);
}

export const SYNCHRONIZATION_RECORDERS: Recorders<typeof SYNCHRONIZATION_COMMANDS> = {
  pipelineBarrier,
  pipelineBarrier2: pipelineBarrier,
  setEvent(r, { event, stageMask, at }) {
    checkNotHost(r, stageMask, "stageMask-01149", at("stageMask"));
    checkStages(r, stageMask, "stageMask", at("stageMask"));
    r.signalledEvents.set(event, {
      isSecondForm: false,
      since: r.operations.length,
      stages: howGiven({ at }, "stageMask") === "no" ? undefined : stageMask,
    });
  },
  setEvent2(r, args) {
    const barriers = checkDependency(r, args);
    if (args.dependencyFlags.length > 0)
      r.bent("dependencyFlags-03825", args.at("dependencyFlags"), "an event takes no dependencyFlags");
    r.signalledEvents.set(args.event, { isSecondForm: true, since: r.operations.length, barriers });
  },
  resetEvent,
  resetEvent2: resetEvent,
  waitEvents(r, args) {
    checkSignalled(r, args);
    checkWaitStages(r, args);
    const barriers = checkDependency(r, args);
    for (const event of args.events) noteDependency(r, barriers, r.signalledEvents.get(event)?.since);
  },
  waitEvents2(r, args) {
    checkSignalled(r, args);
    const { events, dependencyInfos, at } = args;
    if (dependencyInfos.length > 0 && dependencyInfos.length !== events.length)
      r.bent(
        "pDependencyInfos-parameter",
        at("dependencyInfos"),
        `each of the ${events.length} events needs one dependency`,
      );
    const given = dependencyInfos.map((dependency) => checkDependency(r, dependency));
    for (const [i, event] of events.entries()) {
      const signal = r.signalledEvents.get(event);
      noteDependency(r, given[i] ?? signal?.barriers ?? [], signal?.since);
    }
  },
};
