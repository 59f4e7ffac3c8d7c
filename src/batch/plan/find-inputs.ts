import { type Stats, statSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, normalize } from "node:path";
import { contains } from "../../base/contains.ts";
import { decodeText } from "../../base/decode-text.ts";
import type { Source } from "../../base/diagnostic.ts";
import { DiskReader } from "../../base/disk-reader.ts";
import { InputError, RastrumError } from "../../base/errors.ts";
import { isInputPath, isModelPath } from "../../render/load-input.ts";
import { isManifest } from "./read-manifest.ts";

interface Inputs {
  readonly files: readonly string[];
  /** The folder in which the search began. */
  readonly base: string;
}

/** The text of a YAML or JSON file. One that cannot be read is left for its job to complain of. */
export function peek(path: string): Source {
  try {
    return { path, text: /\.(ya?ml|json)$/i.test(path) ? decodeText(new DiskReader().read(path)) : "" };
  } catch (error) {
    if (error instanceof RastrumError) return { path, text: "" };
    throw error;
  }
}

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** In an order that is the same on every machine, as shards need. */
async function search(base: string, pattern: string, out: string): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  const found = await glob(pattern, { cwd: base, ignore: "**/node_modules/**", expandDirectories: false });
  const isOutput = (path: string) => contains(out, path) && !contains(out, base);
  const files: string[] = [];
  for (const path of found.sort().map((name) => join(base, name))) {
    if (isInputPath(path) && !isOutput(path) && !(await isManifest(peek(path)))) files.push(path);
  }
  return files;
}

/** Leaves out JSON, which is seldom a scene, and each model that a scene names, which is that scene's asset. */
async function searchFolder(folder: string, out: string): Promise<string[]> {
  const files = (await search(folder, "**", out)).filter((path) => extname(path).toLowerCase() !== ".json");
  if (!files.some(isModelPath)) return files;
  const wordsOf = (path: string) => peek(path).text.split(/[\s"'/,:[\]{}]+/);
  const assets = new Set(files.flatMap((path) => wordsOf(path).filter(isModelPath)));
  return files.filter((path) => !assets.has(basename(path)));
}

/** The files that a file, a folder or a glob stands for, leaving out the batch's own output folder. */
export async function findInputs(pattern: string, folder: string, out: string): Promise<Inputs> {
  const inFolder = (path: string) => (isAbsolute(path) ? normalize(path) : join(folder, path));
  const path = inFolder(pattern);
  const status = statusOf(path);
  const wildcard = pattern.search(/[*?[{]/);
  if (status ? !status.isDirectory() : wildcard < 0) return { files: [path], base: dirname(path) };

  const fixed = status ? pattern.length : pattern.lastIndexOf("/", wildcard) + 1;
  const base = inFolder(pattern.slice(0, fixed));
  const files = status ? await searchFolder(base, out) : await search(base, pattern.slice(fixed), out);
  if (files.length > 0) return { files, base };
  throw new InputError(`no scene, model or script ${status ? "is in" : "matches"} "${path}"`);
}
