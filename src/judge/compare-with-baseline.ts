import { normalize } from "node:path";
import { decodeText } from "../base/decode-text.ts";
import type { Diagnostic } from "../base/diagnostic.ts";
import { DiskReader } from "../base/disk-reader.ts";
import { InputError } from "../base/errors.ts";
import { change, duration, percent } from "../base/quantities.ts";
import type { SceneReport } from "../report/report.ts";
import { sceneTitle } from "../report/report.ts";
import { toMessage } from "../report/to-message.ts";
import type { TargetName } from "../runtime/target-names.ts";

interface EarlierRun {
  readonly medianMs: number;
  readonly target: TargetName;
}

/** By `baselineKey`. */
export type Baseline = ReadonlyMap<string, EarlierRun>;

/** Two runs compare if they are of the same path with the same params. */
export function baselineKey({ scene, params }: Pick<SceneReport, "scene" | "params">): string {
  return sceneTitle({ scene: normalize(scene), params: Object.fromEntries(Object.entries(params).sort()) });
}

/** Reads the JSON report of an earlier benchmark. */
export function readBaseline(path: string): Baseline {
  const text = decodeText(new DiskReader().read(path));
  const baseline = new Map<string, EarlierRun>();
  try {
    // A report that names no target is from a release that had only one.
    for (const { scene, params = {}, frameMs, target = "wasm" } of JSON.parse(text).results) {
      if (frameMs?.median > 0)
        baseline.set(baselineKey({ scene, params }), { medianMs: Number(frameMs.median), target });
    }
  } catch {
    baseline.clear();
  }
  if (baseline.size > 0) return baseline;
  throw new InputError(`"${path}" is not the JSON report of a benchmark`, {
    help: "make one with: rastrum bench SCENE --report baseline.json",
  });
}

/** Adds the verdict on a benchmark as an expectation. `maxRegression` is a fraction of the earlier median. */
export function compareWithBaseline(report: SceneReport, baseline: Baseline, maxRegression: number): SceneReport {
  const earlier = baseline.get(baselineKey(report));
  if (!report.frameMs || !earlier) return report;
  const { medianMs } = earlier;
  const { median } = report.frameMs;
  const slowdown = median / medianMs - 1;
  const times = `${duration(median)} a frame against ${duration(medianMs)} (${change(slowdown)})`;
  const message = `${sceneTitle(report)} is slower than its baseline by more than ${percent(maxRegression)}: ${times}`;
  const failure = slowdown > maxRegression ? toMessage({ severity: "error", message }) : undefined;
  const status = failure ? "failed" : "passed";
  const description = `a frame is at most ${percent(maxRegression)} slower than the baseline`;
  return {
    ...report,
    status,
    diagnostics: [...report.diagnostics, ...otherTargetWarnings(report, baseline).map(toMessage)],
    baseline: { ...earlier, change: slowdown },
    expectations: [{ description, status, failure }],
  };
}

/** A change of target would pass for a change of the scene, or hide one. */
export function otherTargetWarnings(report: SceneReport, baseline: Baseline): Diagnostic[] {
  const { target = report.target } = baseline.get(baselineKey(report)) ?? {};
  if (!report.frameMs || target === report.target) return [];
  const message = `the baseline of ${sceneTitle(report)} was made on the ${target} target, and this run is on ${report.target}`;
  return [{ severity: "warning", message, help: `give --target ${target}, or make a new baseline` }];
}
