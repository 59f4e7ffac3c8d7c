import type { ArgumentsOf } from "../../scene/commands/declare-command.ts";
import { command } from "../../scene/commands/declare-command.ts";
import { list } from "../../scene/decode/collections.ts";
import type { Decoded } from "../../scene/decode/decoder.ts";
import { optional, or } from "../../scene/decode/decoder.ts";
import { flags, oneOf } from "../../scene/decode/enums.ts";
import { byteCount, u32 } from "../../scene/decode/numbers.ts";
import { struct } from "../../scene/decode/struct.ts";
import { bufferName, nameIn } from "../../scene/decode/text.ts";
import { bindPoint, indexType, shaderStages } from "../../scene/decode/vulkan-types.ts";
import type { ExtensionWords } from "../../scene/vocabulary.ts";

/** What tokens refer to by number. Each kind counts from 0. */
const objectTable = struct({
  pipelines: or(list(nameIn("pipelines")), []),
  descriptorSets: or(list(nameIn("descriptorSets")), []),
  indexBuffers: or(list(struct({ buffer: bufferName, indexType }, { shorthand: true })), []),
  vertexBuffers: or(list(bufferName), []),
  pushConstants: or(list(struct({ stageFlags: shaderStages }, { shorthand: true })), ["all"]),
});
export type ObjectTable = Decoded<typeof objectTable>;

/** `VkIndirectCommandsTokenTypeNVX` */
export const tokenType = oneOf("indirect_commands_token_type", [
  "pipeline",
  "descriptor_set",
  "index_buffer",
  "vertex_buffer",
  "push_constant",
  "draw_indexed",
  "draw",
  "dispatch",
]);
export type TokenType = Decoded<typeof tokenType>;

const token = struct(
  { tokenType, bindingUnit: or(u32, 0), dynamicCount: or(u32, 0), divisor: or(u32, 1) },
  { shorthand: true },
);
/** `VkIndirectCommandsLayoutTokenNVX` */
export type LayoutToken = Decoded<typeof token>;

const usage = oneOf("indirect_commands_layout_usage", [
  "unordered_sequences",
  "sparse_sequences",
  "empty_executions",
  "indexed_sequences",
]);

/** The commands of one sequence. */
const indirectCommandsLayout = struct(
  { tokens: list(token), pipelineBindPoint: optional(bindPoint), flags: or(flags(usage), []) },
  { shorthand: true },
);
export type IndirectCommandsLayout = Decoded<typeof indirectCommandsLayout>;

export const OBJECT_TABLES = { key: "objectTables", noun: "object table", decoder: objectTable };
export const LAYOUTS = {
  key: "indirectCommandsLayouts",
  noun: "indirect commands layout",
  decoder: indirectCommandsLayout,
};

const offset = or(byteCount, 0);

const COMMANDS = {
  processCommands: command(
    "Runs sequences of commands whose arguments lie in buffers, one for each token of the layout.",
    {
      indirectCommandsLayout: nameIn(LAYOUTS),
      objectTable: nameIn(OBJECT_TABLES),
      indirectCommandsTokens: list(
        struct({ buffer: bufferName, offset, tokenType: optional(tokenType) }, { shorthand: true }),
      ),
      maxSequencesCount: u32,
      sequencesCountBuffer: optional(bufferName),
      sequencesCountOffset: offset,
      sequencesIndexBuffer: optional(bufferName),
      sequencesIndexOffset: offset,
    },
    { suffix: "NVX", rulesOf: "VkCmdProcessCommandsInfoNVX", wrappers: ["processCommandsInfo"] },
  ),
};

export type ProcessCommandsInfo = ArgumentsOf<typeof COMMANDS>["processCommands"];

/** Of `VK_NVX_device_generated_commands`. */
export const GENERATED_COMMANDS: ExtensionWords = {
  name: "Generated commands",
  commands: COMMANDS,
  sections: [OBJECT_TABLES, LAYOUTS],
};
