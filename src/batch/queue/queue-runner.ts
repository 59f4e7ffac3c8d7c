import { randomUUID } from "node:crypto";
import { relative, sep } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Queue, QueueEvents } from "bullmq";
import { InputError, LimitError } from "../../base/errors.ts";
import { rastrumVersion } from "../../base/installation.ts";
import { contains } from "../../base/paths.ts";
import {
  failedResult,
  type JobResult,
  type PlannedJob,
  type ResultListener,
  type Runner,
  type Settings,
} from "../batch-job.ts";
import { insist } from "./back-off.ts";
import { type Connection, KEEP_SECONDS, type Order, QUEUE_NAME } from "./connect.ts";

/** How many jobs go to Redis in one round trip. */
const CHUNK = 500;
/** After this long without a result, the jobs are asked for directly. */
const SILENCE_MS = 3000;
/** How long Redis may be away before the batch gives up. */
const OUTAGE_MS = 30_000;
const CLOSING_MS = 3000;
const KEEP = { age: KEEP_SECONDS };

function sharedPath(path: string, root: string): string {
  if (contains(root, path)) return relative(root, path).replaceAll(sep, "/") || ".";
  throw new InputError(`"${path}" is outside the shared folder "${root}", so no worker can reach it`, {
    help: "name the folder that the workers have as their root with --root",
  });
}

function chunks<T>(items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / CHUNK) }, (_, i) => items.slice(i * CHUNK, (i + 1) * CHUNK));
}

/** Submits jobs to the workers of a queue, and follows them. */
export class QueueRunner implements Runner {
  readonly #connection: Connection;
  readonly #notify: (news: string) => void;
  readonly #queue: Queue<Order, JobResult | null>;
  readonly #events: QueueEvents<JobResult | null>;
  /** The jobs that have no result yet, by their IDs, oldest first. */
  readonly #open = new Map<string, { readonly order: Order; readonly finish: (result: JobResult) => void }>();
  #isClosed = false;

  constructor(connection: Connection, notify: (news: string) => void) {
    const { bullmq, options } = connection;
    this.#connection = connection;
    this.#notify = notify;
    this.#queue = new bullmq.Queue(QUEUE_NAME, options);
    this.#events = new bullmq.QueueEvents(QUEUE_NAME, options);
    // A lost connection is retried, and `#answer` tells when that has gone on for too long.
    this.#queue.on("error", () => {});
    this.#events.on("error", () => {});
  }

