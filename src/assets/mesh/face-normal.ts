import type { Attribute } from "./geometry.ts";

/** Writes (b − a) × (c − a) of three points: their triangle's normal, times twice its area. */
export function faceNormal(xyz: Attribute["values"], a: number, b: number, c: number, cross: Float64Array): void {
  for (let k = 0, u = 1, v = 2; k < 3; u = v, v = k++) {
    const au = xyz[3 * a + u];
    const av = xyz[3 * a + v];
    cross[k] = (xyz[3 * b + u] - au) * (xyz[3 * c + v] - av) - (xyz[3 * b + v] - av) * (xyz[3 * c + u] - au);
  }
}
