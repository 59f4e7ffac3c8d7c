import { list } from "../decode/collections.ts";
import { optional, or } from "../decode/decoder.ts";
import { byteCount, u32 } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";
import { bufferName, nameIn } from "../decode/text.ts";
import { tokenType } from "../sections/generated-commands.ts";
import { command } from "./declare-command.ts";

const offset = or(byteCount, 0);

/** Of `VK_NVX_device_generated_commands`. */
export const GENERATED_COMMANDS = {
  processCommands: command(
    "Runs sequences of commands whose arguments lie in buffers, one for each token of the layout.",
    {
      indirectCommandsLayout: nameIn("indirectCommandsLayouts"),
      objectTable: nameIn("objectTables"),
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
