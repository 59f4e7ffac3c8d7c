import { duration, grouped, percent } from "../../base/quantities.ts";
import { HEAT_BANDS, heatBandLabel } from "../heat-map.ts";
import { type Markup, markup } from "../markup.ts";
import type { Counts, Figure, ProfileReport, StepReport } from "../report.ts";
import { withLine } from "../report.ts";
import { bar, gallery, legend, part, picture, sourceLine, table, tiles } from "./elements.ts";

const MOST_STEPS = 40;
const MOST_DRAWS = 12;

const stepName = ({ labels, command, at }: StepReport) => withLine(labels.join(" › ") || command, at);
const occupancy = ({ laneOccupancy }: Counts) => (laneOccupancy === undefined ? "–" : percent(laneOccupancy));

function totals(counts: Counts): Markup {
  const entries: [number, string][] = [
    [counts.verticesShaded, "vertices shaded"],
    [counts.primitives, "primitives"],
    [counts.primitivesMade ?? 0, "made of those"],
    [counts.primitivesOutside, "clipped away"],
    [counts.primitivesCulled, "culled"],
    [counts.primitivesClipped, "clipped"],
    [counts.fragmentsShaded, "fragments shaded"],
    [counts.fragmentsRejected, "rejected"],
    [counts.computeInvocations, "compute invocations"],
  ];
  const nonzero = entries.filter(([count]) => count > 0);
  return tiles([
    ...nonzero.map(([count, label]) => [grouped(count), label] as const),
    [occupancy(counts), "lane occupancy"],
  ]);
}

/** Of a frame with many steps, the longest. */
function timeline({ steps, frameMs }: ProfileReport): Markup | false {
  const longest = new Set(steps.toSorted((a, b) => b.durationMs - a.durationMs).slice(0, MOST_STEPS));
  const rows = steps
    .filter((step) => longest.has(step))
    .map((step) => [
      stepName(step),
      step.kind,
      bar(step.startMs / frameMs, step.durationMs / frameMs, step.kind),
      duration(step.durationMs),
    ]);
  return table(["Step", "Kind", `0 to ${duration(frameMs)}`], ["Time"], rows);
}

function costliestDraws({ steps }: ProfileReport): Markup | false {
  const rows = steps
    .flatMap((step) => step.draws)
    .sort((a, b) => b.threadMs - a.threadMs)
    .slice(0, MOST_DRAWS)
    .map(({ command, at, pipeline, calls, threadMs, counts }) => [
      sourceLine(command, at),
      pipeline,
      ...[calls, counts.primitives, counts.fragmentsShaded].map(grouped),
      occupancy(counts),
      duration(threadMs),
    ]);
  return table(["Command", "Pipeline"], ["Calls", "Primitives", "Fragments", "Lanes", "Thread time"], rows);
}

function overdraw({ steps }: ProfileReport, figures: readonly Figure[]): Markup | false {
  const maps = figures
    .filter(({ role }) => role === "overdraw")
    .map(({ png, index }) => picture(png, stepName(steps[index])));
  const bands = HEAT_BANDS.map(({ color }, i) => [`rgb(${color})`, heatBandLabel(i)] as const);
  return maps.length > 0 && markup`${gallery(maps)}${legend(bands)}`;
}

/** The counts, the timeline, the labels, the draws and the overdraw of a frame. */
export function profileParts(profile: ProfileReport, figures: readonly Figure[]): (Markup | false)[] {
  const labels = profile.labels
    .slice(0, MOST_STEPS)
    .map(({ path, durationMs, threadMs }) => [path.join(" › "), duration(durationMs), duration(threadMs)]);
  return [
    part("The last frame", totals(profile.counts)),
    part("Timeline", timeline(profile)),
    part("Labels", table(["Label"], ["Time of its steps", "Thread time of its draws"], labels)),
    part("Costliest draws", costliestDraws(profile)),
    part("Overdraw: fragments for each pixel", overdraw(profile, figures)),
  ];
}
