import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { contentHash } from "./content-hash.ts";

const CHECKSUM_BYTES = 32;
const DEFAULT_BUDGET_BYTES = 64 << 20;
/** What even the smallest file takes of a disk. */
const BLOCK_BYTES = 4096;
/** A sweep reads the whole folder, so there are only this many for each budget's worth of writing. */
const SWEEPS_PER_BUDGET = 16;
/** An entry, or the temporary of a writer that died. A sweep touches nothing else. */
const OWN_FILE = /^[\da-f]{32}(\.\d+\.\w*)?$/;

/**
 * Bytes under keys, in a folder of the user's cache. An entry is a checksum of the rest, the whole key, and the bytes.
 * The key is compared in full, so two keys with one hash can only evict each other. No method fails: a disk that is
 * read-only, full, forbidden or damaged only causes misses.
 */
export class DiskCache {
  readonly #name: string;
  readonly #budgetBytes: number;

  constructor(name: string, budgetBytes = DEFAULT_BUDGET_BYTES) {
    this.#name = name;
    this.#budgetBytes = budgetBytes;
  }

  /** The result has a buffer to itself. */
  read(key: string): Uint8Array<ArrayBuffer> | undefined {
    try {
      const entry = readFileSync(join(this.#folder(), contentHash(key)));
      const body = entry.subarray(CHECKSUM_BYTES);
      const prefix = Buffer.from(`${key}\0`);
      if (entry.toString("latin1", 0, CHECKSUM_BYTES) !== contentHash(body)) return undefined;
      return prefix.equals(body.subarray(0, prefix.length)) ? new Uint8Array(body.subarray(prefix.length)) : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, ...parts: readonly ArrayBufferView[]): void {
    const bytes = parts.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
    const body = Buffer.concat([Buffer.from(`${key}\0`), ...bytes]);
    try {
      const folder = this.#folder();
      const path = join(folder, contentHash(key));
      // Concurrent writers each rename a whole file of their own into place.
      const temporary = `${path}.${process.pid}.${Math.random().toString(36).slice(2)}`;
      mkdirSync(folder, { recursive: true });
      try {
        writeFileSync(temporary, Buffer.concat([Buffer.from(contentHash(body)), body]), { flag: "wx" });
        renameSync(temporary, path);
      } finally {
        rmSync(temporary, { force: true });
      }
      // Chance stands in for a count of the bytes written, which processes would have to share.
      if (Math.random() * this.#budgetBytes < SWEEPS_PER_BUDGET * (body.length + BLOCK_BYTES)) this.#sweep(folder);
    } catch {
      // The cache is only an optimisation.
    }
  }

  #folder(): string {
    const { env, platform } = process;
    if (env.RASTRUM_CACHE_DIR) return join(env.RASTRUM_CACHE_DIR, this.#name);
    const inHome = env.HOME && join(env.HOME, platform === "darwin" ? "Library/Caches" : ".cache");
    const root = env.XDG_CACHE_HOME || (platform === "win32" ? env.LOCALAPPDATA : inHome);
    if (!root) throw new Error("this user has no cache folder");
    return join(root, "rastrum", this.#name);
  }

  /** Keeps as many of the most recently used entries as fit the budget. */
  #sweep(folder: string): void {
    const entries = readdirSync(folder).flatMap((name) => {
      const path = join(folder, name);
      const stats = OWN_FILE.test(name) && statSync(path, { throwIfNoEntry: false });
      return stats ? { path, bytes: stats.size + BLOCK_BYTES, used: Math.max(stats.atimeMs, stats.mtimeMs) } : [];
    });
    let total = 0;
    for (const { path, bytes } of entries.sort((a, b) => b.used - a.used)) {
      total += bytes;
      if (total > this.#budgetBytes) rmSync(path, { force: true });
    }
  }
}
