import type { Material, Part, Topology } from "./mesh.ts";

/** Gives a look to the indices from the end of the last part up to `end`, joining that part if it has the same. */
export function extendParts(parts: Part[], material: Material, topology: Topology, end: number): void {
  const last = parts.at(-1);
  const joins = last?.material === material && last.topology === topology;
  if (joins) parts.pop();
  const firstIndex = last ? last.firstIndex + (joins ? 0 : last.indexCount) : 0;
  parts.push({ firstIndex, indexCount: end - firstIndex, topology, material });
}
