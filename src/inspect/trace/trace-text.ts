import { basename } from "node:path";
import { counted } from "../../base/quantities.ts";
import { workName } from "../../commands/number-work.ts";
import { describeIdentity } from "../../shader/debug/identity.ts";
import { align, placeText } from "../listing-parts.ts";
import type { NamedValue, TraceStep } from "./read-trace.ts";
import type { Trace, Traces } from "./trace.ts";

const ENDINGS = {
  returned: [],
  discarded: ["  The fragment is discarded."],
  truncated: ["  The rest is missing: the log was full, or the time ran out."],
};

const valueLines = (heading: string, values: readonly NamedValue[]) =>
  values.length === 0
    ? []
    : [
        `  ${heading}`,
        ...align(
          values.map(({ name, text }) => [name, text]),
          "    ",
        ),
      ];

/** Each line of source, with what happened on it below. A bar stands for each open call. */
function stepLines(steps: readonly TraceStep[]): string[] {
  const files = [...new Set(steps.flatMap(({ at }) => at?.file ?? []))];
  const main = steps.find(({ depth, at }) => depth === 0 && at)?.at?.file ?? files[0];
  const labelOf = ({ at }: TraceStep) =>
    !at ? "" : at.file === main ? `${at.line}` : `${basename(at.file)}:${at.line}`;
  const width = steps.reduce((most, step) => Math.max(most, labelOf(step).length), 0);
  const lines = steps.flatMap((step) => {
    const row = (label: string, text: string) =>
      `    ${label.padStart(width)}  ${"│ ".repeat(step.depth)}${text}`.trimEnd();
    const happenings = step.events.map(({ text }) => row("", `  · ${text}`));
    return step.at ? [row(labelOf(step), step.at.source ?? ""), ...happenings] : happenings;
  });
  return steps.length === 0 ? [] : [`  ${main ?? "Steps (the SPIR-V has no source positions)"}`, ...lines];
}

function traceLines(trace: Trace): string[] {
  const { stage, shader, invocation, inputs, steps, outputs, end } = trace;
  return [
    "",
    `Trace of shader "${shader}" in ${workName(trace)} (${placeText(trace, false)}): ${describeIdentity(stage, invocation)}`,
    ...valueLines("Inputs", inputs),
    ...stepLines(steps),
    ...valueLines("Outputs", outputs),
    ...ENDINGS[end],
  ];
}

/** The lines that `--trace` adds. */
export function tracesText({ traces, untraced: { rejected, more } }: Traces): string[] {
  const remarks = [
    ...(traces.length + rejected === 0 ? ["No shader ran for that, so there is nothing to trace."] : []),
    ...(rejected > 0
      ? [`Not traced: ${counted(rejected, "fragment")} that a test rejected. Add --draw N for those of one draw.`]
      : []),
    ...(more > 0 ? [`Not listed: ${counted(more, "more invocation")}.`] : []),
  ];
  return [...traces.flatMap(traceLines), ...(remarks.length > 0 ? ["", ...remarks] : [])];
}
