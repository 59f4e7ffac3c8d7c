// Where Rastrum's own files are. This module lies two folders below the package, in the source and in every bundle.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { fingerprintFiles } from "./fingerprint-files.ts";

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
