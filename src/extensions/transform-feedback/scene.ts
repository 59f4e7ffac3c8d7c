import { command } from "../../scene/commands/declare-command.ts";
import { list } from "../../scene/decode/collections.ts";
import { nullable, optional, or } from "../../scene/decode/decoder.ts";
import { byteCounts, sizeOrWhole, u32 } from "../../scene/decode/numbers.ts";
import { bufferName } from "../../scene/decode/text.ts";

const COUNTER_KEYS = {
  counterBuffers: or(list(nullable(bufferName)), []),
  counterBufferOffsets: optional(byteCounts),
  firstCounterBuffer: or(u32, 0),
};
const INSIDE = { pass: "inside", suffix: "EXT" } as const;

/** Of `VK_EXT_transform_feedback`, but for its draw and its queries. */
export const TRANSFORM_FEEDBACK_COMMANDS = {
  bindTransformFeedbackBuffers: command(
    "Binds the buffers that capture vertex outputs.",
    {
      buffers: list(bufferName),
      firstBinding: or(u32, 0),
      offsets: optional(byteCounts),
      sizes: optional(list(sizeOrWhole)),
    },
    { suffix: "EXT" },
  ),
  beginTransformFeedback: command(
    "Starts capturing, where the counters say or else at the start.",
    COUNTER_KEYS,
    INSIDE,
  ),
  endTransformFeedback: command("Stops, and writes to the counters how far capture got.", COUNTER_KEYS, INSIDE),
};
