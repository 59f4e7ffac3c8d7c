import { availableParallelism } from "node:os";
import type { BatchJob, JobResult, PlannedJob, ResultListener, Runner, Settings } from "./batch-job.ts";
import { type ProcessOptions, RenderProcess } from "./process/render-process.ts";

interface PoolOptions extends Omit<ProcessOptions, "threads"> {
  /** How many small jobs run side by side. By default, as many as there are threads. */
  readonly jobs?: number;
  /** For all of them together, and for one large job. By default, one a core. */
  readonly threads?: number;
}

/** Some processes that take jobs in the order in which they come. */
class Lanes {
  /** How many jobs are running or waiting. */
  load = 0;
  readonly #all: readonly RenderProcess[];
  readonly #free: RenderProcess[];
  readonly #waiting: ((lane: RenderProcess) => void)[] = [];

  constructor(count: number, options: ProcessOptions) {
    this.#all = Array.from({ length: count }, () => new RenderProcess(options));
    this.#free = [...this.#all];
  }

  /** `smallOnly` is asked when the job's turn has come. */
  async run(job: BatchJob, smallOnly = () => false): Promise<JobResult | undefined> {
    this.load++;
    const lane = this.#free.pop() ?? (await new Promise<RenderProcess>((resolve) => this.#waiting.push(resolve)));
    const result = await lane.run(job, smallOnly());
    this.load--;
    const next = this.#waiting.shift();
    if (next) next(lane);
    else this.#free.push(lane);
    return result;
  }

  async close(): Promise<void> {
    await Promise.all(this.#all.map((lane) => lane.close()));
  }
}

/**
 * Does jobs on this machine. Narrow processes share the threads and do small jobs side by side; they pass the large
 * ones on to one wide process, which has all the threads.
 */
export class ProcessPool implements Runner {
  /** How many jobs keep it busy. */
  readonly width: number;
  readonly #narrow: Lanes;
  readonly #wide: Lanes;
  /** How many times as fast as a narrow process the wide one is, at best. */
  readonly #speedUp: number;

  constructor({ threads = availableParallelism(), jobs = threads, ...options }: PoolOptions) {
    const share = Math.max(1, Math.floor(threads / jobs));
    this.width = jobs;
    this.#narrow = new Lanes(jobs, { ...options, threads: share });
    this.#wide = new Lanes(1, { ...options, threads });
    this.#speedUp = threads / share;
  }

  /** Whatever goes wrong is in the result. */
  async run(job: BatchJob): Promise<JobResult> {
    // Behind a longer line than this, a large job would be done later than by the narrow process itself.
    const isWideQuicker = () => this.#speedUp > 1 && this.#wide.load < this.#speedUp;
    let result = await this.#narrow.run(job, isWideQuicker);
    while (!result) result = await this.#wide.run(job);
    return result;
  }

  async runAll(jobs: readonly PlannedJob[], settings: Settings, onResult: ResultListener): Promise<void> {
    const rest = jobs.entries();
    const feed = async () => {
      for (const [index, job] of rest) onResult(await this.run({ ...job, ...settings, anywhere: true }), index);
    };
    // More feeders than processes, so that those waiting for the wide one leave no narrow one idle.
    await Promise.all(Array.from({ length: 2 * this.width + Math.ceil(this.#speedUp) }, feed));
  }

  async close(): Promise<void> {
    await Promise.all([this.#narrow.close(), this.#wide.close()]);
  }
}
