import type { Geometry } from "./geometry.ts";
import { CORNERS, type Material, type Part, PLAIN_MATERIAL, type Topology } from "./mesh.ts";

/** Gives a look to the indices from the end of the last part up to `end`, joining that part if it has the same. */
export function extendParts(parts: Part[], material: Material, topology: Topology, end: number): void {
  const last = parts.at(-1);
  const joins = last?.material === material && last.topology === topology;
  if (joins) parts.pop();
  const firstIndex = last ? last.firstIndex + (joins ? 0 : last.indexCount) : 0;
  parts.push({ firstIndex, indexCount: end - firstIndex, topology, material });
}

/** Makes one part of all that look alike: triangles, then lines, then points, each by the first use of its material. */
export function groupParts({ indices, parts }: Geometry): { indices: Uint32Array; parts: Part[] } {
  const runs = parts ?? [{ firstIndex: 0, indexCount: indices.length, topology: "triangle", material: PLAIN_MATERIAL }];
  const ranks = new Map<Material, number>();
  for (const { material } of runs) ranks.set(material, ranks.get(material) ?? ranks.size);
  const rank = ({ topology, material }: Part) => (ranks.get(material) ?? 0) - CORNERS[topology] * ranks.size;
  const sorted = runs.toSorted((a, b) => rank(a) - rank(b));

  const isInOrder = sorted.every((run, i) => run === runs[i]);
  const grouped = { indices: isInOrder ? indices : new Uint32Array(indices.length), parts: [] };
  let end = 0;
  for (const { firstIndex, indexCount, material, topology } of sorted) {
    if (!isInOrder) grouped.indices.set(indices.subarray(firstIndex, firstIndex + indexCount), end);
    end += indexCount;
    extendParts(grouped.parts, material, topology, end);
  }
  return grouped;
}
