import { Bench } from "tinybench";
import type { Program } from "../commands/program.ts";
import type { Session } from "../device/session.ts";
import type { Job, JobOptions } from "./job.ts";
import { StageTimes } from "./stage-times.ts";

const LONGEST_SERIES = 200;

export interface BenchOptions extends JobOptions {
  /** Long enough, by default, for the engine to optimise the kernels. */
  readonly warmupSeconds: number;
  readonly seconds: number;
}

/** Times the first frame of a program over and over. */
export function measureFrames(job: Job, program: Program, session: Session, options: BenchOptions): void {
  const commands = program.record(0);
  const executable = session.link(commands);
  let stages = new StageTimes();
  let times: number[] = [];
  const bench = new Bench({
    time: 1000 * options.seconds,
    iterations: 5,
    warmupTime: 1000 * options.warmupSeconds,
    warmupIterations: 2,
    throws: true,
    // Called before the warm-up, and again before the measurement.
    setup: () => {
      stages = new StageTimes();
      times = [];
    },
  });
  const frame = () => {
    const result = job.run(executable);
    stages.add(result);
    times.push(result.totalMs);
    return { overriddenDuration: result.totalMs };
  };
  const [{ result }] = bench.add("frame", frame, { async: false }).runSync();
  if (result.state !== "completed") throw new Error(`the benchmark is ${result.state}`);
  const { p50: median, min, max, mean, moe: marginOfError } = result.latency;
  const p95 = times.toSorted((a, b) => a - b)[Math.ceil(0.95 * times.length) - 1];
  const series = times.filter((_, i) => i % Math.ceil(times.length / LONGEST_SERIES) === 0);

  // Counting slows a frame, so it has one of its own.
  job.enter("link");
  const work = job.run(session.link(commands, { profile: true })).steps.flatMap((step) => step.work);
  const perSecond = (counter: "primitives" | "fragmentsCovered") =>
    Math.round((1000 * work.reduce((sum, { counters }) => sum + counters[counter], 0)) / median) || 0;
  job.frames = times.length;
  job.findings = {
    frameMs: { median, min, p95, max, mean, marginOfError, series },
    stageMs: stages.mean(),
    trianglesPerSecond: perSecond("primitives"),
    pixelsPerSecond: perSecond("fragmentsCovered"),
  };
}
