// Where Rastrum's own files are. This module lies two folders below the package, in the source and in every bundle.

import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { contentHash } from "./content-hash.ts";

/** The coarsest clock of any file system. */
const TICK_MS = 2000;

/**
 * Stands for all the files under some folders as they have been since a moment. Like git's index, it trusts sizes and
 * times in place of reading; no tool can set a file's change time back. Undefined if a folder cannot be read, or if a
 * file is so new that it may have been different at that moment.
 */
export function fingerprintFiles(folders: readonly string[], sinceMs: number): string | undefined {
  const facts: number[] = [];
  let newest = 0;
  const visit = (path: string) => {
    const stats = statSync(path);
    facts.push(stats.size, stats.mtimeMs, stats.ctimeMs);
    newest = Math.max(newest, stats.ctimeMs);
    if (stats.isDirectory()) for (const name of readdirSync(path)) visit(`${path}/${name}`);
  };
  try {
    folders.forEach(visit);
  } catch {
    return undefined;
  }
  return newest < sinceMs - TICK_MS ? contentHash(Float64Array.from(facts)) : undefined;
}

/** What `scripts/build.ts` tells a bundle about itself. */
export interface Bundle {
  /** A hash of the contents of `CODE`. */
  readonly fingerprint: string;
  /** That of its scripts. */
  readonly extension: ".js" | ".cjs";
}

declare const BUNDLE: Bundle | undefined;
const bundle = typeof BUNDLE === "undefined" ? undefined : BUNDLE;

/** All that decides what Rastrum computes; the manifest names the exact version of each dependency. */
export const CODE = ["src", "package.json"];

/** The modules that a thread or a process starts with. */
const ENTRIES = { worker: "src/runtime/worker.ts", child: "src/batch/process/child.ts" };

const packageUrl = (path: string) => new URL(`../../${path}`, import.meta.url);

/** `path` starts from the folder that has `package.json`. */
export const packagePath = (path: string): string => fileURLToPath(packageUrl(path));

/** Finds a file of a package that this one depends on. */
export const dependencyPath = (name: string): string => createRequire(import.meta.url).resolve(name);

/** The script of a worker thread or of a render process, from the same bundle as this code. */
export function entryScript(name: keyof typeof ENTRIES): URL {
  return bundle ? new URL(name + bundle.extension, import.meta.url) : packageUrl(ENTRIES[name]);
}

export function rastrumVersion(): string {
  return JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
}

let code: { readonly fingerprint?: string } | undefined;

/** Stands for the code that this process runs. Undefined if it is not certain which that is. */
export function codeFingerprint(): string | undefined {
  if (bundle) return bundle.fingerprint;
  if (!import.meta.url.startsWith("file:")) return undefined;
  // Modules load at any time from the start of the process on.
  const started = Date.now() - 1000 * process.uptime();
  code ??= { fingerprint: fingerprintFiles(CODE.map(packagePath), started) };
  return code.fingerprint;
}
