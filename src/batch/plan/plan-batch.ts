import { resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { locate } from "../../base/problems.ts";
import { isModelPath } from "../../render/load-input.ts";
import type { PlannedJob, Subject } from "../batch-job.ts";
import { findInputs, peek, type SKIP_REASONS, type Skipped } from "./find-inputs.ts";
import { nameFolders } from "./name-folders.ts";
import { checkJobCount, isManifest, type JobGroup, readManifest } from "./read-manifest.ts";

type Params = Readonly<Record<string, string>>;

interface PlanOptions {
  readonly out: string;
  /** For every job. They override those of a manifest, and hold a matrix's axis to one value. */
  readonly params?: Params;
  /** Likewise, for the jobs that render a bare model. It is told all the files of the batch. */
  readonly modelParams?: (files: readonly string[]) => Params;
  /** Hears of the files that its folders and globs have, and that are no job. */
  readonly onSkipped?: (skipped: Skipped) => void;
}

async function groupsOf(operand: string): Promise<JobGroup[]> {
  const source = peek(operand);
  if (await isManifest(source)) return readManifest(source);
  return [{ inputs: [{ pattern: operand }], folder: ".", params: {}, matrix: new Map() }];
}

/** Every combination of the axes' values. The last axis runs fastest. */
function cross({ matrix, at }: JobGroup, pinned: Params): Params[] {
  let combinations: Params[] = [{}];
  for (const [name, listed] of matrix) {
    const values = Object.hasOwn(pinned, name) ? [pinned[name]] : listed;
    checkJobCount(combinations.length * values.length, at);
    combinations = combinations.flatMap((known) => values.map((value) => ({ ...known, [name]: value })));
  }
  return combinations;
}

function describe(params: Params): string {
  // Frames are padded as in the names of outputs, so that they sort.
  return Object.entries(params)
    .map(([name, value]) => `${name}=${name === "frame" ? value.padStart(4, "0") : value}`)
    .join();
}

function variants(file: string, group: JobGroup, pinned: Params): (Subject & { variant: string })[] {
  return cross(group, pinned).map((combination) => {
    const { frame, ...params } = { ...group.params, ...pinned, ...combination };
    if (frame !== undefined && !/^\d+$/.test(frame)) throw new InputError(`"${frame}" is not the number of a frame`);
    const selection = frame === undefined ? {} : { frame: Number(frame), independentFrames: group.independentFrames };
    return { file, params, ...selection, variant: describe(combination) };
  });
}

/** Each file with its group, and the folders in which they were looked for. A file is always spelt as it was first. */
async function gather(operands: readonly string[], out: string) {
  const found: { file: string; group: JobGroup }[] = [];
  const bases = new Set<string>();
  const spellings = new Map<string, string>();
  const skipped = new Map<string, keyof typeof SKIP_REASONS>();
  for (const operand of operands) {
    for (const group of await groupsOf(operand)) {
      for (const { pattern, at } of group.inputs) {
        const inputs = await findInputs(pattern, group.folder, out, { loose: at !== undefined }).catch((error) => {
          throw at ? locate(error, at) : error;
        });
        bases.add(inputs.base);
        for (const [path, reason] of inputs.skipped ?? []) skipped.set(path, reason);
        for (const path of inputs.files) {
          const file = spellings.get(resolve(path)) ?? path;
          spellings.set(resolve(path), file);
          found.push({ file, group });
        }
      }
    }
  }
  const named = new Set(operands.map((operand) => resolve(operand)));
  for (const path of skipped.keys()) if (spellings.has(resolve(path)) || named.has(resolve(path))) skipped.delete(path);
  return { found, bases: [...bases], skipped };
}

/** Turns files, folders, globs and manifests into jobs, each once. The same operands give the same plan everywhere. */
export async function planBatch(operands: readonly string[], options: PlanOptions): Promise<PlannedJob[]> {
  const { found, bases, skipped } = await gather(operands, options.out);
  options.onSkipped?.(skipped);
  const modelParams = options.modelParams?.(found.map(({ file }) => file));
  const subjects = new Map<string, Subject & { variant: string }>();
  for (const { file, group } of found) {
    for (const subject of variants(file, group, { ...(isModelPath(file) && modelParams), ...options.params })) {
      const key = JSON.stringify([file, subject.params, subject.frame]);
      if (!subjects.has(key)) subjects.set(key, subject);
    }
    checkJobCount(subjects.size, group.at);
  }
  const all = [...subjects.values()];
  const folders = nameFolders(all, bases);
  return all.map(({ variant, ...subject }, i) => ({ ...subject, folder: folders[i] }));
}
