import { checkLimit } from "../limits.ts";
import { type Attribute, faceNormal, type Geometry, hasNormal, isIdentity, NONE } from "./geometry.ts";
import { List } from "./list.ts";

/** Faces that meet at more than 40° keep a sharp edge. */
const COS_CREASE = 0.766;
/** Faces that all lie within half that angle of their mean have no crease between them. */
const COS_HALF_CREASE = 0.9397;
/** Around a creased point with more faces than this, each keeps its own normal: the work grows with the square. */
const MOST_FACES = 128;
/** Where a vertex's normal stands. */
const [LACKING, GIVEN, MADE] = [0, 1, 2];

/**
 * Gives a normal to each corner of a triangle that lacks one: the area-weighted mean of the faces around its point that
 * no crease parts from its own. A vertex on a crease is split. Rewrites `triangles`, which is a view of the indices.
 */
export function crease(path: string, geometry: Geometry, triangles: Uint32Array): Geometry {
  const { position, normal, uv, color } = geometry;
  const vertexCount = position.of?.length ?? position.values.length / 3;
  if (!normal && !position.of && isIdentity(triangles))
    return { ...geometry, normal: flatNormals(position, triangles) };
  const states = new Uint8Array(vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) if (hasNormal(normal, vertex)) states[vertex] = GIVEN;
  if (!states.includes(LACKING)) return geometry;

  const normals = new List(Float32Array, 3 * vertexCount);
  const origins = new List(Int32Array, vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const tuple = normal?.of?.[vertex] ?? vertex;
    for (let k = 0; k < 3; k++) normals.push(normal && states[vertex] === GIVEN ? normal.values[3 * tuple + k] : 0);
    origins.push(vertex);
  }

  const fans = new Fans(position, triangles);
  const mean = new Float32Array(3);
  const isMean = (vertex: number) => {
    const { items } = normals;
    return items[3 * vertex] === mean[0] && items[3 * vertex + 1] === mean[1] && items[3 * vertex + 2] === mean[2];
  };
  /** The vertex that is like this one and has the mean as its normal. Its copies are among those from `first` on. */
  const withMean = (vertex: number, first: number) => {
    if (states[vertex] === LACKING) {
      states[vertex] = MADE;
      for (let k = 0; k < 3; k++) normals.items[3 * vertex + k] = mean[k];
    }
    if (isMean(vertex)) return vertex;
    for (let copy = Math.max(first, origins.length - MOST_FACES); copy < origins.length; copy++) {
      if (origins.items[copy] === vertex && isMean(copy)) return copy;
    }
    checkLimit(path, origins.length + 1, "vertices");
    for (let k = 0; k < 3; k++) normals.push(mean[k]);
    origins.push(vertex);
    return origins.length - 1;
  };

  for (let point = 0; point < position.values.length / 3; point++) {
    const start = fans.starts[point];
    const end = fans.starts[point + 1];
    const firstCopy = origins.length;
    fans.average(start, end, NONE, mean);
    const isSmooth = fans.allNear(start, end, mean);
    for (let i = start; i < end; i++) {
      const corner = fans.corners[i];
      if (states[triangles[corner]] === GIVEN) continue;
      if (!isSmooth && end - start > MOST_FACES) fans.average(i, i + 1, NONE, mean);
      else if (!isSmooth) fans.average(start, end, i, mean);
      triangles[corner] = withMean(triangles[corner], firstCopy);
    }
  }

  const split = ({ values, of }: Attribute) => {
    if (origins.length === vertexCount) return { values, of };
    return { values, of: of ? origins.view().map((vertex) => of[vertex]) : origins.view() };
  };
  const { indices, parts } = geometry;
  const streams = { position: split(position), uv: uv && split(uv), color: color && split(color) };
  return { ...streams, normal: { values: normals.view() }, indices, parts };
}

/** For triangles that share no vertex, as in STL. */
function flatNormals({ values: xyz }: Attribute, triangles: Uint32Array): Attribute {
  const values = new Float32Array(xyz.length);
  const normal = new Float64Array(3);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    faceNormal(xyz, corner, corner + 1, corner + 2, normal);
    const length = lengthOf(normal);
    for (let k = 0; k < 9; k++) values[3 * corner + k] = normal[k % 3] / length;
  }
  return { values };
}

function lengthOf(vector: Float64Array): number {
  return Math.sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
}

/** The corners that meet at each point, and the faces that they belong to. */
class Fans {
  /** Those of point p are from `starts[p]` up to `starts[p + 1]`. */
  readonly corners: Uint32Array;
  readonly starts: Uint32Array;
  /** For each triangle, its unit normal and twice its area; zeros if it has none. */
  readonly #faces: Float32Array;

  constructor({ values: xyz, of }: Attribute, triangles: Uint32Array) {
    const pointAt = (corner: number) => (of ? of[triangles[corner]] : triangles[corner]);
    this.corners = new Uint32Array(triangles.length);
    this.starts = new Uint32Array(xyz.length / 3 + 1);
    for (let corner = 0; corner < triangles.length; corner++) this.starts[pointAt(corner)]++;
    for (let point = 1; point < this.starts.length; point++) this.starts[point] += this.starts[point - 1];
    for (let corner = triangles.length - 1; corner >= 0; corner--)
      this.corners[--this.starts[pointAt(corner)]] = corner;

    this.#faces = new Float32Array((4 * triangles.length) / 3);
    const cross = new Float64Array(3);
    for (let corner = 0, at = 0; corner < triangles.length; corner += 3, at += 4) {
      faceNormal(xyz, pointAt(corner), pointAt(corner + 1), pointAt(corner + 2), cross);
      const area = lengthOf(cross);
      if (!(area > 0 && Number.isFinite(Math.fround(area)))) continue;
      for (let k = 0; k < 3; k++) this.#faces[at + k] = cross[k] / area;
      this.#faces[at + 3] = area;
    }
  }

  /** The mean normal of a range of `corners`: of those that no crease parts from the one at `beside`, if given. */
  average(start: number, end: number, beside: number, mean: Float32Array): void {
    const faces = this.#faces;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let i = start; i < end; i++) {
      const at = this.#faceAt(i);
      if (beside !== NONE && this.#cosine(at, faces, this.#faceAt(beside)) < COS_CREASE) continue;
      x += faces[at] * faces[at + 3];
      y += faces[at + 1] * faces[at + 3];
      z += faces[at + 2] * faces[at + 3];
    }
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    mean[0] = x / length;
    mean[1] = y / length;
    mean[2] = z / length;
  }

  allNear(start: number, end: number, mean: Float32Array): boolean {
    for (let i = start; i < end; i++) if (this.#cosine(this.#faceAt(i), mean, 0) < COS_HALF_CREASE) return false;
    return true;
  }

  #faceAt(i: number): number {
    return 4 * Math.floor(this.corners[i] / 3);
  }

  #cosine(at: number, other: Float32Array, from: number): number {
    const faces = this.#faces;
    return faces[at] * other[from] + faces[at + 1] * other[from + 1] + faces[at + 2] * other[from + 2];
  }
}
