import type { Diagnostic } from "../../base/diagnostic.ts";
import type { FileReader } from "../../base/file-reader.ts";
import { CORNERS, type Material, type Part, PLAIN_MATERIAL, type Topology } from "./mesh.ts";

/** What a format's loader is given. */
export interface ModelFile {
  readonly path: string;
  readonly bytes: Uint8Array;
  /** For the files that this one refers to. */
  readonly files: FileReader;
  readonly materials: boolean;
  /** The loader adds to these. */
  readonly warnings: Diagnostic[];
}

/** In place of an index: this vertex has no such value. */
export const NONE = -1;

/** One property of all the vertices, such as their normals. */
export interface Attribute {
  /** Tuples as wide as the mesh's. */
  readonly values: Float32Array | Float64Array;
  /** Which tuple each vertex has, or `NONE`. Without it, vertex i has tuple i. */
  readonly of?: Int32Array;
}

/** Whether the numbers are 0, 1, 2 and so on. */
export function isIdentity(order: Int32Array | Uint32Array): boolean {
  for (let i = 0; i < order.length; i++) if (order[i] !== i) return false;
  return true;
}

/** Whether a vertex has a normal that is neither zero nor infinite. */
export function hasNormal(normal: Attribute | undefined, vertex: number): boolean {
  const tuple = normal?.of?.[vertex] ?? vertex;
  if (!normal || tuple === NONE) return false;
  const { values } = normal;
  const size = Math.abs(values[3 * tuple]) + Math.abs(values[3 * tuple + 1]) + Math.abs(values[3 * tuple + 2]);
  return size > 0 && Number.isFinite(size);
}

/** What a format's loader returns: primitives as the file has them. Lines and points are loaded only with materials. */
export interface Geometry {
  /** Vertices that share a tuple are smoothed together. Doubles keep a model that lies far from the origin. */
  readonly position: Attribute;
  readonly normal?: Attribute;
  readonly uv?: Attribute;
  readonly color?: Attribute;
  readonly indices: Uint32Array;
  /** In any order. By default, triangles with the plain material. */
  readonly parts?: readonly Part[];
}

/** Makes a point of each vertex, for a file that joins none of them. */
export function pointCloud(vertices: Omit<Geometry, "indices" | "parts">): Geometry {
  const indices = new Uint32Array(vertices.position.values.length / 3).map((_, i) => i);
  const part = { firstIndex: 0, indexCount: indices.length, topology: "point", material: PLAIN_MATERIAL } as const;
  return { ...vertices, indices, parts: [part] };
}

/** Notes, once, that the model has primitives which a mesh cannot hold. */
export function warnOfLines({ path, warnings }: ModelFile): void {
  const message = `the points and lines of ${path} are left out: only its triangles are loaded`;
  if (!warnings.some((warning) => warning.message === message)) warnings.push({ severity: "warning", message });
}

/** Writes (b − a) × (c − a) of three points: their triangle's normal, times twice its area. */
export function faceNormal(xyz: Attribute["values"], a: number, b: number, c: number, cross: Float64Array): void {
  for (let k = 0, u = 1, v = 2; k < 3; u = v, v = k++) {
    const au = xyz[3 * a + u];
    const av = xyz[3 * a + v];
    cross[k] = (xyz[3 * b + u] - au) * (xyz[3 * c + v] - av) - (xyz[3 * b + v] - av) * (xyz[3 * c + u] - au);
  }
}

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
