import { Bench } from "tinybench";
import type { Program } from "../commands/program.ts";
import type { Session } from "../device/device.ts";
import type { Executable } from "../device/executable.ts";
import { countWork } from "./count-work.ts";
import type { Job, JobOptions } from "./job.ts";
import { StageTimes } from "./render-frames.ts";

const LONGEST_SERIES = 200;

/** How long to run a frame before it is timed, and how long to time it. */
export interface BenchOptions extends JobOptions {
  readonly warmupSeconds: number;
  readonly seconds: number;
}

function timeFrames(job: Job, executable: Executable, options: BenchOptions) {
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
    // The benchmark ends when these times add up. Those of the commands alone never would, if there are none.
    const start = performance.now();
    stages.add(job.run(executable));
    const overriddenDuration = performance.now() - start;
    job.frames = times.push(overriddenDuration);
    return { overriddenDuration };
  };
  const [{ result }] = bench.add("frame", frame, { async: false }).runSync();
  if (result.state !== "completed") throw new Error(`the benchmark is ${result.state}`);
  const { p50: median, min, max, mean, moe: marginOfError } = result.latency;
  const p95 = times.toSorted((a, b) => a - b)[Math.ceil(0.95 * times.length) - 1];
  const series = times.filter((_, i) => i % Math.ceil(times.length / LONGEST_SERIES) === 0);
  const frameMs = { median, min, p95, max, mean, marginOfError, series };
  return { frameMs, stageMs: stages.mean() };
}

/** Times the first frame of a program over and over. */
export async function measureFrames(
  job: Job,
  program: Program,
  session: Session,
  options: BenchOptions,
): Promise<void> {
  const commands = program.record(0);
  const { frameMs, stageMs } = timeFrames(job, session.link(commands), options);
  // Counting slows a frame, so it has one of its own.
  const { primitives, fragmentsCovered } = await countWork(job, session, commands);
  const perSecond = (count: number) => Math.round((1000 * count) / frameMs.median) || 0;
  job.findings = {
    frameMs,
    stageMs,
    trianglesPerSecond: perSecond(primitives),
    pixelsPerSecond: perSecond(fragmentsCovered),
  };
}