  async runAll(jobs: readonly PlannedJob[], { root = ".", ...settings }: Settings, onResult: ResultListener) {
    const [batch, version, out] = [randomUUID(), rastrumVersion(), sharedPath(settings.out, root)];
    let lastNews = performance.now();
    const { promise: finished, resolve, reject } = deferred();
    for (const [index, job] of jobs.entries()) {
      const id = `${batch}-${index}`;
      const finish = (result: JobResult) => {
        lastNews = performance.now();
        this.#open.delete(id);
        this.#forget(id).catch(() => {});
        try {
          onResult({ ...result, report: { ...result.report, scene: job.file } }, index);
        } catch (error) {
          reject(error);
        }
        if (this.#open.size === 0) resolve();
      };
      const shared = { ...job, ...settings, out, file: sharedPath(job.file, root) };
      this.#open.set(id, { order: { version, job: shared, resultKey: this.#resultKey(id) }, finish });
    }
    if (jobs.length === 0) return;

    this.#events.on("completed", ({ jobId, returnvalue }) => this.#collect(jobId, returnvalue).catch(reject));
    this.#events.on("failed", ({ jobId, failedReason }) => this.#giveUp(jobId, failedReason));
    const follow = async () => {
      await this.#answer(() => this.#events.waitUntilReady());
      await this.#submit([...this.#open.keys()]);
      for (let wasAlone = false; !this.#isClosed; await setTimeout(SILENCE_MS, undefined, { ref: false })) {
        const isSilent = performance.now() - lastNews > SILENCE_MS;
        if (isSilent) await this.#inquire();
        const isAlone = await this.#answer(() => this.#isAlone(isSilent));
        if (isAlone && !wasAlone) this.#notify(`no worker is on ${this.#connection.name}; the jobs wait for one`);
        wasAlone = isAlone;
      }
    };
    await Promise.race([finished, follow()]);
  }

  /** Takes the jobs that no worker has begun out of the queue. */
  async close(): Promise<void> {
    const withdraw = async (ids: string[]) => {
      for (const chunk of chunks(ids)) await Promise.all(chunk.map((id) => this.#forget(id)));
      await this.#connection.redis.ping();
    };
    const ids = [...this.#open.keys()];
    this.#isClosed = true;
    this.#open.clear();
    const deadline = setTimeout(CLOSING_MS + ids.length, undefined, { ref: false });
    if (this.#connection.redis.status === "ready") await Promise.race([withdraw(ids).catch(() => {}), deadline]);
  }

  async #submit(ids: readonly string[]): Promise<void> {
    for (const chunk of chunks(ids)) {
      const entries = chunk.flatMap((jobId) => {
        const data = this.#open.get(jobId)?.order;
        return data ? { name: "render", data, opts: { jobId, removeOnComplete: KEEP, removeOnFail: KEEP } } : [];
      });
      if (entries.length > 0) await this.#answer(() => this.#queue.addBulk(entries));
    }
  }

  /** Events can be missed, and a server that restarts may forget jobs. Submitting one that it still has does nothing. */
  async #inquire(): Promise<void> {
    const ids = [...this.#open.keys()].slice(0, CHUNK);
    const found = await this.#answer(() => Promise.all(ids.map((id) => this.#queue.getJob(id))));
    for (const [i, job] of found.entries()) {
      if (!job?.finishedOn) continue;
      if (job.failedReason) this.#giveUp(ids[i], job.failedReason);
      else await this.#collect(ids[i], job.returnvalue);
    }
    if (found.includes(undefined)) await this.#submit([...this.#open.keys()]);
  }

  /** Whether no worker takes jobs from this database. */
  async #isAlone(isSilent: boolean): Promise<boolean> {
    // The list is of the whole server, and some hosts leave out its details.
    const workers = await this.#queue.getWorkers().catch(() => undefined);
    const database = String(this.#connection.redis.options.db);
    if (workers) return workers.every(({ db = database }) => db !== database);
    // A user without the right to list clients can still see that nothing happens.
    return isSilent && (await this.#queue.getActiveCount()) === 0;
  }

  #resultKey(id: string): string {
    return this.#queue.toKey(`result:${id}`);
  }

  /** Finishes a job that a worker has completed, unless it is another batch's. */
  async #collect(id: string, returned: JobResult | null): Promise<void> {
    if (!this.#open.has(id)) return;
    const stored = await this.#answer(() => this.#connection.redis.get(this.#resultKey(id)));
    const result: JobResult | null = stored ? JSON.parse(stored) : returned;
    if (result) this.#open.get(id)?.finish(result);
    else this.#giveUp(id, "Redis has lost its result");
  }

  async #forget(id: string): Promise<void> {
    await Promise.all([this.#queue.remove(id), this.#connection.redis.del(this.#resultKey(id))]);
  }

  #giveUp(id: string, reason: string): void {
    const open = this.#open.get(id);
    open?.finish(failedResult(open.order.job, new LimitError(`the queue gave the job up: ${reason}`)));
  }

  async #answer<T>(ask: () => Promise<T>): Promise<T> {
    const { name } = this.#connection;
    const waiting = new AbortController();
    const silence = setTimeout(OUTAGE_MS, undefined, waiting).then(() => {
      throw new Error(`no answer came in ${OUTAGE_MS / 1000} s`);
    });
    try {
      return await Promise.race([insist(ask, waiting.signal), silence]);
    } catch (error) {
      throw new LimitError(`the queue at ${name} failed: ${error instanceof Error ? error.message : error}`, {
        help: "when Redis is well again, --resume goes on from here",
      });
    } finally {
      waiting.abort();
    }
  }
}

/** `Promise.withResolvers`, which Node 20 lacks. */
function deferred() {
  const settlers = { resolve: () => {}, reject: (_: unknown) => {} };
  const promise = new Promise<void>((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { promise, ...settlers };
}
