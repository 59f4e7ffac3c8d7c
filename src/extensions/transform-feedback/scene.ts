import type { ArgumentsOf } from "../../scene/commands/declare-command.ts";
import { command } from "../../scene/commands/declare-command.ts";
import { list } from "../../scene/decode/collections.ts";
import { nullable, optional, or } from "../../scene/decode/decoder.ts";
import { byteCount, byteCounts, sizeOrWhole, u32 } from "../../scene/decode/numbers.ts";
import { bufferName } from "../../scene/decode/text.ts";
import type { ExtensionWords } from "../../scene/vocabulary.ts";

const COUNTER_KEYS = {
  counterBuffers: or(list(nullable(bufferName)), []),
  counterBufferOffsets: optional(byteCounts),
  firstCounterBuffer: or(u32, 0),
};
const INSIDE = { pass: "inside", suffix: "EXT" } as const;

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
  drawIndirectByteCount: command(
    "Draws as many vertices as transform feedback captured.",
    {
      counterBuffer: bufferName,
      counterBufferOffset: or(byteCount, 0),
      counterOffset: or(u32, 0),
      vertexStride: u32,
      instanceCount: or(u32, 1),
      firstInstance: or(u32, 0),
    },
    INSIDE,
  ),
};

export type FeedbackArguments = ArgumentsOf<typeof TRANSFORM_FEEDBACK_COMMANDS>;

/** Of `VK_EXT_transform_feedback`, but for its queries. */
export const TRANSFORM_FEEDBACK: ExtensionWords = { name: "Transform feedback", commands: TRANSFORM_FEEDBACK_COMMANDS };
