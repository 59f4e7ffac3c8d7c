import { type Attribute, type Geometry, NONE } from "./geometry.ts";
import type { Mesh } from "./mesh.ts";

type Streams = Omit<Mesh, "parts" | "warnings">;

/** Numbers the vertices by first use and fills in what the file lacks. Takes over the geometry's arrays. */
export function finishMesh(geometry: Geometry, normalize: boolean): Streams {
  const { position, indices } = geometry;
  const order = renumber(indices, position.of?.length ?? position.values.length / 3);
  const pointOf = position.of;
  const points = pointOf ? order.map((vertex) => pointOf[vertex]) : order;
  if (normalize) fitToCube(position.values, points);
  const normal = gather(geometry.normal, order, 3, 0);
  fillMissingNormals(normal, position.values, points, indices);
  return {
    position: gather({ values: position.values }, points, 3, 0),
    normal,
    uv: gather(geometry.uv, order, 2, 0),
    color: gather(geometry.color, order, 4, 1),
    indices,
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

function isIdentity(order: Int32Array): boolean {
  for (let i = 0; i < order.length; i++) if (order[i] !== i) return false;
  return true;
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
  let sums: Float64Array | undefined;
  for (let i = 0; i < points.length; i++) {
    const given = Math.abs(normal[3 * i]) + Math.abs(normal[3 * i + 1]) + Math.abs(normal[3 * i + 2]);
    if (given > 0 && Number.isFinite(given)) continue;
    sums ??= sumFaceNormals(xyz, points, indices);
    const at = 3 * points[i];
    const length = Math.sqrt(sums[at] * sums[at] + sums[at + 1] * sums[at + 1] + sums[at + 2] * sums[at + 2]) || 1;
    for (let k = 0; k < 3; k++) normal[3 * i + k] = sums[at + k] / length;
  }
}

/** For each point, the sum of (b − a) × (c − a) over its triangles: their normals, times twice their areas. */
function sumFaceNormals(xyz: Attribute["values"], points: Int32Array, indices: Uint32Array): Float64Array {
  const sums = new Float64Array(xyz.length);
  for (let i = 0; i < indices.length; i += 3) {
    const a = 3 * points[indices[i]];
    const b = 3 * points[indices[i + 1]];
    const c = 3 * points[indices[i + 2]];
    for (let k = 0, u = 1, v = 2; k < 3; u = v, v = k++) {
      const cross =
        (xyz[b + u] - xyz[a + u]) * (xyz[c + v] - xyz[a + v]) - (xyz[b + v] - xyz[a + v]) * (xyz[c + u] - xyz[a + u]);
      if (!Number.isFinite(cross)) continue;
      sums[a + k] += cross;
      sums[b + k] += cross;
      sums[c + k] += cross;
    }
  }
  return sums;
}
