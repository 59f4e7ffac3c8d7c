import { dirname } from "node:path";
import type { Source, Span } from "../../base/diagnostic.ts";
import { InputError, LimitError } from "../../base/errors.ts";
import { mapAll } from "../../base/problems.ts";
import { grouped } from "../../base/quantities.ts";
import { suggest } from "../../base/suggest.ts";
import { expected } from "../../scene/decode/decoder.ts";
import { entriesOf, itemsOf } from "../../scene/split-values.ts";
import { type Entry, type Tree, textOf } from "../../scene/tree.ts";
import { parseYaml } from "../../scene/yaml/parse-yaml.ts";

const MAX_JOBS = 1_000_000;

/** Some inputs, each to be rendered with every combination of the matrix's values. */
export interface JobGroup {
  /** Files, folders and globs. */
  readonly inputs: readonly { readonly pattern: string; readonly at?: Span }[];
  /** What the inputs are relative to. */
  readonly folder: string;
  readonly params: Readonly<Record<string, string>>;
  readonly matrix: ReadonlyMap<string, readonly string[]>;
  readonly independentFrames?: boolean;
  /** Absent for the paths of a command line. */
  readonly at?: Span;
}

/** Refuses a batch of too many jobs, before they are listed. */
export function checkJobCount(count: number, at?: Span): void {
  if (count > MAX_JOBS) throw new LimitError(`a batch may have at most ${grouped(MAX_JOBS)} jobs`, { at });
}

/** The values of a map, which has all the `required` keys and none but those and the `optional` ones. */
function fieldsOf(tree: Tree, required: string[], optional: string[] = []): Partial<Record<string, Tree>> {
  const known = [...required, ...optional];
  const fields = mapAll(entriesOf(tree), ({ key, value, at }) => {
    if (!known.includes(key)) throw new InputError(`unknown key "${key}"`, { at, help: suggest(key, known) });
    return [key, value] as const;
  });
  const missing = required.find((key) => !fields.some(([given]) => given === key));
  if (missing) throw new InputError(`"${missing}" is missing`, { at: tree.at });
  return Object.fromEntries(fields);
}

function oneOrMore(tree: Tree | undefined): readonly Tree[] {
  if (tree?.kind !== "list") return tree ? [tree] : [];
  if (tree.items.length === 0) throw new InputError("this list is empty, so it gives no job", { at: tree.at });
  return itemsOf(tree);
}

/** As `--set` would take it. */
function paramText(tree: Tree): string {
  const text = tree.kind === "list" ? `[${itemsOf(tree).map(paramText).join(", ")}]` : textOf(tree);
  if (text === undefined) throw expected("a number, a text or a list", tree);
  return text;
}

function numberOf(tree: Tree | undefined, fallback: number): number {
  if (!tree) return fallback;
  if (tree.kind === "scalar" && typeof tree.value === "number" && Number.isFinite(tree.value)) return tree.value;
  throw expected("a number", tree);
}

function range(tree: Tree): string[] {
  const fields = fieldsOf(tree, ["to"], ["from", "step"]);
  const [from, to, step] = [numberOf(fields.from, 0), numberOf(fields.to, 0), numberOf(fields.step, 1)];
  // Binary fractions would lose the end of 0 to 0.3 by 0.1, and spell it 0.30000000000000004.
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (step === 0 || count < 1) {
    throw new InputError(`steps of ${step} do not lead from ${from} to ${to}`, { at: tree.at });
  }
  checkJobCount(count, tree.at);
  return Array.from({ length: count }, (_, i) => String(Number((from + i * step).toFixed(12))));
}

function axis({ key, value }: Entry): [string, string[]] {
  const values = value.kind === "mapping" ? range(value) : oneOrMore(value).map(paramText);
  const stray = key === "frame" ? values.find((text) => !/^\d+$/.test(text)) : undefined;
  if (stray !== undefined) throw new InputError(`frames count from 0, and "${stray}" is not one`, { at: value.at });
  return [key, values];
}

function group(tree: Tree): JobGroup {
  const { inputs, params, matrix, independentFrames } = fieldsOf(
    tree,
    ["inputs"],
    ["params", "matrix", "independentFrames"],
  );
  if (independentFrames && !(independentFrames.kind === "scalar" && typeof independentFrames.value === "boolean")) {
    throw expected("true or false", independentFrames);
  }
  return {
    at: tree.at,
    inputs: mapAll(oneOrMore(inputs), (input) => {
      const pattern = textOf(input);
      if (!pattern) throw expected("a file, a folder or a glob", input);
      return { pattern, at: input.at };
    }),
    folder: dirname(tree.at.source.path),
    params: Object.fromEntries(mapAll(params ? entriesOf(params) : [], ({ key, value }) => [key, paramText(value)])),
    matrix: new Map(mapAll(matrix ? entriesOf(matrix) : [], axis)),
    independentFrames: independentFrames?.value === true,
  };
}

/** Whether a text has `jobs` at its top level, which no scene has. */
export async function isManifest(source: Source): Promise<boolean> {
  // Going by the look of it first spares parsing each scene, and finds a manifest whose YAML is broken.
  if (/^jobs *:/m.test(source.text)) return true;
  if (!/\bjobs["']?\s*:/.test(source.text)) return false;
  const root = await parseYaml(source).catch(() => undefined);
  return root?.kind === "mapping" && root.entries.some(({ key }) => key === "jobs");
}

/** The entries of a manifest. One `InputError` has the mistakes of all of them. */
export async function readManifest(source: Source): Promise<JobGroup[]> {
  return mapAll(oneOrMore(fieldsOf(await parseYaml(source), ["jobs"]).jobs), group);
}
