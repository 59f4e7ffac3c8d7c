import { type ChildProcess, fork } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { LimitError } from "../../base/errors.ts";
import { entryScript } from "../../base/installation.ts";
import { temporaryPrefix } from "../../base/write-file.ts";
import { timeLimitError } from "../../render/job.ts";
import { type BatchJob, failedResult, type JobResult } from "../batch-job.ts";
import type { ChildOptions, Reply, Request } from "./child.ts";
import { RECEIPTS } from "./receipt.ts";

/** A job stops itself at its time limit, but only while it renders. This much later it is killed. */
const GRACE_MS = 3000;
/** A process that has had no job for this long gives its memory back. */
const IDLE_MS = 60_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const KEPT_ERROR_CHARACTERS = 2000;

export interface ProcessOptions extends ChildOptions {
  /** What the paths of jobs are relative to. By default, the current folder. */
  readonly folder?: string;
}

interface Child {
  readonly process: ChildProcess;
  /** Tells how it ended. */
  readonly ended: Promise<LimitError>;
  /** For the job that it is doing. */
  settle?: (answer: Reply | LimitError) => void;
}

function forkChild({ folder, ...options }: ProcessOptions): ChildProcess {
  try {
    return fork(fileURLToPath(entryScript("child")), [JSON.stringify(options), String(process.pid)], {
      cwd: folder,
      // Both keep memory level: the child collects its garbage, and V8 does not go on growing its nursery.
      execArgv: ["--expose-gc", "--max-semi-space-size=8"],
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
  } catch (error) {
    throw new LimitError(`a render process could not be started: ${error instanceof Error ? error.message : error}`, {
      help: "deno" in process.versions ? "a batch needs all of Deno's permissions: deno run -A" : undefined,
    });
  }
}

function start(options: ProcessOptions): Child {
  const process = forkChild(options);
  let lastWords = "";
  process.stderr?.on("data", (text) => {
    lastWords = (lastWords + text).slice(-KEPT_ERROR_CHARACTERS);
  });
  const ended = new Promise<LimitError>((resolve) => {
    process.on("error", ({ message }) => resolve(new LimitError(`a render process could not be run: ${message}`)));
    process.on("close", (status, signal) => {
      const notes = (lastWords.match(/\S.*/g) ?? []).slice(-5).map((message) => ({ message }));
      const help = signal === "SIGKILL" ? "if the machine ran out of memory, lower --jobs" : undefined;
      resolve(new LimitError(`the job's process ended with ${signal ?? `status ${status}`}`, { notes, help }));
    });
  });
  const child: Child = { process, ended };
  process.on("message", (reply: Reply) => child.settle?.(reply));
  ended.then((error) => child.settle?.(error));
  return child;
}

/** Removes the file that a process may have been writing when it died. */
function sweep(folder: string, pid: number): void {
  try {
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
      if (basename(name).startsWith(temporaryPrefix(pid))) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // The job had not made the folder yet.
  }
}

/** Does one job at a time in a process of its own, which is started on demand and replaced when it dies or is spent. */
export class RenderProcess {
  readonly #options: ProcessOptions;
  #child?: Child;
  #attempt?: Promise<unknown>;
  #idleTimer?: NodeJS.Timeout;
  #isClosed = false;

  constructor(options: ProcessOptions) {
    this.#options = options;
  }

  /** With `smallOnly`, it gives nothing for a large job. Once the process is closed, it never settles. */
  async run(job: BatchJob, smallOnly: boolean): Promise<JobResult | undefined> {
    // A death need not be the job's doing, so it has a second chance, in a new process.
    for (let chances = 2; !this.#isClosed; chances--) {
      const attempt = this.#try({ job, smallOnly });
      this.#attempt = attempt;
      const answer = await attempt;
      if (this.#isClosed) break;
      if (!(answer instanceof LimitError)) return answer;
      if (chances === 1) return failedResult(job, answer);
    }
    return new Promise(() => {});
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#idleTimer);
    await Promise.allSettled([this.#end(), this.#attempt]);
  }

  /** Gives an error if the process died. */
  async #try(request: Request): Promise<JobResult | LimitError | undefined> {
    const { job } = request;
    clearTimeout(this.#idleTimer);
    const { exitCode, signalCode } = this.#child?.process ?? {};
    if (!this.#child || (exitCode ?? signalCode) !== null) this.#child = start(this.#options);
    const child = this.#child;
    let timer: NodeJS.Timeout | undefined;
    const answer = await new Promise<Reply | LimitError | "late">((resolve) => {
      child.settle = resolve;
      const limit = Math.min(1000 * job.timeoutSeconds + GRACE_MS, LONGEST_TIMER_MS);
      if (job.timeoutSeconds > 0) timer = setTimeout(() => resolve("late"), limit);
      // A failure to send shows as the end of the process.
      child.process.send?.(request, () => {});
    });
    clearTimeout(timer);
    if (answer !== "late" && !(answer instanceof LimitError)) {
      if (answer.isSpent) await this.#end();
      else if (!this.#isClosed) this.#idleTimer = setTimeout(() => this.#end(), IDLE_MS);
      return answer.result;
    }

    await this.#end();
    const { pid } = child.process;
    for (const name of [job.folder, RECEIPTS]) if (pid) sweep(resolve(this.#options.folder ?? "", job.out, name), pid);
    return answer === "late" ? failedResult(job, timeLimitError(job.timeoutSeconds)) : answer;
  }

  async #end(): Promise<void> {
    const child = this.#child;
    this.#child = undefined;
    child?.process.kill("SIGKILL");
    await child?.ended;
  }
}
