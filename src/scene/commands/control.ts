import { commandList, list } from "../decode/collections.ts";
import { deferred, optional, or } from "../decode/decoder.ts";
import { flags, oneOf } from "../decode/enums.ts";
import { byteCount, u32, vector } from "../decode/numbers.ts";
import { bufferName, nameIn, text } from "../decode/text.ts";
import { expectation } from "../sections/results.ts";
import { command } from "./declare-command.ts";

const color = optional(vector("[r, g, b, a]", [4, 4]));
const label = (summary: string) =>
  command(summary, { labelName: text, color }, { suffix: "EXT", wrappers: ["labelInfo"] });
const marker = (summary: string) =>
  command(summary, { markerName: text, color }, { suffix: "EXT", wrappers: ["markerInfo"] });
const endRegion = command("Ends the innermost region.", {}, { suffix: "EXT" });

/** Conditional rendering, labels and expectations. */
export const CONTROL_COMMANDS = {
  beginConditionalRendering: command(
    "Skips draws, dispatches and `clearAttachments` if a 32-bit word is zero.",
    {
      buffer: bufferName,
      offset: or(byteCount, 0),
      flags: or(flags(oneOf("conditional_rendering", ["inverted"])), []),
    },
    { suffix: "EXT", wrappers: ["conditionalRenderingBegin"] },
  ),
  endConditionalRendering: command("Ends that.", {}, { suffix: "EXT" }),
  setDeviceMask: command("Picks the one device, with a mask of 1.", { deviceMask: u32 }),
  beginDebugUtilsLabel: label("Begins a named region of the reports."),
  insertDebugUtilsLabel: label("Names one place."),
  endDebugUtilsLabel: endRegion,
  debugMarkerBegin: marker("Begins a named region of the reports."),
  debugMarkerInsert: marker("Names one place."),
  debugMarkerEnd: endRegion,
  expect: {
    ...command("Takes an expectation, or a list of them, and judges it at this point of every frame.", {}),
    decoder: list(expectation),
  },
};

/** The commands that hold others, and are gone once those are unrolled. */
export const NESTING_COMMANDS = {
  executeCommands: command("Runs secondary command buffers as if their commands stood here.", {
    commandBuffers: list(nameIn("commandBuffers")),
  }),
  repeat: command("Runs commands `count` times, with the variable `as` counting from 0.", {
    count: deferred(u32),
    as: or(text, "i"),
    commands: commandList,
  }),
};
