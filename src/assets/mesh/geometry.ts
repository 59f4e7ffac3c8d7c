import type { Diagnostic } from "../../base/diagnostic.ts";
import type { FileReader } from "../../base/file-reader.ts";
import type { Part } from "./mesh.ts";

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
