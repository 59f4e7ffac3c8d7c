import { resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { buildReport } from "../report/build-report.ts";
import type { IllustratedReport, SceneReport } from "../report/report.ts";
import { jsonReport, reportFormat } from "../report/report-formats.ts";
import { writeUninterrupted } from "./interrupts.ts";
import { print } from "./terminal.ts";

type Result = IllustratedReport & { readonly dependencies?: readonly string[]; readonly peakMemoryBytes?: number };

/** The files of a command beside those that its scenes read. */
interface OtherFiles {
  readonly inputs?: readonly string[];
  /** The folder of the outputs. */
  readonly out?: string;
}

function checkIsFree(path: string, scenes: readonly Result[], { inputs = [], out }: OtherFiles): void {
  const wanted = resolve(path);
  const refusal = (verb: string) =>
    new InputError(`the report "${path}" is not written, because the scene ${verb} that file`);
  if (inputs.some((input) => resolve(input) === wanted)) throw refusal("reads");
  for (const { dependencies, report } of scenes) {
    if (dependencies?.includes(wanted)) throw refusal("reads");
    const { outputs, folder = "" } = report;
    if (out !== undefined && outputs.some(({ name }) => resolve(out, folder, name) === wanted)) throw refusal("writes");
  }
}

/** Writes each report in the form that its extension names, but never over an input or an output. */
export function writeReports(
  command: string,
  paths: readonly string[],
  scenes: readonly Result[],
  others: OtherFiles = {},
): void {
  if (paths.length === 0) return;
  const results = scenes.map((scene) => scene.report);
  const peakElsewhere = scenes.reduce((most, { peakMemoryBytes = 0 }) => Math.max(most, peakMemoryBytes), 0);
  const report = buildReport(command, results, peakElsewhere);
  for (const path of paths) {
    checkIsFree(path, scenes, others);
    writeUninterrupted(path, reportFormat(path).write(report, scenes));
  }
}

/** For `--json`. */
export function printJsonReport(command: string, results: readonly SceneReport[]): void {
  print(jsonReport(buildReport(command, results)).trimEnd());
}
