import { join } from "node:path";
import { counted, duration, grouped } from "../base/quantities.ts";
import type { SceneReport } from "../report/report.ts";

const MOST_NAMES = 3;

function verdicts({ expectations }: SceneReport): string[] {
  const count = (status: string) => expectations.filter((each) => each.status === status).length;
  const [passed, failed, updated] = ["passed", "failed", "updated"].map(count);
  if (failed > 0) return [`${grouped(failed)} of ${counted(expectations.length, "expectation")} failed`];
  return [
    ...(passed > 0 ? [`${counted(passed, "expectation")} met`] : []),
    ...(updated > 0 ? [`${counted(updated, "reference")} updated`] : []),
  ];
}

/** One line on a rendered scene: its times, its verdicts and where its files went. */
export function summaryLine(report: SceneReport, out: string): string {
  const { scene, frames, totalMs, phaseMs, outputs } = report;
  const phases = Object.entries(phaseMs)
    .filter(([phase, time]) => phase !== "judge" || time >= 0.5)
    .map(([phase, time]) => `${phase} ${Math.round(time)}`);
  const paths = outputs.map(({ name }) => join(out, name));
  const listed =
    paths.length > MOST_NAMES ? `${paths[0]} … ${paths.at(-1)} (${grouped(paths.length)} files)` : paths.join(", ");
  const timing = `${counted(frames, "frame")} in ${duration(totalMs)} (${phases.join(", ")})`;
  return `${scene}: ${[timing, ...verdicts(report), listed ? `wrote ${listed}` : "no outputs"].join("; ")}`;
}
