import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { contentHash } from "./content-hash.ts";
import { cacheFolder } from "./environment.ts";
import { codeFingerprint } from "./installation.ts";

const CHECKSUM_BYTES = 32;
const DEFAULT_BUDGET_BYTES = 64 << 20;
/** What even the smallest file takes of a disk. */
const BLOCK_BYTES = 4096;
/** A sweep reads the whole folder, so there are only this many for each budget's worth of writing. */
const SWEEPS_PER_BUDGET = 16;
/** An entry, or the temporary of a writer that died. A sweep touches nothing else. */
const OWN_FILE = /^[\da-f]{32}(\.\d+\.\w*)?$/;

interface DiskCacheOptions {
  /** A part of every key. */
  readonly version?: string;
  readonly budgetBytes?: number;
}

/**
 * Bytes under keys, in a folder of the user's cache. An entry is a checksum of the rest, the whole key, and the bytes.
 * The key is compared in full, so two keys with one hash can only evict each other. No method fails: a disk that is
 * read-only, full, forbidden or damaged only causes misses.
 */
export class DiskCache {
  readonly #name: string;
  readonly #version: string;
  readonly #budgetBytes: number;

  constructor(name: string, { version = "", budgetBytes = DEFAULT_BUDGET_BYTES }: DiskCacheOptions = {}) {
    this.#version = version;
    this.#name = name;
    this.#budgetBytes = budgetBytes;
  }

  /** The result has a buffer to itself. */
  read(key: string): Uint8Array<ArrayBuffer> | undefined {
    const prefix = this.#prefix(key);
    try {
      const entry = readFileSync(join(cacheFolder(this.#name), contentHash(prefix)));
      const body = entry.subarray(CHECKSUM_BYTES);
      if (entry.toString("latin1", 0, CHECKSUM_BYTES) !== contentHash(body)) return undefined;
      return prefix.equals(body.subarray(0, prefix.length)) ? new Uint8Array(body.subarray(prefix.length)) : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, ...parts: readonly ArrayBufferView[]): void {
    const bytes = parts.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
    const prefix = this.#prefix(key);
    const body = Buffer.concat([prefix, ...bytes]);
    try {
      const folder = cacheFolder(this.#name);
      const path = join(folder, contentHash(prefix));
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

  #prefix(key: string): Buffer {
    return Buffer.from(`${this.#version} ${key.length} ${key}`);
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

/**
 * A cache for what Rastrum's own code has worked out, whose entries no other version of that code can see. Undefined if
 * it is not certain which version this process runs.
 */
export function derivedCache(name: string): DiskCache | undefined {
  const version = codeFingerprint();
  return version ? new DiskCache(name, { version }) : undefined;
}
