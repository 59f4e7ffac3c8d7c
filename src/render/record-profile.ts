import { encodePng } from "../assets/encode-png.ts";
import type { FrameResult } from "../device/statistics.ts";
import { heatMap } from "../report/heat-map.ts";
import { summarizeProfile } from "../report/summarize-profile.ts";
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
