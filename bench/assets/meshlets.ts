// A rippled torus of a million triangles, in patches of 7 × 7 cells: 64 vertices and 98 triangles, a usual meshlet.
const PATCH = 7;
const [AROUND, ACROSS] = [208 * PATCH, 52 * PATCH];

const times = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));
const bytesOf = ({ buffer }: Float32Array | Uint32Array) => new Uint8Array(buffer);

/** Of one patch, each as three of its vertices. */
const TRIANGLES = times(PATCH * PATCH, (cell) => cell + Math.floor(cell / PATCH)).flatMap((corner) => [
  [corner, corner + PATCH + 1, corner + 1],
  [corner + 1, corner + PATCH + 1, corner + PATCH + 2],
]);

/** For each patch, the indices of its vertices. */
function patches(): number[][] {
  return times((AROUND * ACROSS) / PATCH ** 2, (patch) => {
    const [left, top] = [(patch * PATCH) % AROUND, Math.floor((patch * PATCH) / AROUND) * PATCH];
    return times((PATCH + 1) ** 2, (i) => {
      const [x, y] = [left + (i % (PATCH + 1)), top + Math.floor(i / (PATCH + 1))];
      return (y % ACROSS) * AROUND + (x % AROUND);
    });
  });
}

/** A position and a normal for each. */
export function torusVertices(): Uint8Array {
  const vertices = times(AROUND * ACROSS, (i) => {
    const [u, v] = [(2 * Math.PI * (i % AROUND)) / AROUND, (2 * Math.PI * Math.floor(i / AROUND)) / ACROSS];
    const normal = [Math.cos(v) * Math.cos(u), Math.sin(v), Math.cos(v) * Math.sin(u)];
    const radius = 0.8 + 0.05 * Math.sin(30 * u) * Math.sin(9 * v);
    const centre = [2 * Math.cos(u), 0, 2 * Math.sin(u)];
    return [...centre.map((place, axis) => place + radius * normal[axis]), ...normal];
  });
  return bytesOf(Float32Array.from(vertices.flat()));
}

/** The triangles in the order of the meshlets. */
export const torusIndices = (): Uint8Array =>
  bytesOf(Uint32Array.from(patches().flatMap((vertices) => TRIANGLES.flat().map((corner) => vertices[corner]))));

/** For each: its two counts, its vertices' indices, and its triangles with a byte for each corner. */
export function torusMeshlets(): Uint8Array {
  const packed = TRIANGLES.map(([a, b, c]) => a | (b << 8) | (c << 16));
  return bytesOf(
    Uint32Array.from(patches().flatMap((vertices) => [vertices.length, packed.length, ...vertices, ...packed])),
  );
}
