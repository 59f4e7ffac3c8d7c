import { setTimeout as delay } from "node:timers/promises";
import type { Job, Worker } from "bullmq";
import { InputError } from "../../base/errors.ts";
import { rastrumVersion } from "../../base/installation.ts";
import { failedResult, type JobResult } from "../batch-job.ts";
import type { ProcessPool } from "../process-pool.ts";
import { backOff, insist } from "./back-off.ts";
import { type Connection, isLoginError, KEEP_SECONDS, type Order, QUEUE_NAME } from "./connect.ts";

/** A job that has outlived this many workers may well be what kills them. */
const MOST_TAKEOVERS = 3;
/** How often the queue is searched for ended leases. A search holds off those of all workers, whatever their leases. */
const SEARCH_MS = 1000;
/** An error this long after the last attempt is not a repetition. */
const CALM_MS = 60_000;
const CLOSING_MS = 2000;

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
  readonly #notify: (news: string) => void;
  readonly #worker: Worker<Order, JobResult | null>;
  readonly #active = new Set<Job>();
  #failures = 0;
  #lastAttempt = 0;
  #nextAttempt?: NodeJS.Timeout;

  /** The pool's folder is the shared one, and no job reads or writes outside it. */
  constructor(connection: Connection, pool: ProcessPool, { leaseSeconds, onResult, notify }: WorkerOptions) {
    const { bullmq, redis, options, name } = connection;
    this.#connection = connection;
    this.#pool = pool;
    this.#notify = notify;
    const process = async (entry: Job<Order>) => {
      this.#active.add(entry);
      const result = await this.#render(entry.data).finally(() => this.#active.delete(entry));
      onResult(result);
      const { resultKey } = entry.data;
      if (!resultKey) return result;
      await insist(() => redis.set(resultKey, JSON.stringify(result), "EX", KEEP_SECONDS));
      return null;
    };
    this.#worker = new bullmq.Worker(QUEUE_NAME, process, {
      ...options,
      concurrency: pool.width,
      lockDuration: Math.ceil(1000 * leaseSeconds),
      stalledInterval: SEARCH_MS,
      maxStalledCount: MOST_TAKEOVERS,
    });
    this.#worker.on("error", (error) => this.#backOff(error));
    this.#worker.on("completed", () => {
      this.#failures = 0;
    });
    this.#allowSearches().catch((error) => this.#backOff(error));

    let isAway = false;
    redis.on("reconnecting", () => {
      if (!isAway) notify(`lost Redis at ${name}; trying again`);
      isAway = true;
    });
    let isRefused = false;
    redis.on("error", (error) => {
      if (isRefused || !isLoginError(error)) return;
      notify(`Redis at ${name} now refuses the login`);
      isRefused = true;
    });
    redis.on("ready", () => {
      if (isAway) notify(`Redis at ${name} is back`);
      isAway = isRefused = false;
      this.#failures = 0;
      this.#goOn();
    });
  }

  /** Hands the unfinished jobs back, so that another worker need not wait for their leases to end. */
  async close(): Promise<void> {
    const { redis } = this.#connection;
    const handBack = async () => {
      // Otherwise this worker, waiting for a job, could take one of its own again.
      await this.#worker.close(true);
      if (redis.status !== "ready") return;
      // A job that was on its way is here after one round trip.
      await redis.ping().catch(() => {});
      await Promise.all([poolClosed, delay(0)]);
      await Promise.allSettled([...this.#active].map((entry) => entry.moveToWait(entry.token)));
    };
    clearTimeout(this.#nextAttempt);
    const poolClosed = this.#pool.close();
    // A server that has hung looks ready.
    await Promise.race([Promise.all([poolClosed, handBack()]), delay(CLOSING_MS)]);
  }

  /** Ends a longer hold on the search for ended leases, which a worker of another version may have left. */
  async #allowSearches(): Promise<void> {
    const { redis } = this.#connection;
    const hold = this.#worker.toKey("stalled-check");
    if ((await redis.pttl(hold)) > SEARCH_MS) await redis.del(hold);
  }

  /** Takes no new job for a while. BullMQ would ask again at once, and so often that no signal got through. */
  #backOff({ message }: Error): void {
    if (this.#worker.isPaused() || this.#worker.closing) return;
    if (performance.now() - this.#lastAttempt > CALM_MS) this.#failures = 0;
    const wait = backOff(++this.#failures);
    this.#worker.pause(true);
    this.#nextAttempt = setTimeout(() => this.#goOn(), wait);
    if (this.#connection.redis.status !== "ready") return;
    this.#notify(`the queue says: ${message}; trying again in ${wait / 1000} s`);
  }

  #goOn(): void {
    clearTimeout(this.#nextAttempt);
    this.#lastAttempt = performance.now();
    if (this.#worker.isPaused() && !this.#worker.closing) this.#worker.resume();
  }

  async #render({ version, job }: Order): Promise<JobResult> {
    if (version === rastrumVersion()) return this.#pool.run({ ...job, root: ".", anywhere: false });
    const message = `the job is from Rastrum ${version}, and its worker has ${rastrumVersion()}`;
    return failedResult(job, new InputError(message, { help: "install the same version on every machine" }));
  }
}
