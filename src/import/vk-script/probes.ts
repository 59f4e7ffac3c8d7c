import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { CompareOp } from "../../vulkan/enums.ts";
import type { Rect } from "../../vulkan/state.ts";
import {
  AMBER_FLOAT_TOLERANCE,
  AMBER_PIXEL_TOLERANCE,
  EXACT,
  probeColor,
  probeValues,
  readTolerances,
  type Tolerance,
  toleranceOf,
} from "../script/probes.ts";
import { readInteger, readReal } from "../script/scalars.ts";
import type { ScriptStep } from "../script/scene-writer.ts";
import type { Statements } from "../script/statements.ts";
import { slotAt } from "../script/values.ts";
import type { Buffers } from "./buffers.ts";
import { asNumber, readValues } from "./numbers.ts";
import { submit, type TestState } from "./test-state.ts";

const VKRUNNER_TOLERANCE: Tolerance = { absolute: 0.01, relative: 0 };

const COMPARISONS: Readonly<Record<string, CompareOp>> = {
  "==": "equal",
  "~=": "equal",
  "!=": "not_equal",
  "<": "less",
  "<=": "less_or_equal",
  ">": "greater",
  ">=": "greater_or_equal",
};

function readBufferProbe({ scanner, tool, tolerances }: TestState, buffers: Buffers): ScriptStep["commands"] {
  const { type, store } = buffers.readProbed();
  const start = readInteger(scanner, "an offset");
  const isFuzzy = scanner.peek()?.text === "~=" && (tool === "amber" || type.slots[0].type.kind === "f");
  const compareOp = scanner.lookUp("a comparison", COMPARISONS);
  const [strict, loose] =
    tool === "amber" ? [AMBER_FLOAT_TOLERANCE, AMBER_FLOAT_TOLERANCE] : [EXACT, VKRUNNER_TOLERANCE];
  const values = readValues(scanner, type, start).map((value, i) => {
    const component = i % (type.format?.channels.length ?? 1);
    return {
      ...asNumber(value, slotAt(type, i)),
      tolerance: isFuzzy ? toleranceOf(tolerances, component, loose) : strict,
    };
  });
  return (scene) => probeValues(scene, store, values, compareOp);
}

function readRect({ scanner, pipeline: { size } }: TestState, form: "rect" | undefined, isRelative: boolean): Rect {
  const pixels = (axis: number) => {
    const { at } = scanner;
    const value = readReal(scanner, "a coordinate");
    if (value < 0) throw new InputError("a probe's coordinates cannot be negative", { at });
    // The tools scale in single precision, in which 0.9 × 250 is not less than 225.
    return Math.floor(isRelative ? Math.fround(Math.fround(value) * size[axis]) : value);
  };
  return [pixels(0), pixels(1), form ? pixels(0) : 1, form ? pixels(1) : 1];
}

function readColorProbe(test: TestState, isRelative: boolean): ScriptStep["commands"] {
  const { scanner, tool, framebuffer, pipeline } = test;
  const form = scanner.accept("all", "rect");
  const channels = scanner.lookUp("rgb or rgba", { rgb: [0, 1, 2], rgba: [0, 1, 2, 3] });
  const rect: Rect = form === "all" ? [0, 0, ...pipeline.size] : readRect(test, form, isRelative);
  const color = channels.map(() => readReal(scanner, "a channel"));
  const fallback = tool === "amber" ? AMBER_PIXEL_TOLERANCE : VKRUNNER_TOLERANCE;
  const tolerances = channels.map((channel) => toleranceOf(test.tolerances, channel, fallback));
  return (scene) => probeColor(scene, framebuffer, { rect, color, tolerances, isLinear: tool === "amber" });
}

/** `probe`, `relative probe` and `tolerance`. */
export function probeStatements(test: TestState, buffers: Buffers): Statements {
  const { scanner, steps } = test;
  const probe = (at: Span, commands: ScriptStep["commands"]) => {
    submit(test);
    steps.push({ at, commands });
  };
  return {
    probe: (at) => probe(at, scanner.accept("ssbo") ? readBufferProbe(test, buffers) : readColorProbe(test, false)),
    relative(at) {
      scanner.expect("probe");
      probe(at, readColorProbe(test, true));
    },
    tolerance: () => (test.tolerances = readTolerances(scanner)),
  };
}
