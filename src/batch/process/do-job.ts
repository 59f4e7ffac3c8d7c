import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, extname, join, relative, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { contains } from "../../base/paths.ts";
import type { FileWriter } from "../../base/write-file.ts";
import type { ExtendedProgram } from "../../extensions/mod.ts";
import { SCRIPT_TOOLS } from "../../import/script-tools.ts";
import type { Engine } from "../../render/engine.ts";
import { renderFrames } from "../../render/render-frames.ts";
import type { Figure, SceneReport } from "../../report/report.ts";
import { type BatchJob, identityOf, type JobResult, type Subject } from "../batch-job.ts";
import { RECEIPTS, Receipt } from "./receipt.ts";

/** A program that ends with the subject's frame, if it names one, and whose outputs are as that frame leaves them. */
function selectFrame(program: ExtendedProgram, { frame, independentFrames }: Subject): ExtendedProgram {
  if (frame === undefined) return program;
  if (!(Number.isInteger(frame) && frame >= 0 && frame < program.frames)) {
    throw new InputError(`there is no frame ${frame}: the scene has frames 0 to ${program.frames - 1}`);
  }
  const first = independentFrames ? frame : 0;
  return {
    ...program,
    frames: frame - first + 1,
    record: (index) => program.record(first + index),
    outputs: program.outputs.map(({ fileName, source, at }) => ({
      fileName: () => fileName(frame),
      everyFrame: false,
      source,
      at,
    })),
    expectations: frame === program.frames - 1 ? program.expectations : [],
    get checkpoints() {
      return program.checkpoints;
    },
    get dependencies() {
      return program.dependencies;
    },
  };
}

/** Over all frames: one of 1920×1080 is large, and a model's default 1024×1024 is not. */
const LARGE_PIXELS = 2_000_000;
const LARGE_BUFFER_BYTES = 64 << 20;

/** What a render process keeps from job to job. */
export interface Workplace {
  readonly engine: Engine;
  readonly write: FileWriter;
}

function isLargeJob({ images, buffers, frames }: ExtendedProgram): boolean {
  return (
    [...images.values()].some(({ extent: [width, height] }) => width * height * frames >= LARGE_PIXELS) ||
    [...buffers.values()].some(({ size }) => size * frames >= LARGE_BUFFER_BYTES)
  );
}

/** Where a path leads, though its end may not exist yet. */
function realPlace(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  const parent = dirname(resolve(path));
  return parent === path ? path : join(realPlace(parent), relative(parent, path));
}

function confine(path: string, folder: string): void {
  if (!contains(realPlace(folder), realPlace(path))) throw new InputError(`"${path}" leads outside "${folder}"`);
}

function toResult(report: SceneReport, figures: readonly Figure[], dependencies: readonly string[]): JobResult {
  return {
    report,
    figures: figures.map((figure) => ({ ...figure, png: Buffer.from(figure.png).toString("base64") })),
    dependencies: dependencies.filter((path) => /\.json$/i.test(path)),
    peakMemoryBytes: 1024 * process.resourceUsage().maxRSS,
  };
}

/** The last picture that an earlier run left. */
function figuresOnDisk({ outputs }: SceneReport, out: string): Figure[] {
  const index = outputs.findLastIndex(({ kind }) => kind !== "buffer");
  return index < 0 ? [] : [{ role: "output", index, png: readFileSync(join(out, outputs[index].name)) }];
}

/** Does a job in this process. With `smallOnly`, it gives nothing for a large one, and leaves that undone. */
export async function doJob(job: BatchJob, place: Workplace, smallOnly: boolean): Promise<JobResult | undefined> {
  const { file, anywhere, root, detail } = job;
  const out = join(job.out, job.folder);
  // Only a job from a queue has its outputs held to the root folder too.
  if (root !== undefined && !anywhere) confine(job.out, root);
  for (const folder of [out, join(job.out, RECEIPTS)]) confine(folder, job.out);

  const receipt = new Receipt(job);
  const earlier = job.resume ? receipt.redeem() : undefined;
  if (earlier) {
    const report = { ...earlier.report, ...identityOf(job), resumed: true };
    return toResult(report, detail.figures ? figuresOnDisk(report, out) : [], earlier.dependencies);
  }

  const options = { ...job, out, onRead: receipt.note };
  const write: FileWriter = (path, contents) => {
    receipt.note(path, contents);
    place.write(path, contents);
  };
  let isDeclined = false;
  const outcome = await place.engine.run({ file, anywhere }, options, async (running, whole, session) => {
    const program = selectFrame(whole, job);
    isDeclined = smallOnly && isLargeJob(program);
    if (!isDeclined) await renderFrames(running, program, session, { write }, options);
  });
  if (isDeclined) return undefined;

  const isSkipped = outcome.isUnsupported && SCRIPT_TOOLS.has(extname(file).toLowerCase());
  const report: SceneReport = { ...outcome.report, ...identityOf(job), ...(isSkipped && { status: "skipped" }) };
  if (report.status === "passed") receipt.issue(report, outcome.dependencies);
  else receipt.withdraw();
  return toResult(report, outcome.figures, outcome.dependencies);
}
