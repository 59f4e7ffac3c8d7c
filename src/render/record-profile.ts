import { encodePng } from "../assets/encode-png.ts";
import { Counters, type FrameResult, type StepProfile, type WorkProfile } from "../device/statistics.ts";
import { heatMap } from "../report/heat-map.ts";
import type { Counts, DrawReport, ProfileReport, StepReport } from "../report/report.ts";
import { toLocation } from "../report/to-message.ts";
import type { Job } from "./job.ts";

const MOST_HEAT_MAPS = 6;

/** Puts a profiled frame into a job's report, with heat maps of its slowest passes if their overdraw was counted. */
export async function recordProfile(job: Job, frame: FrameResult): Promise<void> {
  job.findings = { ...job.findings, profile: summarizeProfile(frame) };
  // A pass that covers each pixel once, as post-processing does, has nothing to show.
  const slowest = frame.steps
    .flatMap(({ overdraw, durationMs, work }, index) =>
      overdraw && work.length > 0 && overdraw.counts.some((count) => count !== 1)
        ? { overdraw, durationMs, index }
        : [],
    )
    .sort((a, b) => b.durationMs - a.durationMs)
    .slice(0, MOST_HEAT_MAPS);
  for (const { overdraw, index } of slowest.sort((a, b) => a.index - b.index)) {
    job.figures.push({ role: "overdraw", index, png: await encodePng(heatMap(overdraw)) });
  }
}

/** Each primitive that is lost counts once: as outside, or else as culled. */
export function countPrimitives(counters: Counters) {
  const { primitives, primitivesSubmitted, primitivesOutside, primitivesKept } = counters;
  const areRemade = counters.controlPatches + counters.geometryInvocations > 0;
  const primitivesCulled = Math.max(primitivesSubmitted - primitivesOutside - primitivesKept, 0);
  return { primitives, ...(areRemade && { primitivesMade: primitivesSubmitted }), primitivesOutside, primitivesCulled };
}

function countsOf(work: readonly WorkProfile[]): Counts {
  const sum = new Counters();
  for (const { counters } of work) sum.add(counters);
  return {
    vertices: sum.vertices,
    verticesShaded: sum.verticesShaded,
    ...countPrimitives(sum),
    primitivesClipped: sum.primitivesClipped,
    fragmentsShaded: sum.fragmentsShaded,
    fragmentsRejected: Math.max(sum.fragmentsCovered - sum.fragmentsMerged - sum.fragmentsShaded, 0),
    laneOccupancy: sum.quadsShaded > 0 ? sum.fragmentsShaded / (4 * sum.quadsShaded) : undefined,
    computeInvocations: sum.computeInvocations,
  };
}

/** Brings together the turns of each repeated command. */
function groupTurns(work: readonly WorkProfile[]): WorkProfile[][] {
  const groups = new Map<string | number, WorkProfile[]>();
  for (const [index, each] of work.entries()) {
    const { origin, pipeline, labels } = each;
    const key = origin.iteration ? JSON.stringify([origin.at?.offset, pipeline, labels]) : index;
    const group = groups.get(key) ?? [];
    group.push(each);
    groups.set(key, group);
  }
  return [...groups.values()];
}

function summarizeDraw(turns: readonly WorkProfile[], step: StepProfile): DrawReport {
  const [{ origin, pipeline, labels }] = turns;
  const threadMs = turns.reduce((sum, { counters }) => sum + counters.geometryMs + counters.fragmentMs, 0);
  return {
    command: origin.command,
    at: toLocation(origin.at),
    pipeline,
    labels,
    calls: turns.length,
    threadMs: step.kind === "dispatch" ? step.durationMs : threadMs,
    counts: countsOf(turns),
  };
}

function summarizeStep(step: StepProfile): StepReport {
  const { kind, origin, labels, startMs, durationMs, work } = step;
  const draws = groupTurns(work).map((turns) => summarizeDraw(turns, step));
  return { kind, command: origin.command, at: toLocation(origin.at), labels, startMs, durationMs, draws };
}

function summarizeLabels(steps: readonly StepReport[]): ProfileReport["labels"] {
  const totals = new Map<string, { path: readonly string[]; durationMs: number; threadMs: number }>();
  const add = (labels: readonly string[], field: "durationMs" | "threadMs", time: number) => {
    for (let depth = 1; depth <= labels.length; depth++) {
      const path = labels.slice(0, depth);
      const total = totals.get(JSON.stringify(path)) ?? { path, durationMs: 0, threadMs: 0 };
      total[field] += time;
      totals.set(JSON.stringify(path), total);
    }
  };
  for (const step of steps.filter(({ kind }) => kind !== "marker")) {
    add(step.labels, "durationMs", step.durationMs);
    for (const draw of step.draws) add(draw.labels, "threadMs", draw.threadMs);
  }
  return [...totals.values()];
}

/** A profiled frame as plain data. */
export function summarizeProfile(frame: FrameResult): ProfileReport {
  const steps = frame.steps.map(summarizeStep);
  const counts = countsOf(frame.steps.flatMap(({ work }) => work));
  return { frameMs: frame.totalMs, counts, steps, labels: summarizeLabels(steps) };
}
