import { optional, or } from "../decode/decoder.ts";
import { byteCount, i32, u32 } from "../decode/numbers.ts";
import { bufferName } from "../decode/text.ts";
import { command } from "./declare-command.ts";

const zero = or(u32, 0);
const one = or(u32, 1);
const offset = or(byteCount, 0);
const INSIDE = { pass: "inside" } as const;
const OUTSIDE = { pass: "outside" } as const;

/** Of a draw whose arguments lie in a buffer. */
export const INDIRECT_KEYS = { buffer: bufferName, offset, drawCount: one, stride: optional(u32) };
/** Of one whose number of draws does too. */
export const COUNT_KEYS = {
  buffer: bufferName,
  offset,
  countBuffer: bufferName,
  countBufferOffset: offset,
  maxDrawCount: optional(u32),
  stride: optional(u32),
};
const GROUP_KEYS = { groupCountX: one, groupCountY: one, groupCountZ: one };

/** Draws and dispatches. */
export const WORK_COMMANDS = {
  draw: command(
    "Draws vertices.",
    { vertexCount: u32, instanceCount: one, firstVertex: zero, firstInstance: zero },
    INSIDE,
  ),
  drawIndexed: command(
    "Draws vertices by index.",
    { indexCount: u32, instanceCount: one, firstIndex: zero, vertexOffset: or(i32, 0), firstInstance: zero },
    INSIDE,
  ),
  drawIndirect: command("Draws with arguments from a buffer, tightly packed by default.", INDIRECT_KEYS, INSIDE),
  drawIndexedIndirect: command("The same, by index.", INDIRECT_KEYS, INSIDE),
  drawIndirectCount: command("Takes the number of draws from a buffer too, up to as many as fit.", COUNT_KEYS, INSIDE),
  drawIndexedIndirectCount: command("The same, by index.", COUNT_KEYS, INSIDE),

  dispatch: command("Runs workgroups of the compute pipeline.", GROUP_KEYS, OUTSIDE),
  dispatchBase: command(
    "The same, with workgroup IDs that start elsewhere.",
    { baseGroupX: zero, baseGroupY: zero, baseGroupZ: zero, ...GROUP_KEYS },
    OUTSIDE,
  ),
  dispatchIndirect: command("Takes the group counts from a buffer.", { buffer: bufferName, offset }, OUTSIDE),
};
