import { InputError } from "../../base/errors.ts";
import { abbreviated, change, counted, duration, rounded } from "../../base/quantities.ts";
import {
  type Baseline,
  baselineKey,
  compareWithBaseline,
  otherTargetWarnings,
  readBaseline,
} from "../../judge/compare-with-baseline.ts";
import type { Outcome } from "../../render/job.ts";
import { inputName } from "../../render/load-input.ts";
import { exitStatusOf, type SceneReport } from "../../report/report.ts";
import { defineCommand } from "../command.ts";
import { optional, PATH, type Parser, SECONDS, toggle, withDefault } from "../flag.ts";
import { readInput } from "../operands.ts";
import { engineFor, jobOptionsFor, REPORT_FLAG, RUN_FLAGS, SCENE_FLAGS } from "../scene-flags.ts";
import { print, printAside, printDiagnostics } from "../terminal.ts";
import { printJsonReport, writeReports } from "../write-reports.ts";

const DEFAULT_MAX_REGRESSION = 0.1;

/** The sign is required: 0.1 alone could be a tenth, or a tenth of a per cent. */
const PERCENTAGE: Parser<number> = {
  wanted: "a percentage, such as 10%",
  parse: (text) => (/^\d+(\.\d+)?%$/.test(text) ? Number.parseFloat(text) / 100 : undefined),
};

function printTimes(report: SceneReport): void {
  const {
    scene,
    frameMs,
    frames,
    threads,
    target,
    stageMs = {},
    trianglesPerSecond = 0,
    pixelsPerSecond = 0,
    baseline,
  } = report;
  if (!frameMs) return;
  const { median, min, p95, mean, marginOfError } = frameMs;
  const stages = Object.entries<number>(stageMs).filter(([, time]) => time > 0);
  print(`${scene}: median ${duration(median)} over ${counted(frames, "frame")} on ${counted(threads, "thread")}`);
  print(`  target      ${target}`);
  print(`  spread      min ${duration(min)}, p95 ${duration(p95)}, mean ${rounded(mean)} ± ${duration(marginOfError)}`);
  print(`  stages      ${stages.map(([stage, time]) => `${stage} ${duration(time)}`).join(", ") || "none"}`);
  print(`  a second    ${abbreviated(trianglesPerSecond)} triangles, ${abbreviated(pixelsPerSecond)} pixels`);
  if (baseline) print(`  baseline    ${duration(baseline.medianMs)}, now ${change(baseline.change)}`);
}

export const command = defineCommand({
  operands: "<...scenes>",
  summary: "Measure the frame time of scenes",
  flags: {
    ...SCENE_FLAGS,
    ...RUN_FLAGS,
    warmup: withDefault("--warmup <seconds>", "How long to run before measuring", SECONDS, "1"),
    time: withDefault("--time <seconds>", "How long to measure", SECONDS, "1.5"),
    baseline: optional("--baseline <file>", "Compare with the JSON report of an earlier run", PATH),
    maxRegression: optional("--max-regression <percent>", "Exit 1 if this much slower (default: 10%)", PERCENTAGE),
    json: toggle("--json", "Print the JSON report instead of text"),
    report: REPORT_FLAG,
  },
  examples: [
    "bench scenes/*.yaml --report before.json",
    "bench scenes/*.yaml --baseline before.json --max-regression 5%",
  ],
  async run(operands, flags) {
    if (flags.maxRegression !== undefined && !flags.baseline) throw new InputError("--max-regression needs --baseline");
    const options = { ...jobOptionsFor(flags), warmupSeconds: flags.warmup, seconds: flags.time };
    const inputs = await Promise.all(operands.map(readInput));
    const baseline: Baseline = flags.baseline ? readBaseline(flags.baseline) : new Map();
    if (flags.baseline) {
      const keys = inputs.map((input) => baselineKey({ scene: inputName(input), params: options.params ?? {} }));
      const unknown = keys.filter((key) => !baseline.has(key));
      if (unknown.length === keys.length) {
        throw new InputError(`"${flags.baseline}" has none of these scenes`, {
          help: `give the same paths and params as then: ${[...baseline.keys()].join(", ")}`,
        });
      }
      printDiagnostics(unknown.map((key) => ({ severity: "warning", message: `the baseline lacks ${key}` })));
    }

    const engine = engineFor(flags);
    const outcomes: Outcome[] = [];
    for (const input of inputs) {
      const outcome = await engine.bench(input, options);
      const report = compareWithBaseline(outcome.report, baseline, flags.maxRegression ?? DEFAULT_MAX_REGRESSION);
      outcomes.push({ ...outcome, report });
      printDiagnostics([...outcome.diagnostics, ...otherTargetWarnings(report, baseline)]);
      if (!flags.json) printTimes(report);
      for (const { failure } of report.expectations) if (failure) printAside(failure.text);
    }
    const results = outcomes.map(({ report }) => report);
    if (flags.json) printJsonReport("bench", results);
    writeReports("bench", flags.report, outcomes);
    return exitStatusOf(results);
  },
});
