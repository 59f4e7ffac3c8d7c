import type { Geometry } from "./geometry.ts";
import { PLAIN_MATERIAL } from "./mesh.ts";

/** Makes a point of each vertex, for a file that joins none of them. */
export function pointCloud(vertices: Omit<Geometry, "indices" | "parts">): Geometry {
  const indices = new Uint32Array(vertices.position.values.length / 3).map((_, i) => i);
  const part = { firstIndex: 0, indexCount: indices.length, topology: "point", material: PLAIN_MATERIAL } as const;
  return { ...vertices, indices, parts: [part] };
}
