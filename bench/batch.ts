// Measures what a batch saves against a process for each job, and whether its memory grows.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { InputError } from "../src/base/errors.ts";
import { duration, grouped } from "../src/base/quantities.ts";
import { oneOf, repeated, wholeNumber, withDefault } from "../src/cli/flag.ts";
import { readFlags } from "./read-flags.ts";
import { fromRoot, type Runtime, rastrumCommand, run, temporaryFolder } from "./reports/contender.ts";
import { median } from "./reports/rounds.ts";
import { startTable, times } from "./reports/table.ts";
import { runScript } from "./run-script.ts";

const USAGE = "Usage: bun bench/batch.ts [options]";
const FLAGS = {
  runtime: repeated("--runtime <name>", "bun or deno; may be repeated (default: both)", oneOf("bun", "deno")),
  jobs: withDefault(
    "--jobs <n>",
    "How many jobs are timed; memory is also read at 10 times that",
    wholeNumber(100),
    "1000",
  ),
  sample: withDefault("--sample <n>", "How many jobs are run in a process each", wholeNumber(1), "50"),
};

const SCENE = fromRoot("scenes/triangle.yaml");
const SIZE = 256;
/** The collector makes memory rise and fall, so a figure is the median of this many readings, up to its job. */
const READINGS = 25;

/** Each job turns the triangle by another angle, so that no two draw the same. */
const turnOf = (job: number) => job / 100;

async function rastrum(runtime: Runtime, args: readonly string[], onLine = (_pid: number) => {}): Promise<void> {
  const [program, ...rest] = rastrumCommand(runtime);
  const child = spawn(program, [...rest, ...args], { stdio: ["ignore", "pipe", "inherit"] });
  createInterface({ input: child.stdout }).on("line", () => onLine(Number(child.pid)));
  const [status] = await once(child, "close");
  if (status !== 0) throw new InputError(`rastrum ${args[0]} ended with status ${status}`);
}

async function timed(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Gives the batch's time. `onJob` hears of each job that ends. */
async function batch(runtime: Runtime, jobs: number, onJob?: (pid: number) => void): Promise<number> {
  using folder = temporaryFolder();
  const manifest = join(folder.path, "jobs.json");
  const turn = Array.from({ length: jobs }, (_, job) => turnOf(job));
  writeFileSync(manifest, JSON.stringify({ jobs: [{ inputs: SCENE, params: { size: SIZE }, matrix: { turn } }] }));
  return await timed(() => rastrum(runtime, ["batch", manifest, "--out", join(folder.path, "out")], onJob));
}

/** Gives the time for each job, with `width` processes at a time. */
async function processEach(runtime: Runtime, jobs: number, width: number): Promise<number> {
  using folder = temporaryFolder();
  const rest = Array.from({ length: jobs }).keys();
  const feed = async () => {
    for (const job of rest) {
      const params = ["--set", `size=${SIZE}`, "--set", `turn=${turnOf(job)}`];
      await rastrum(runtime, ["render", SCENE, ...params, "--out", join(folder.path, `${job}`)]);
    }
  };
  return (await timed(() => Promise.all(Array.from({ length: width }, feed)))) / jobs;
}

/** Of a process and all that descend from it. */
function residentMib(pid: number): number {
  const table = run("ps", ["-A", "-o", "pid=,ppid=,rss="]).trim().split("\n");
  const rows = table.map((row) => row.trim().split(/\s+/).map(Number));
  const family = new Set([pid]);
  for (const member of family) for (const [id, parent] of rows) if (parent === member) family.add(id);
  return rows.reduce((sum, [id, , kib]) => sum + (family.has(id) ? kib / 1024 : 0), 0);
}

/** The memory of one batch as it passes each of `marks`. It has some jobs more, so that it is still there at the last. */
async function memoryAt(runtime: Runtime, marks: readonly number[]): Promise<number[]> {
  const spacing = Math.floor(marks[0] / (2 * READINGS));
  const readings = marks.map((): number[] => []);
  let done = 0;
  await batch(runtime, Math.max(...marks) + marks[0], (pid) => {
    done++;
    for (const [i, mark] of marks.entries()) {
      const steps = (mark - done) / spacing;
      if (Number.isInteger(steps) && steps >= 0 && steps < READINGS) readings[i].push(residentMib(pid));
    }
  });
  return readings.map(median);
}

await runScript(async () => {
  const { read } = readFlags(USAGE, FLAGS);
  const [jobs, sample, cores] = [read(FLAGS.jobs), read(FLAGS.sample), availableParallelism()];
  const runtimes: Runtime[] = read(FLAGS.runtime).length > 0 ? read(FLAGS.runtime) : ["bun", "deno"];
  console.log(`${cpus()[0]?.model}, ${cores} cores`);
  console.log(`A job is the starter scene at ${SIZE}×${SIZE}, to a PNG file, with warm caches.`);
  console.log(`The times for a process each are scaled up from ${sample} jobs.`);

  const speed = [`${grouped(jobs)} jobs`, "one batch", "a process each", "÷ batch", `${cores} at a time`, "÷ batch"];
  const printSpeed = startTable(speed);
  for (const runtime of runtimes) {
    await processEach(runtime, 2, 1);
    const batchMs = await batch(runtime, jobs);
    const cells = [runtime, duration(batchMs)];
    for (const width of [1, cores]) {
      const totalMs = jobs * (await processEach(runtime, sample, width));
      cells.push(duration(totalMs), times(totalMs / batchMs));
    }
    printSpeed(cells);
  }

  const marks = [jobs, 10 * jobs];
  const printMemory = startTable(["all processes", ...marks.map((mark) => `after ${grouped(mark)} jobs`), "ratio"]);
  for (const runtime of runtimes) {
    const [early, late] = await memoryAt(runtime, marks);
    printMemory([runtime, `${Math.round(early)} MiB`, `${Math.round(late)} MiB`, times(late / early)]);
  }
});
