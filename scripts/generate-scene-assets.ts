// Writes the meshes and the texture in scenes/assets/.
// Usage: bun scripts/generate-scene-assets.ts
import { writeFileSync } from "node:fs";
import { encodePng } from "../src/assets/encode-png.ts";
import { cos, sin } from "../src/base/portable-math.ts";

type Vector = readonly number[];

/** A position, a normal and a texture coordinate for each point of the unit square. */
type Surface = (u: number, v: number) => Vector;

const TURN = 2 * Math.PI;

const scale = (a: Vector, factor: number) => a.map((x) => x * factor);
const add = (a: Vector, b: Vector) => a.map((x, i) => x + b[i]);
const unit = (a: Vector) => scale(a, 1 / Math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]));
const cross = (a: Vector, b: Vector) => [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i]);

function save(name: string, bytes: Uint8Array): void {
  writeFileSync(new URL(`../scenes/assets/${name}`, import.meta.url), bytes);
}

/** A binary PLY file with a grid of quads for each surface. */
function ply(surfaces: readonly Surface[], columns: number, rows: number): Uint8Array {
  const vertices: Vector[] = [];
  const quads: Uint8Array[] = [];
  for (const surface of surfaces) {
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++) {
        const last = vertices.push(surface(column / columns, row / rows)) - 1;
        const corners = Uint16Array.of(last - columns - 2, last - columns - 1, last, last - 1);
        if (row > 0 && column > 0) quads.push(Uint8Array.of(4, ...new Uint8Array(corners.buffer)));
      }
    }
  }
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    `element vertex ${vertices.length}`,
    ...["x", "y", "z", "nx", "ny", "nz", "s", "t"].map((name) => `property float ${name}`),
    `element face ${quads.length}`,
    "property list uchar ushort vertex_indices",
    "end_header\n",
  ];
  const body = new Uint8Array(Float32Array.from(vertices.flat()).buffer);
  return Buffer.concat([Buffer.from(header.join("\n")), body, ...quads]);
}

/** A tube round a trefoil. */
const knot: Surface = (u, v) => {
  const curve = (t: number) => [sin(t) + 2 * sin(2 * t), 2 * cos(2 * t) - cos(t) - 0.45, 1.1 * sin(3 * t)];
  const t = TURN * u;
  const tangent = unit(add(curve(t + 1e-4), scale(curve(t - 1e-4), -1)));
  const side = unit(cross(tangent, [0, 0, 1]));
  const normal = add(scale(side, cos(TURN * v)), scale(cross(side, tangent), sin(TURN * v)));
  return [...scale(add(curve(t), scale(normal, 0.6)), 1 / 3.62), ...normal, 22 * u, 3 * v];
};

const sphere: Surface = (u, v) => {
  const ring = sin(Math.PI * v);
  const point = [ring * cos(TURN * u), cos(Math.PI * v), ring * sin(TURN * u)];
  return [...point, ...point, u, v];
};

/** The faces of a cube from −1 to 1 with rounded edges. Of five rows and columns, the middle one is the flat part. */
const block = [0, 1, 2].flatMap((axis) =>
  [1, -1].map((sign): Surface => {
    const radius = 0.16;
    const lean = [-1, -0.414, 0, 0, 0.414, 1];
    const onFace = (values: Vector) => [0, 1, 2].map((i) => sign * values[(i + 3 - axis) % 3]);
    return (u, v) => {
      const [a, b] = sign > 0 ? [u, v] : [v, u];
      const normal = unit(onFace([1, lean[Math.round(5 * a)], lean[Math.round(5 * b)]]));
      const inner = scale(onFace([1, Math.sign(a - 0.5), Math.sign(b - 0.5)]), 1 - radius);
      return [...add(inner, scale(normal, radius)), ...normal, u, v];
    };
  }),
);

/** A tile of overlapping circles, in gold on two glazes. Alpha is 1 where there is gold. */
function inlay(u: number, v: number): Vector {
  const from = (x: number, y: number) => Math.sqrt((u - x) * (u - x) + (v - y) * (v - y));
  const distances = [from(0.5, 0.5), from(0, 0), from(1, 0), from(0, 1), from(1, 1)];
  if (distances.some((distance) => Math.abs(distance - 0.5) < 0.016 || distance < 0.045)) return [250, 196, 96, 255];
  return distances.filter((distance) => distance < 0.5).length > 1 ? [12, 122, 136, 0] : [10, 34, 86, 0];
}

/** Averages 16 samples for each texel. */
function texture(size: number, pattern: (u: number, v: number) => Vector): Promise<Uint8Array> {
  const data = new Uint8Array(4 * size * size);
  for (let texel = 0; texel < size * size; texel++) {
    const [x, y] = [texel % size, Math.floor(texel / size)];
    const samples = Array.from({ length: 16 }, (_, i) =>
      pattern((x + ((i & 3) + 0.5) / 4) / size, (y + ((i >> 2) + 0.5) / 4) / size),
    );
    data.set(scale(samples.reduce(add), 1 / 16).map(Math.round), 4 * texel);
  }
  return encodePng({ width: size, height: size, channels: 4, data }, { mode: "small" });
}

save("knot.ply", ply([knot], 192, 24));
save("sphere.ply", ply([sphere], 48, 24));
save("block.ply", ply(block, 5, 5));
save("inlay.png", await texture(256, inlay));
