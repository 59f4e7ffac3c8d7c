// The entry of a render process. It does one job at a time for its parent, and ends when that does.

import { keepAssetsIn } from "../../assets/reuse-asset.ts";
import { writeFile } from "../../base/write-file.ts";
import { Engine } from "../../render/engine.ts";
import { explainError } from "../../render/job.ts";
import type { TargetChoice } from "../../runtime/target-names.ts";
import { type BatchJob, failedResult, type JobResult } from "../batch-job.ts";
import { assetStore } from "./asset-store.ts";
import { doJob, type Workplace } from "./do-job.ts";

/** What the process is started with, as JSON in its first argument. The second is its parent's ID. */
export interface ChildOptions {
  readonly threads: number;
  /** Whether compiled shaders are kept on disk. */
  readonly cache: boolean;
  readonly target?: TargetChoice;
}

/** From the parent: a job to do, or with `smallOnly` to decline if it is large. */
export interface Request {
  readonly job: BatchJob;
  readonly smallOnly: boolean;
}

/** The one answer to each request. */
export interface Reply {
  /** None if the job is large, and only a small one was to be done. */
  readonly result?: JobResult;
  /** Whether the process should be replaced. */
  readonly isSpent: boolean;
}

const ASSET_BYTES = 256 << 20;
/** A device keeps every page that it ever used, and only the end of the process surely frees them. */
const MOST_RESIDENT_BYTES = 1 << 30;
/** A device's clock counts milliseconds in 31 bits, which last 24 days. */
const LONGEST_LIFE_SECONDS = 24 * 3600;
/** Left to themselves, the collectors let garbage pile up for thousands of jobs. */
const JOBS_PER_COLLECTION = 100;
const ORPHAN_CHECK_MS = 500;

const { threads, cache, target }: ChildOptions = JSON.parse(process.argv[2]);
const parent = Number(process.argv[3]);

/** The channel's end is no sure sign of a killed parent: a running job does not hear it, and Deno may never tell. */
function exitIfOrphaned(): void {
  if (process.ppid !== parent) process.exit();
}

const place: Workplace = {
  engine: new Engine({ threads, cache, target }),
  write(path, contents) {
    exitIfOrphaned();
    writeFile(path, contents);
  },
};
let jobCount = 0;
keepAssetsIn(assetStore(ASSET_BYTES));

setInterval(exitIfOrphaned, ORPHAN_CHECK_MS);
process.on("disconnect", () => process.exit());
process.on("message", async ({ job, smallOnly }: Request) => {
  const result = await doJob(job, place, smallOnly).catch((error) => failedResult(job, explainError(error)));
  if (++jobCount % JOBS_PER_COLLECTION === 0) globalThis.gc?.();
  const isSpent =
    result?.report.status === "aborted" ||
    process.memoryUsage.rss() > MOST_RESIDENT_BYTES ||
    process.uptime() > LONGEST_LIFE_SECONDS;
  process.send?.({ result, isSpent } satisfies Reply, (error: Error | null) => error && process.exit());
});
