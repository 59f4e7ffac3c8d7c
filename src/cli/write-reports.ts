import { resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import type { IllustratedReport } from "../report/figure.ts";
import type { SceneReport } from "../report/report.ts";
import { reportFormat } from "../report/report-formats.ts";
import { print } from "./terminal.ts";
import { writeUninterrupted } from "./write-uninterrupted.ts";

/** Writes each report in the form that its extension names, but never over a file that a scene read, or one of `inputs`. */
export async function writeReports(
  command: string,
  paths: readonly string[],
  scenes: readonly (IllustratedReport & {
    readonly dependencies?: readonly string[];
    readonly peakMemoryBytes?: number;
  })[],
  inputs: readonly string[] = [],
): Promise<void> {
  if (paths.length === 0) return;
  const { buildReport } = await import("../report/build-report.ts");
  const results = scenes.map((scene) => scene.report);
  const peakElsewhere = scenes.reduce((most, { peakMemoryBytes = 0 }) => Math.max(most, peakMemoryBytes), 0);
  const report = buildReport(command, results, peakElsewhere);
  for (const path of paths) {
    const isInput = inputs.some((input) => resolve(input) === resolve(path));
    if (isInput || scenes.some(({ dependencies }) => dependencies?.includes(resolve(path)))) {
      throw new InputError(`the report "${path}" is not written, because the scene reads that file`);
    }
    await writeUninterrupted(path, await reportFormat(path).write(report, scenes));
  }
}

export async function printJsonReport(command: string, results: readonly SceneReport[]): Promise<void> {
  const { buildReport } = await import("../report/build-report.ts");
  const { jsonReport } = await import("../report/json-report.ts");
  print(jsonReport(buildReport(command, results)).trimEnd());
}
