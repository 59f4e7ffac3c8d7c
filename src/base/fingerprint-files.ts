import { readdirSync, statSync } from "node:fs";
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
