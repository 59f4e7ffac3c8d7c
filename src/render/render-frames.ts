import { OutputFolder } from "../base/output-folder.ts";
import { type FileWriter, writeFile } from "../base/write-file.ts";
import type { Expectation, Plane, Program } from "../commands/program.ts";
import type { Session } from "../device/device.ts";
import type { LogContents } from "../device/shader-log.ts";
import type { FrameResult, TimedStage } from "../device/statistics.ts";
import type { ExtendedProgram } from "../extensions/mod.ts";
import { Examiner } from "../judge/examiner.ts";
import type { QueryReport } from "../report/report.ts";
import { explainPixel } from "./explain-pixel.ts";
import type { Job, JobOptions } from "./job.ts";
import { isImported } from "./load-input.ts";
import { NoteTaker } from "./note-taker.ts";
import { type OutputOptions, OutputWriter } from "./output-writer.ts";
import type { PrintChoice } from "./prints.ts";
import { recordProfile } from "./record-profile.ts";

const STAGES: readonly TimedStage[] = ["geometry", "tiles", "compute", "transfers"];

const NOTHING_PRINTS = {
  severity: "warning",
  message: "--pixel and --invocation narrow what debugPrintfEXT prints, and no shader of this scene calls it",
  help: "to follow one invocation without it, use inspect --trace",
} as const;

/** The mean time of each stage over some frames. */
export class StageTimes {
  readonly #mean: Record<TimedStage, number> = { geometry: 0, tiles: 0, compute: 0, transfers: 0 };
  #frames = 0;

  add({ stageMs }: FrameResult): void {
    this.#frames++;
    for (const stage of STAGES) this.#mean[stage] += (stageMs[stage] - this.#mean[stage]) / this.#frames;
  }

  mean(): Record<TimedStage, number> {
    return { ...this.#mean };
  }
}

export interface FrameOptions extends JobOptions, OutputOptions, PrintChoice {
  /** The folder for the outputs. Without one, no file is written. */
  readonly out?: string;
  /** Whether a reference that is missing or does not match is written anew, instead of failing. */
  readonly update?: boolean;
}

/** What the process that renders does in its own way. */
export interface Host {
  readonly write?: FileWriter;
  /** Awaited between a write and work that may keep the event loop waiting for long. */
  readonly beforeLongWork?: () => Promise<void>;
}

function queryResults({ queryPools }: Program, { queries }: Session): QueryReport[] {
  return [...queryPools.values()].flatMap((pool) =>
    Array.from({ length: pool.queryCount }, (_, query) => queries.results(pool, query)).flatMap(
      ({ available, values }, query) => (available ? { pool: pool.name, type: pool.queryType, query, values } : []),
    ),
  );
}

/** Renders each frame of a program whose memory is set up, writes its outputs and judges its expectations. */
export async function renderFrames(
  job: Job,
  program: ExtendedProgram,
  session: Session,
  { write = writeFile, beforeLongWork }: Host,
  options: FrameOptions,
): Promise<void> {
  const { out, detail = {} } = options;
  const folder = out === undefined ? undefined : new OutputFolder(out, write);
  folder?.spare(job.files.paths);
  folder?.spare(program.expectations.flatMap((each) => (each.kind === "matches" ? each.path : [])));
  const outputs = new OutputWriter(job, program, session, folder, options);
  const stages = new StageTimes();
  const printing = program.prints ? await import("./prints.ts") : undefined;
  const printed = printing && new printing.Prints();
  if (printed) job.findings = { ...job.findings, printed };
  else if (options.pixel || options.invocation) job.warn([NOTHING_PRINTS]);
  const sanitizer = options.sanitize
    ? new (await import("../sanitize/sanitizer.ts")).Sanitizer(program, session, { shadersOnly: isImported(job.input) })
    : undefined;
  let examiner: Examiner | undefined;
  const explain = (plane: Plane, pixel: readonly number[], frame?: number) =>
    explainPixel(job, program.record(frame ?? program.frames - 1), plane, pixel, frame);
  const notes = new NoteTaker(job, program, session);
  const judge = (expectation: Expectation, frame: number, checkpoint?: number) => {
    examiner?.judge(expectation, checkpoint !== undefined && program.frames > 1 ? frame : undefined);
    notes.judged(expectation, frame, checkpoint);
  };
  const prepare = async (expectations: Program["expectations"]) => {
    if (expectations.length === 0) return;
    job.enter("judge");
    examiner ??= new Examiner(session, job, { ...options, files: job.files, write, folder, explain });
    await beforeLongWork?.();
    await examiner.prepare(expectations);
  };

  try {
    for (let frame = 0; frame < program.frames; frame++) {
      await beforeLongWork?.();
      job.enter("compile");
      const commands = program.record(frame);
      job.warn(program.warnings);
      await prepare(program.checkpoints.flat());
      const onCheckpoint = (index: number) => {
        for (const each of program.checkpoints[index]) judge(each, frame, index);
      };
      const profile = frame === program.frames - 1 && detail.profile;
      job.enter("link");
      const { own, stepBefore, collect } = sanitizer?.prepare(commands) ?? {};
      const addPrints = (log: LogContents) => printed?.add(log, commands, program.frames > 1 ? frame : undefined) ?? [];
      const linkOptions = {
        profile,
        overdraw: profile && detail.figures,
        onCheckpoint,
        stepBefore,
        log: { ...printing?.printOptions(options), own, onTimeout: addPrints },
      };
      const result = job.run(session.link(commands, linkOptions), collect);
      if (result.log) job.warn(addPrints(result.log));
      job.frames++;
      stages.add(result);
      job.enter("write");
      await outputs.take(frame);
      await notes.look(frame, commands);
      if (profile) await recordProfile(job, result);
      await examiner?.settle();
    }
  } finally {
    // The frames before a failure are whole, and worth having.
    job.enter("write");
    await outputs.flush();
    await examiner?.settle();
    if (sanitizer) {
      const found = sanitizer.results();
      job.failures.push(...found.map(({ diagnostic }) => diagnostic));
      job.findings = { ...job.findings, findings: found.map(({ report }) => report) };
    }
  }
  job.findings = { stageMs: stages.mean(), queries: queryResults(program, session), ...job.findings };

  await prepare(program.expectations);
  for (const expectation of program.expectations) judge(expectation, program.frames - 1);
  await examiner?.settle();
  await beforeLongWork?.();
  await notes.finish();
}
