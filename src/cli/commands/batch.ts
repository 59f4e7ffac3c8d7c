import { availableParallelism } from "node:os";
import { InputError } from "../../base/errors.ts";
import type { Runner } from "../../batch/batch-job.ts";
import { planBatch } from "../../batch/plan/plan-batch.ts";
import { ProcessPool } from "../../batch/process-pool.ts";
import { connect } from "../../batch/queue/connect.ts";
import { QueueRunner } from "../../batch/queue/queue-runner.ts";
import { Tally } from "../../batch/tally.ts";
import { detailFor } from "../../report/report-formats.ts";
import { BatchLog, printSkipped } from "../batch-log.ts";
import { defineCommand, type FlagValues } from "../command.ts";
import { optional, type Parser, toggle } from "../flag.ts";
import { untilInterrupted } from "../interrupts.ts";
import { MODEL_FLAGS, modelParams } from "../model-flags.ts";
import { OUTPUT_FLAGS, POOL_FLAGS, QUEUE_ADDRESS, RUN_FLAGS, SCENE_FLAGS } from "../scene-flags.ts";
import { printAside } from "../terminal.ts";
import { writeReports } from "../write-reports.ts";

const SHARD: Parser<{ index: number; count: number }> = {
  wanted: "I/N, with I from 1 to N",
  parse(text) {
    const [, part, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
    return part >= 1 && part <= count ? { index: part - 1, count } : undefined;
  },
};

const FLAGS = {
  ...OUTPUT_FLAGS,
  ...POOL_FLAGS,
  resume: toggle("--resume", "Skip the jobs that passed, if their inputs and outputs are unchanged"),
  shard: optional("--shard <i/n>", "Do only the Ith of every N jobs", SHARD),
  queue: optional("--queue <url>", "Have the workers of a queue render: redis://host:port", QUEUE_ADDRESS),
  timeout: RUN_FLAGS.timeout,
  ...SCENE_FLAGS,
  ...MODEL_FLAGS,
};

async function openRunner(flags: FlagValues<typeof FLAGS>, jobCount: number, log: BatchLog): Promise<Runner> {
  const { queue, threads = availableParallelism(), jobs = threads, noCache, target } = flags;
  if (queue === undefined) {
    return new ProcessPool({ threads, jobs: Math.max(1, Math.min(jobs, jobCount)), target, cache: !noCache });
  }
  if (flags.jobs || flags.threads || noCache || target) {
    throw new InputError("with --queue, give --jobs, --threads, --target and --no-cache to the workers");
  }
  return new QueueRunner(await connect(queue), (news) => log.notify(news));
}

export const command = defineCommand({
  operands: "<...paths>",
  summary: "Render many scenes and models: files, folders, globs and manifests",
  flags: FLAGS,
  examples: [
    "batch scenes --report report.html",
    'batch "models/**/*.glb" --size 256 --resume',
    "batch views.yaml --shard 2/8",
    "batch views.yaml --queue redis://localhost",
  ],
  async run(operands, flags) {
    const { out, root, timeout, strict, png, update, sanitize, resume, shard = { index: 0, count: 1 } } = flags;
    if (operands.includes("-")) throw new InputError("batch needs files, not standard input");
    const url = operands.find((operand) => /^\w{2,}:\/\//.test(operand));
    if (url) throw new InputError(`"${url}" is not a path`, { help: "the address of a queue goes after --queue" });
    const params = Object.fromEntries(flags.set);
    const plan = await planBatch(operands, {
      out,
      params,
      modelParams: (files) => modelParams(flags, files),
      onSkipped: flags.quiet ? undefined : printSkipped,
    });
    const jobs = plan.filter((_, i) => i % shard.count === shard.index);
    const detail = detailFor(flags.report);
    const settings = { out, root, timeoutSeconds: timeout, strict, png, update, sanitize, resume, detail };

    const tally = new Tally(jobs.length, flags.report.length > 0);
    const log = new BatchLog(tally, flags.quiet);
    let runner: Runner | undefined;
    let interruption: number | undefined;
    try {
      runner = await openRunner(flags, jobs.length, log);
      const work = runner.runAll(jobs, settings, (result, index) => {
        tally.add(result, index);
        log.finished(result.report);
      });
      interruption = await untilInterrupted(work);
    } finally {
      log.close();
      await runner?.close();
    }
    log.summarize(out);
    if (interruption) {
      printAside("interrupted: the files written so far are whole, and --resume goes on from here");
      return interruption;
    }
    writeReports("batch", flags.report, tally.results, { inputs: operands, out });
    return tally.exitStatus;
  },
});
