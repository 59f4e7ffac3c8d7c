import type { Span } from "../../base/diagnostic.ts";
import { suggest } from "../../base/suggest.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { SYNCHRONIZATION_COMMANDS } from "../../scene/commands/synchronization.ts";
import { supportsAccess } from "../../vulkan/synchronization.ts";
import { resolveRange } from "../subresources.ts";
import { rangeOf } from "../validator.ts";
import type { Recorder, Recorders } from "./recorder.ts";
import { regionRule } from "./regions.ts";

// Commands behave as if run one after another, so these record nothing. They are only checked.

type Dependency = Pick<Arguments["pipelineBarrier"], "memoryBarriers" | "bufferMemoryBarriers" | "imageMemoryBarriers">;
type Stages = Pick<Arguments["pipelineBarrier"], "srcStageMask" | "dstStageMask">;
type Barrier = Dependency["memoryBarriers"][number];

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
): void {
  const rule = (suffix: string) => regionRule(r, "VkBufferMemoryBarrier", suffix);
  const buffer = r.buffer(name);
  r.needPositive(size, rule("size-01188"), at("size"), "size");
  if (r.needOffset(buffer, offset, rule("offset-01187"), at("offset")))
    r.needRange(rangeOf(buffer, offset, size), rule("size-01189"), at("size"));
}

function checkImageBarrier(
  r: Recorder,
  { image: name, subresourceRange, newLayout, at }: Dependency["imageMemoryBarriers"][number],
): void {
  const rule = (suffix: string) => regionRule(r, "VkImageMemoryBarrier", suffix);
  const image = r.image(name);
  if (newLayout === "undefined" || newLayout === "preinitialized")
    r.broke(rule("newLayout-01198"), at("newLayout"), `an image cannot go into the layout ${newLayout}`);
  resolveRange(r, image, subresourceRange, {
    aspect: rule(image.format.aspects[0] === "color" ? "image-01671" : "image-03319"),
    baseMipLevel: rule("subresourceRange-01486"),
    levelCount: rule("subresourceRange-01724"),
    baseArrayLayer: rule("subresourceRange-01488"),
    layerCount: rule("subresourceRange-01725"),
  });
}

function checkDependency(r: Recorder, dependency: Dependency & Partial<Stages>): void {
  for (const barrier of dependency.memoryBarriers)
    checkAccess(r, barrier, dependency, ["srcAccessMask-02815", "dstAccessMask-02816"]);
  for (const barrier of dependency.bufferMemoryBarriers) {
    checkAccess(r, barrier, dependency, ["pBufferMemoryBarriers-02817", "pBufferMemoryBarriers-02818"]);
    checkBufferBarrier(r, barrier);
  }
  for (const barrier of dependency.imageMemoryBarriers) {
    checkAccess(r, barrier, dependency, ["pImageMemoryBarriers-02819", "pImageMemoryBarriers-02820"]);
    checkImageBarrier(r, barrier);
  }
}

function pipelineBarrier(r: Recorder, dependency: Dependency & Partial<Stages>): void {
  checkDependency(r, dependency);
  if (!r.pass) return;
  if (!r.pass.remaining) r.refuse("None-06191", r.at, "a barrier cannot stand between beginRendering and endRendering");
  const [bufferBarrier] = dependency.bufferMemoryBarriers;
  if (bufferBarrier)
    r.broke("bufferMemoryBarrierCount-01178", bufferBarrier.at(), "a barrier in a render pass cannot name a buffer");
}

function checkNotHost(r: Recorder, stages: readonly string[], rule: string, at: Span): void {
  if (stages.includes("host")) r.broke(rule, at, "a command cannot change an event in the host stage");
}

function checkSignalled(r: Recorder, { events, at }: Arguments["waitEvents" | "waitEvents2"]): void {
  for (const [i, event] of events.entries()) {
    if (r.signalledEvents.has(event) || r.spoiltFamilies.has("Synchronization")) continue;
    r.broke(undefined, at("events", i), `event "${event}" is not signalled, so this would wait for ever`, {
      help: suggest(event, r.signalledEvents),
    });
  }
}

function resetEvent(r: Recorder, { event, stageMask, at }: Arguments["resetEvent"]): void {
  checkNotHost(r, stageMask, r.isSecondForm ? "stageMask-03830" : "stageMask-01153", at("stageMask"));
  r.signalledEvents.delete(event);
}

export const SYNCHRONIZATION_RECORDERS: Recorders<typeof SYNCHRONIZATION_COMMANDS> = {
  pipelineBarrier,
  pipelineBarrier2: pipelineBarrier,
  setEvent(r, { event, stageMask, at }) {
    checkNotHost(r, stageMask, "stageMask-01149", at("stageMask"));
    r.signalledEvents.add(event);
  },
  setEvent2(r, args) {
    checkDependency(r, args);
    r.signalledEvents.add(args.event);
  },
  resetEvent,
  resetEvent2: resetEvent,
  waitEvents(r, args) {
    checkSignalled(r, args);
    checkDependency(r, args);
  },
  waitEvents2(r, args) {
    checkSignalled(r, args);
    for (const dependency of args.dependencyInfos) checkDependency(r, dependency);
  },
};
