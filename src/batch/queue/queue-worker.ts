import type { Job, Worker } from "bullmq";
import { InputError } from "../../base/errors.ts";
import { rastrumVersion } from "../../base/installation.ts";
import { failedResult, type JobResult } from "../batch-job.ts";
import type { ProcessPool } from "../process-pool.ts";
import { type Connection, type Order, QUEUE_NAME } from "./connect.ts";

/** A job that has outlived this many workers may well be what kills them. */
const MOST_TAKEOVERS = 3;

interface WorkerOptions {
  /** How long a job stays with a worker that has gone silent. */
  readonly leaseSeconds: number;
  onResult(result: JobResult): void;
  notify(news: string): void;
}

/** Takes jobs from a queue. The pool's processes do the rendering, so this thread is always free to renew the leases. */
export class QueueWorker {
  readonly #connection: Connection;
  readonly #pool: ProcessPool;
  readonly #worker: Worker<Order, JobResult>;
  readonly #active = new Set<Job>();

  /** The pool's folder is the shared one, and no job reads or writes outside it. */
  constructor(connection: Connection, pool: ProcessPool, { leaseSeconds, onResult, notify }: WorkerOptions) {
    const { bullmq, redis, name } = connection;
    this.#connection = connection;
    this.#pool = pool;
    const process = async (entry: Job<Order>) => {
      this.#active.add(entry);
      const result = await this.#render(entry.data).finally(() => this.#active.delete(entry));
      onResult(result);
      return result;
    };
    this.#worker = new bullmq.Worker(QUEUE_NAME, process, {
      connection: redis,
      concurrency: pool.width,
      lockDuration: Math.ceil(1000 * leaseSeconds),
      stalledInterval: Math.ceil(500 * leaseSeconds),
      maxStalledCount: MOST_TAKEOVERS,
    });

    let isAway = false;
    redis.on("reconnecting", () => {
      if (!isAway) notify(`lost Redis at ${name}; trying again`);
      isAway = true;
    });
    redis.on("ready", () => {
      if (isAway) notify(`Redis at ${name} is back`);
      isAway = false;
    });
    this.#worker.on("error", ({ message }) => redis.status === "ready" && notify(`the queue says: ${message}`));
  }

  /** Hands the unfinished jobs back, so that another worker need not wait for their leases to end. */
  async close(): Promise<void> {
    await this.#worker.pause(true);
    await this.#pool.close();
    if (this.#connection.redis.status !== "ready") return;
    await Promise.allSettled([...this.#active].map((entry) => entry.moveToWait(entry.token)));
  }

  async #render({ version, job }: Order): Promise<JobResult> {
    if (version === rastrumVersion()) return this.#pool.run({ ...job, root: ".", anywhere: false });
    const message = `the job is from Rastrum ${version}, and its worker has ${rastrumVersion()}`;
    return failedResult(job, new InputError(message, { help: "install the same version on every machine" }));
  }
}
