import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { DiskReader } from "../../base/disk-reader.ts";
import { rastrumVersion } from "../../base/installation.ts";
import { whileWriting, writeFile } from "../../base/write-file.ts";
import type { SceneReport } from "../../report/report.ts";
import type { BatchJob } from "../batch-job.ts";

/** Under the batch's folder. No job's folder begins with a dot. */
export const RECEIPTS = ".rastrum";

interface Contents {
  /** All that decides the job's result, but for its files. */
  readonly order: string;
  /** A hash of each file, or null for one that was missed. Paths start from the batch's folder, so that a tree can move. */
  readonly files: Record<string, string | null>;
  readonly report: SceneReport;
}

const digest = (contents: Uint8Array | string) => createHash("sha256").update(contents).digest("hex");

/** The proof that a job passed, with hashes of all that it read and wrote. It is put in place last, and whole. */
export class Receipt {
  readonly #out: string;
  readonly #path: string;
  readonly #order: string;
  readonly #hashes = new Map<string, string>();

  constructor({ out, folder, file, params, frame, independentFrames, root, strict, png, sanitize }: BatchJob) {
    this.#out = out;
    this.#path = join(out, RECEIPTS, `${digest(folder).slice(0, 32)}.json`);
    const places = [file, root].map((path) => path && relative(out, path));
    const order = [rastrumVersion(), folder, places, params, frame, independentFrames, strict, png];
    this.#order = JSON.stringify(sanitize ? [...order, "sanitize"] : order);
  }

  /** Takes in a file as it was read or written, so that a change during the job is seen by the next. */
  readonly note = (path: string, contents: Uint8Array | string): void => {
    this.#hashes.set(resolve(path), digest(contents));
  };

  /** `dependencies` include the files that were looked for in vain. */
  issue(report: SceneReport, dependencies: readonly string[]): void {
    const paths = [...dependencies, ...this.#hashes.keys()];
    const files = Object.fromEntries(paths.map((path) => [relative(this.#out, path), this.#hashes.get(path) ?? null]));
    writeFile(this.#path, JSON.stringify({ order: this.#order, files, report } satisfies Contents));
  }

  withdraw(): void {
    if (existsSync(this.#path)) whileWriting(this.#path, () => rmSync(this.#path, { force: true }));
  }

  /** The earlier run, if it was of the same order and every file is as it was then. */
  redeem(): { report: SceneReport; dependencies: string[] } | undefined {
    try {
      const { order, files, report }: Contents = JSON.parse(readFileSync(this.#path, "utf8"));
      const entries = Object.entries(files).map(([name, hash]) => ({ path: resolve(this.#out, name), hash }));
      const hashOf = (path: string) => (existsSync(path) ? digest(new DiskReader().read(path)) : null);
      const holds = order === this.#order && entries.every(({ path, hash }) => hashOf(path) === hash);
      return holds && report.status === "passed"
        ? { report, dependencies: entries.map(({ path }) => path) }
        : undefined;
    } catch {
      // With a receipt that is missing or damaged, the job is simply done again.
      return undefined;
    }
  }
}
