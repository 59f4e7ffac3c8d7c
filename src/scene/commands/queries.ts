import { optional, or } from "../decode/decoder.ts";
import { flags, oneOf } from "../decode/enums.ts";
import { byteCount, u32 } from "../decode/numbers.ts";
import { bufferName, nameIn } from "../decode/text.ts";
import { command } from "./declare-command.ts";
import { stageMask } from "./synchronization.ts";

const queryPool = nameIn("queryPools");
const zero = or(u32, 0);
const QUERY_KEYS = { queryPool, query: zero };
const BEGIN_KEYS = { ...QUERY_KEYS, flags: or(flags(oneOf("query_control", ["precise"])), []) };
const RANGE_KEYS = { queryPool, firstQuery: zero, queryCount: or(u32, 1) };

/** The commands that use a query pool. */
export const QUERY_COMMANDS = {
  resetQueryPool: command("Makes queries unavailable, as they are at the start.", RANGE_KEYS, { pass: "outside" }),
  beginQuery: command("Starts counting. Occlusion queries are always precise.", BEGIN_KEYS),
  endQuery: command("Stops counting.", QUERY_KEYS),
  beginQueryIndexed: command(
    "Starts counting in a vertex stream; there is one.",
    { ...BEGIN_KEYS, index: zero },
    { suffix: "EXT" },
  ),
  endQueryIndexed: command("Stops counting in it.", { ...QUERY_KEYS, index: zero }, { suffix: "EXT" }),
  writeTimestamp: command("Writes the time.", { ...QUERY_KEYS, pipelineStage: stageMask }),
  writeTimestamp2: command("The same.", { ...QUERY_KEYS, stage: stageMask }),
  copyQueryPoolResults: command(
    "Writes results to a buffer, tightly packed by default.",
    {
      ...RANGE_KEYS,
      dstBuffer: bufferName,
      dstOffset: or(byteCount, 0),
      stride: optional(byteCount),
      flags: or(flags(oneOf("query_result", ["64", "wait", "with_availability", "partial"])), []),
    },
    { pass: "outside" },
  ),
};
