import { dirname, parse } from "node:path";
import { foldName } from "../../base/paths.ts";
import type { ModelFile } from "../mesh/geometry.ts";
import { extendParts } from "../mesh/geometry.ts";
import { type Material, type Part, PLAIN_MATERIAL, type Topology } from "../mesh/mesh.ts";
import { unlessUnreadable } from "../mesh/read-companion.ts";
import { MaterialLibrary } from "./material-library.ts";

/** A `usemtl` line, or a change between faces, lines and points. */
export interface MaterialUse {
  readonly name: string;
  readonly topology: Topology;
  readonly firstIndex: number;
}

const stemOf = (name: string) => foldName(parse(name).name);

/**
 * The library that a model must mean when those that it names lack its materials, as after a renaming: the one with its
 * own name, or else the only one in its folder that has them all and is no other model's.
 */
function findStandIn(model: ModelFile, missing: readonly string[], mayGuess: boolean): string | undefined {
  const names = model.files.list?.(dirname(model.path)) ?? [];
  const ending = (extension: string) => names.filter((name) => name.toLowerCase().endsWith(extension));
  const countFound = (name: string) => {
    const trial = { ...model, warnings: [] };
    const library = unlessUnreadable(trial, name, () => new MaterialLibrary(trial).read(name));
    return missing.filter((each) => library?.has(each)).length;
  };
  const own = ending(".mtl").filter((name) => stemOf(name) === stemOf(model.path) && countFound(name) > 0);
  if (own.length > 0 || !mayGuess) return own.length === 1 ? own[0] : undefined;
  const taken = new Set(ending(".obj").map(stemOf));
  const others = ending(".mtl").filter((name) => !taken.has(stemOf(name)) && countFound(name) === missing.length);
  return others.length === 1 ? others[0] : undefined;
}

/** Reads the libraries of the `mtllib` lines, and tells whether they could all be read. */
function readLibraries(model: ModelFile, lines: readonly string[], used: readonly string[]) {
  const library = new MaterialLibrary(model);
  const attempt: ModelFile = { ...model, warnings: [] };
  for (const line of new Set(lines)) {
    // Spaces may be part of a name, or separate several.
    for (const name of line.replace(/(?<=\.mtl"?)\s*#.*/i, "").split(/(?<=\.mtl"?)\s+/i)) {
      unlessUnreadable(attempt, `the materials of ${name}`, () => library.read(name));
    }
  }
  const lacking = () => used.filter((name) => !library.has(name));
  // A warning with a place is of a library that is there, and has a mistake.
  const isMissing = attempt.warnings.length > 0 && attempt.warnings.every(({ at }) => !at);
  const standIn = lacking().length > 0 ? findStandIn(model, lacking(), isMissing) : undefined;
  if (standIn) library.read(standIn);
  const failures = isMissing && standIn && lacking().length === 0 ? [] : attempt.warnings;
  model.warnings.push(...failures);
  return { library, isComplete: failures.length === 0 };
}

/** One part for each run of faces with the same material. `libraries` are the arguments of the `mtllib` lines. */
export function objParts(model: ModelFile, libraries: string[], uses: MaterialUse[], indexCount: number): Part[] {
  const used = [...new Set(uses.map(({ name }) => name))].filter(Boolean);
  const { library, isComplete } = readLibraries(model, libraries, used);

  const materials = new Map<string, Material>([["", PLAIN_MATERIAL]]);
  const materialNamed = (name: string) => {
    const material = materials.get(name) ?? library.material(name);
    if (!material && isComplete) {
      model.warnings.push({ severity: "warning", message: `no library of ${model.path} has the material "${name}"` });
    }
    materials.set(name, material ?? PLAIN_MATERIAL);
    return material ?? PLAIN_MATERIAL;
  };

  const parts: Part[] = [];
  for (const [i, use] of uses.entries()) {
    const end = uses[i + 1]?.firstIndex ?? indexCount;
    if (end > use.firstIndex) extendParts(parts, materialNamed(use.name), use.topology, end);
  }
  return parts;
}
