import type { IllustratedReport } from "../report/report.ts";
import { exitStatusOf, type Message, type SceneReport, type Status, sceneTitle } from "../report/report.ts";
import type { JobResult } from "./batch-job.ts";

/** How many bytes of pictures a report shows: so many for the jobs that passed, and as many for the others. */
const FIGURE_BYTES = 32 << 20;

/** A job's errors and warnings, with those of its expectations and its findings. */
export function messagesOf({ diagnostics, expectations, findings = [] }: SceneReport): Message[] {
  return [...diagnostics, ...expectations.flatMap(({ failure }) => failure ?? []), ...findings];
}

/** One line on a job: its status, what it is, and the reason if it did not pass. */
export function verdictOf(report: SceneReport): string {
  const error = messagesOf(report).find(({ severity }) => severity === "error");
  const status = report.resumed ? "unchanged" : report.status;
  return `${status.padEnd(9)} ${sceneTitle(report)}${error ? `: ${error.message.split("\n")[0]}` : ""}`;
}

type KeptResult = IllustratedReport & Omit<JobResult, "figures">;

/** Counts the results of a batch. Unless a report needs them, it keeps nothing of the jobs that passed. */
export class Tally {
  readonly total: number;
  readonly counts: Record<Status, number> = { passed: 0, failed: 0, invalid: 0, aborted: 0, skipped: 0 };
  done = 0;
  /** Those of the passed jobs that were not run again. */
  resumed = 0;
  exitStatus = 0;
  readonly #failures = new Map<number, string>();
  readonly #kept?: Map<number, KeptResult>;
  readonly #figureBytes = { passed: 0, others: 0 };

  constructor(total: number, keepsResults: boolean) {
    this.total = total;
    if (keepsResults) this.#kept = new Map();
  }

  /** A line on each job that failed, was invalid or was aborted, in the order of the plan. */
  get failures(): string[] {
    return inOrder(this.#failures);
  }

  get failureCount(): number {
    return this.#failures.size;
  }

  get results(): KeptResult[] {
    return this.#kept ? inOrder(this.#kept) : [];
  }

  add(result: JobResult, index: number): void {
    const { report, figures } = result;
    const exitStatus = exitStatusOf([report]);
    this.done++;
    this.counts[report.status]++;
    if (report.resumed) this.resumed++;
    if (exitStatus > 0) this.#failures.set(index, verdictOf(report));
    this.exitStatus = Math.max(this.exitStatus, exitStatus);

    const purse = exitStatus > 0 ? "others" : "passed";
    const affordable = this.#figureBytes[purse] < FIGURE_BYTES ? figures : [];
    const decoded = affordable.map((figure) => ({ ...figure, png: Buffer.from(figure.png, "base64") }));
    for (const { png } of decoded) this.#figureBytes[purse] += png.length;
    this.#kept?.set(index, { ...result, figures: decoded });
  }
}

function inOrder<T>(byIndex: ReadonlyMap<number, T>): T[] {
  return [...byIndex].sort(([a], [b]) => a - b).map(([, value]) => value);
}
