import type { ModelFile } from "../mesh/geometry.ts";
import { type Material, type Part, PLAIN_MATERIAL, type Topology } from "../mesh/mesh.ts";
import { extendParts } from "../mesh/parts.ts";
import { unlessUnreadable } from "../mesh/read-companion.ts";
import { MaterialLibrary } from "./material-library.ts";

/** A `usemtl` line, or a change between faces, lines and points. */
export interface MaterialUse {
  readonly name: string;
  readonly topology: Topology;
  readonly firstIndex: number;
}

/** One part for each run of faces with the same material. `libraries` are the arguments of the `mtllib` lines. */
export function objParts(model: ModelFile, libraries: string[], uses: MaterialUse[], indexCount: number): Part[] {
  const library = new MaterialLibrary(model);
  let isComplete = true;
  for (const line of new Set(libraries)) {
    // Spaces may be part of a name, or separate several.
    for (const name of line.split(/(?<=\.mtl"?)\s+/i)) {
      if (!unlessUnreadable(model, `the materials of ${name}`, () => library.read(name))) isComplete = false;
    }
  }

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
