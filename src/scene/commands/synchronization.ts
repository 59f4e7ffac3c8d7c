import { ACCESS_STAGES, PIPELINE_STAGES } from "../../vulkan/synchronization.ts";
import { list } from "../decode/collections.ts";
import { named, optional, or } from "../decode/decoder.ts";
import { flags, oneOf } from "../decode/enums.ts";
import { byteCount, sizeOrWhole } from "../decode/numbers.ts";
import { type Keys, struct } from "../decode/struct.ts";
import { bufferName, imageName, text } from "../decode/text.ts";
import { subresourceRange } from "../decode/vulkan-types.ts";
import { command } from "./declare-command.ts";

/** `VkPipelineStageFlags`, in its first or its second form. */
export const stageMask = or(flags(named("stage", () => oneOf("pipeline_stage(_2)?", PIPELINE_STAGES))), "all_commands");

const accessMask = or(flags(named("access", () => oneOf("access(_2)?", [...ACCESS_STAGES.keys()]))), []);
const STAGE_KEYS = { srcStageMask: stageMask, dstStageMask: stageMask };
const dependencyFlags = or(flags(oneOf("dependency", ["by_region"])), []);

/** Images have no layouts here, but a barrier that was pasted from a program names them. */
const layout = optional(
  named("layout", () =>
    oneOf("image_layout", [
      "undefined",
      "general",
      "preinitialized",
      "present_src",
      ...["color", "depth", "stencil", "depth_stencil"].map((aspects) => `${aspects}_attachment_optimal`),
      ...["shader", "depth", "stencil", "depth_stencil"].map((reader) => `${reader}_read_only_optimal`),
      "attachment_optimal",
      "read_only_optimal",
      "transfer_src_optimal",
      "transfer_dst_optimal",
      "shading_rate_optimal",
    ]),
  ),
);

/** The three lists of barriers. In the `…2` commands, each barrier has stages of its own. */
function barriers<K extends Keys>(stageKeys: K) {
  const common = { ...stageKeys, srcAccessMask: accessMask, dstAccessMask: accessMask };
  const ofImage = {
    image: imageName,
    subresourceRange: or(subresourceRange, {}),
    oldLayout: layout,
    newLayout: layout,
  };
  return {
    memoryBarriers: or(list(struct(common)), []),
    bufferMemoryBarriers: or(
      list(struct({ buffer: bufferName, offset: or(byteCount, 0), size: sizeOrWhole, ...common })),
      [],
    ),
    imageMemoryBarriers: or(list(struct({ ...ofImage, ...common })), []),
  };
}

const BARRIER_KEYS = { ...STAGE_KEYS, ...barriers({}) };
const DEPENDENCY_KEYS = { ...barriers(STAGE_KEYS), dependencyFlags };
const event = { ...text, label: () => "name" };
const resetEvent = command("Unsignals an event.", { event, stageMask }, { pass: "outside" });

/** Barriers and events. */
export const SYNCHRONIZATION_COMMANDS = {
  pipelineBarrier: command("Checked, and never needed.", { ...BARRIER_KEYS, dependencyFlags }),
  pipelineBarrier2: command("The same.", DEPENDENCY_KEYS, { wrappers: ["dependencyInfo"] }),
  setEvent: command("Signals an event. Any name will do.", { event, stageMask }, { pass: "outside" }),
  setEvent2: command("The same.", { event, ...DEPENDENCY_KEYS }, { pass: "outside", wrappers: ["dependencyInfo"] }),
  resetEvent,
  resetEvent2: resetEvent,
  waitEvents: command("Checks that the events are signalled.", { events: list(event), ...BARRIER_KEYS }),
  waitEvents2: command("The same.", { events: list(event), dependencyInfos: or(list(struct(DEPENDENCY_KEYS)), []) }),
};
