import { type Attribute, faceNormal, type Geometry, hasNormal, isIdentity, NONE } from "./geometry.ts";
import type { Mesh } from "./mesh.ts";

type Streams = Omit<Mesh, "parts" | "warnings">;

/** Numbers the vertices by first use and fills in what the file lacks. Takes over the geometry's arrays. */
export function finishMesh(geometry: Geometry, indexCount: number, normalize: boolean): Streams {
  const { position, indices } = geometry;
  const order = renumber(indices, position.of?.length ?? position.values.length / 3);
  const pointOf = position.of;
  const points = pointOf ? order.map((vertex) => pointOf[vertex]) : order;
  if (normalize) fitToCube(position.values, points);
  const normal = gather(geometry.normal, order, 3, 0);
  fillMissingNormals(normal, position.values, points, indices.subarray(0, indexCount));
  return {
    position: gather({ values: position.values }, points, 3, 0),
    normal,
    uv: gather(geometry.uv, order, 2, 0),
    color: gather(geometry.color, order, 4, 1),
    indices,
    indexCount,
  };
}

/** Rewrites the indices, and returns each new vertex's old number. */
function renumber(indices: Uint32Array, vertexCount: number): Int32Array {
  const renamed = new Int32Array(vertexCount).fill(NONE);
  const order = new Int32Array(vertexCount);
  let used = 0;
  for (let i = 0; i < indices.length; i++) {
    const vertex = indices[i];
    if (renamed[vertex] === NONE) {
      order[used] = vertex;
      renamed[vertex] = used++;
    }
    indices[i] = renamed[vertex];
  }
  return order.subarray(0, used);
}

function gather(attribute: Attribute | undefined, order: Int32Array, width: number, fallback: number): Float32Array {
  const { values, of } = attribute ?? {};
  if (values instanceof Float32Array && !of && values.length === order.length * width && isIdentity(order)) {
    return values;
  }
  const stream = new Float32Array(order.length * width);
  if (fallback !== 0) stream.fill(fallback);
  for (let i = 0; values && i < order.length; i++) {
    const tuple = of ? of[order[i]] : order[i];
    if (tuple !== NONE) for (let k = 0; k < width; k++) stream[i * width + k] = values[tuple * width + k];
  }
  return stream;
}

/** Centres the box around the finite coordinates in use, and scales its longest side to 2. */
function fitToCube(xyz: Attribute["values"], points: Int32Array): void {
  const ranges = [0, 1, 2].map((axis) => {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let i = 0; i < points.length; i++) {
      const value = xyz[3 * points[i] + axis];
      if (!Number.isFinite(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    return { centre: (low + high) / 2, side: high - low };
  });
  const longest = Math.max(...ranges.map(({ side }) => side)) || 2;
  for (const [axis, { centre }] of ranges.entries()) {
    for (let i = axis; i < xyz.length; i += 3) xyz[i] = ((xyz[i] - centre) * 2) / longest;
  }
}

function fillMissingNormals(normal: Float32Array, xyz: Attribute["values"], points: Int32Array, indices: Uint32Array) {
  const given = { values: normal };
  let sums: Float64Array | undefined;
  for (let i = 0; i < points.length; i++) {
    if (hasNormal(given, i)) continue;
    sums ??= sumFaceNormals(xyz, points, indices);
    const at = 3 * points[i];
    const length = Math.sqrt(sums[at] * sums[at] + sums[at + 1] * sums[at + 1] + sums[at + 2] * sums[at + 2]) || 1;
    for (let k = 0; k < 3; k++) normal[3 * i + k] = sums[at + k] / length;
  }
}

/** For each point, the sum over its triangles of their normals, times twice their areas. */
function sumFaceNormals(xyz: Attribute["values"], points: Int32Array, indices: Uint32Array): Float64Array {
  const sums = new Float64Array(xyz.length);
  const cross = new Float64Array(3);
  for (let i = 0; i < indices.length; i += 3) {
    faceNormal(xyz, points[indices[i]], points[indices[i + 1]], points[indices[i + 2]], cross);
    for (let k = 0; k < 3; k++) {
      if (!Number.isFinite(cross[k])) continue;
      for (let corner = i; corner < i + 3; corner++) sums[3 * points[indices[corner]] + k] += cross[k];
    }
  }
  return sums;
}
