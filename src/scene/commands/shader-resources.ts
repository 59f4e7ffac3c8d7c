import { blockValue } from "../decode/block-value.ts";
import { list } from "../decode/collections.ts";
import { BYTES_KEYS } from "../decode/contents.ts";
import { optional, or } from "../decode/decoder.ts";
import { byteCounts, u32 } from "../decode/numbers.ts";
import { nameIn } from "../decode/text.ts";
import { bindPoint, shaderStages } from "../decode/vulkan-types.ts";
import { descriptor, descriptorSet } from "../sections/descriptors.ts";
import { command } from "./declare-command.ts";

const pipelineBindPoint = optional(bindPoint);
const set = or(u32, 0);

/** Descriptor sets and push constants. */
export const SHADER_RESOURCE_COMMANDS = {
  bindDescriptorSets: command("Binds sets. Dynamic offsets go by set, then binding, then array element.", {
    descriptorSets: list(nameIn("descriptorSets")),
    firstSet: set,
    dynamicOffsets: or(byteCounts, []),
    pipelineBindPoint,
  }),
  pushDescriptorSet: command(
    "Writes bindings of a set in place; its other bindings stay.",
    { writes: descriptorSet, set, pipelineBindPoint },
    { suffix: "KHR", aliases: { descriptorWrites: "writes" } },
  ),
  pushDescriptorSetWithTemplate: command(
    "The same, with the template saying where each descriptor of `data` goes.",
    { descriptorUpdateTemplate: nameIn("descriptorUpdateTemplates"), set, data: list(descriptor), pipelineBindPoint },
    { suffix: "KHR" },
  ),
  pushConstants: command("Writes members of the bound pipeline's block by name, or bytes at an offset.", {
    values: optional(blockValue),
    offset: or(u32, 0),
    ...BYTES_KEYS,
    size: optional(u32),
    stageFlags: optional(shaderStages),
    pipelineBindPoint,
  }),
};
