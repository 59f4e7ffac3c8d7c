import { type Stats, statSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, normalize } from "node:path";
import { decodeText } from "../../base/decode-text.ts";
import type { Source } from "../../base/diagnostic.ts";
import { DiskReader } from "../../base/disk-reader.ts";
import { InputError, RastrumError } from "../../base/errors.ts";
import { contains, findPath, isRooted, partsOf, tailsOf } from "../../base/paths.ts";
import { isInputPath, isModelPath } from "../../render/load-input.ts";
import { isManifest } from "./read-manifest.ts";

/** Why a file that a folder or a glob has is no job, in the order in which a batch tells. */
export const SKIP_REASONS = {
  json: "JSON in a folder is seldom a scene; name it, or give a glob",
  asset: "a scene names it, and so renders it",
  manifest: "a manifest is read only when it is named",
  other: "not a scene, a model or a script that Rastrum reads",
};
export type Skipped = ReadonlyMap<string, keyof typeof SKIP_REASONS>;

interface Inputs {
  readonly files: readonly string[];
  /** The folder in which the search began. */
  readonly base: string;
  readonly skipped?: Skipped;
}

const WILDCARD = /[*?[{]/;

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
async function search(base: string, pattern: string, out: string, caseSensitiveMatch = true) {
  const { glob } = await import("tinyglobby");
  const options = { cwd: base, ignore: "**/node_modules/**", expandDirectories: false, caseSensitiveMatch };
  const isOutput = (path: string) => contains(out, path) && !contains(out, base);
  const files: string[] = [];
  const skipped = new Map<string, keyof typeof SKIP_REASONS>();
  for (const path of (await glob(pattern, options)).sort().map((name) => join(base, name))) {
    if (isOutput(path)) continue;
    if (!isInputPath(path)) skipped.set(path, "other");
    else if (await isManifest(peek(path))) skipped.set(path, "manifest");
    else files.push(path);
  }
  return { files, base, skipped };
}

/** Leaves out JSON, which is seldom a scene, and each model that a scene names, which is that scene's asset. */
async function searchFolder(folder: string, out: string): Promise<Inputs> {
  const { files, base, skipped } = await search(folder, "**", out);
  for (const path of files) if (extname(path).toLowerCase() === ".json") skipped.set(path, "json");
  const models = files.filter(isModelPath);
  const wordsOf = (path: string) => (skipped.has(path) ? [] : peek(path).text.split(/[\s"'/,:[\]{}]+/));
  const assets = new Set(models.length > 0 ? files.flatMap((path) => wordsOf(path).filter(isModelPath)) : []);
  for (const path of models) if (assets.has(basename(path))) skipped.set(path, "asset");
  return { files: files.filter((path) => !skipped.has(path)), base, skipped };
}

const inFolder = (folder: string, path: string) => (isAbsolute(path) ? normalize(path) : join(folder, path));

/** A glob's folder, and the pattern within that. */
function splitGlob(pattern: string): [string, string] {
  const fixed = pattern.lastIndexOf("/", pattern.search(WILDCARD)) + 1;
  return [pattern.slice(0, fixed), pattern.slice(fixed)];
}

/** Nothing if there is no such file or folder, and it is no glob. */
async function expand(pattern: string, folder: string, out: string): Promise<Inputs | undefined> {
  const path = inFolder(folder, pattern);
  const status = statusOf(path);
  if (status) return status.isDirectory() ? searchFolder(path, out) : { files: [path], base: dirname(path) };
  if (!WILDCARD.test(pattern)) return undefined;
  const [fixed, rest] = splitGlob(pattern);
  return search(inFolder(folder, fixed), rest, out);
}

/** The same, for a name as another machine would take it. Of a full path, the longest end that is here counts. */
async function expandLoosely(written: string, folder: string, out: string): Promise<Inputs | undefined> {
  const pattern = written.replaceAll("\\", "/");
  const disk = new DiskReader();
  const find = (name: string) => {
    const parts = partsOf(name);
    let path = name.startsWith("/") ? findPath(disk, "/", parts) : undefined;
    for (const way of isRooted(name) ? tailsOf(parts) : [parts]) path ??= findPath(disk, folder, way);
    return path;
  };
  const path = find(pattern);
  if (path || !WILDCARD.test(pattern)) return path ? expand(path, ".", out) : undefined;
  const [fixed, rest] = splitGlob(pattern);
  const base = find(fixed);
  for (const form of ["NFC", "NFD"]) {
    const found = base === undefined ? undefined : await search(base, rest.normalize(form), out, false);
    if (found?.files.length) return found;
  }
  return undefined;
}

async function explainNothing(pattern: string, folder: string, out: string, { skipped }: Inputs): Promise<InputError> {
  const path = inFolder(folder, pattern);
  const isFolder = statusOf(path) !== undefined;
  const notes = [...(skipped ?? [])].slice(0, 5).map(([file, why]) => ({ message: `${file}: ${SKIP_REASONS[why]}` }));
  const [fixed, rest] = splitGlob(pattern.replaceAll("\\", "/"));
  const escaped = rest.replace(/[[\](){}]/g, "\\$&");
  const isLiteral =
    !isFolder && escaped !== rest && (await search(inFolder(folder, fixed), escaped, out, false)).files.length > 0;
  return new InputError(`no scene, model or script ${isFolder ? "is in" : "matches"} "${path}"`, {
    notes,
    help: isLiteral
      ? `brackets have a meaning in a pattern; to match them as they stand, write '${fixed}${escaped}'`
      : undefined,
  });
}

/**
 * The files that a file, a folder or a glob stands for, leaving out the batch's own output folder. A manifest may have
 * been written on another machine, so its names are `loose`.
 */
export async function findInputs(
  pattern: string,
  folder: string,
  out: string,
  { loose = false } = {},
): Promise<Inputs> {
  const exact = await expand(pattern, folder, out);
  const found = (loose && !exact?.files.length && (await expandLoosely(pattern, folder, out))) || exact;
  if (found?.files.length === 0) throw await explainNothing(pattern, folder, out, found);
  // A file that is missing is left for its job to complain of.
  const path = inFolder(folder, pattern);
  return found ?? { files: [path], base: dirname(path) };
}
