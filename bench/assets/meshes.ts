import { hash, noise } from "./noise.ts";

type Vector = readonly number[];

const normalize = (v: Vector) => v.map((each) => each / Math.hypot(...v));
const cross = (a: Vector, b: Vector) =>
  a.map((_, i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const line = (keyword: string, v: Vector) => `${keyword} ${v.map((each) => each.toFixed(6)).join(" ")}`;

/** The two triangles of each cell of a grid, row by row. */
function triangulate(columns: number, rows: number, vertexAt: (column: number, row: number) => number): number[][] {
  return Array.from({ length: columns * rows }, (_, cell) => {
    const [x, y] = [cell % columns, Math.floor(cell / columns)];
    const [a, b, c, d] = [vertexAt(x, y), vertexAt(x + 1, y), vertexAt(x + 1, y + 1), vertexAt(x, y + 1)];
    return [
      [a, b, c],
      [a, c, d],
    ];
  }).flat();
}

/**
 * A closed, bumpy mesh of 69,312 triangles, as OBJ. Like a range scan it is six sweeps of uneven samples, with a tenth
 * of the triangles left out of their rows and patched in at the end.
 */
export function boulder(): string {
  const side = 76;
  const vertices: string[] = [];
  const indices = new Map<string, number>();
  const vertexAt = ([x, y, z]: Vector) => {
    const known = indices.get(`${x} ${y} ${z}`);
    if (known) return known;
    const jittered = [x, y, z].map((each, axis) => each - side / 2 + 0.5 * (hash(x, y, 3 * z + axis) - 0.5));
    const direction = normalize(jittered);
    const radius = 1 + 0.5 * noise(1.7 * direction[0] + 5, 1.7 * direction[1] + 5, 1.7 * direction[2] + 5);
    const position = direction.map((each) => each * radius);
    indices.set(`${x} ${y} ${z}`, vertices.push(line("v", position)));
    return vertices.length;
  };
  const triangles = [0, 1, 2].flatMap((axis) => {
    const turned = (v: Vector) => vertexAt(v.map((_, i) => v[(i + axis) % 3]));
    return [
      ...triangulate(side, side, (u, v) => turned([u, v, side])),
      ...triangulate(side, side, (u, v) => turned([v, u, 0])),
    ];
  });
  const isPatch = (_: unknown, index: number) => hash(index) < 0.1;
  const ordered = [...triangles.filter((each, index) => !isPatch(each, index)), ...triangles.filter(isPatch)];
  return [...vertices, ...ordered.map((corners) => `f ${corners.join(" ")}`), ""].join("\n");
}

/** A thick trefoil knot of 2 × `around` × `along` triangles with normals and texture coordinates, as OBJ. */
export function knot(around: number, along: number): string {
  const curve = (t: number) => [Math.sin(t) + 2 * Math.sin(2 * t), Math.cos(t) - 2 * Math.cos(2 * t), -Math.sin(3 * t)];
  const lines: string[] = [];
  for (let row = 0; row <= along; row++) {
    const t = (2 * Math.PI * row) / along;
    const center = curve(t);
    const tangent = normalize(curve(t + 1e-4).map((each, i) => each - center[i]));
    const right = normalize(cross(tangent, [0, 0, 1]));
    const up = cross(tangent, right);
    for (let column = 0; column <= around; column++) {
      const angle = (2 * Math.PI * column) / around;
      const normal = right.map((each, i) => each * Math.cos(angle) + up[i] * Math.sin(angle));
      const position = center.map((each, i) => each + 0.6 * normal[i]);
      lines.push(line("v", position), line("vn", normal), line("vt", [column / around / 4, (2 * row) / along]));
    }
  }
  const triangles = triangulate(around, along, (column, row) => 1 + column + row * (around + 1));
  return [...lines, ...triangles.map((corners) => `f ${corners.map((i) => `${i}/${i}/${i}`).join(" ")}`), ""].join(
    "\n",
  );
}
