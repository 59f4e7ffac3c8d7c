import type { Material, Part } from "./mesh.ts";

/** Gives a material to the indices from the end of the last part up to `end`, joining that part if it has the same. */
export function extendParts(parts: Part[], material: Material, end: number): void {
  const last = parts.at(-1);
  if (last?.material === material) parts.pop();
  const firstIndex = last ? last.firstIndex + (last.material === material ? 0 : last.indexCount) : 0;
  parts.push({ firstIndex, indexCount: end - firstIndex, material });
}
