import { IDENTITY, type Matrix, transformNormals, transformPoints } from "../../base/matrix.ts";
import type { Tuples } from "./read-accessors.ts";
import type { Primitive } from "./read-primitive.ts";

/** One primitive's share of the mesh's streams. */
interface Vertices {
  readonly position: Float64Array;
  readonly normal: Float32Array;
}

/** Adds the weighted morph targets to the vertices. */
export function morph({ targets }: Primitive, weights: readonly number[], { position, normal }: Vertices): void {
  for (const [i, target] of targets.entries()) {
    if (!weights[i]) continue;
    addScaled(position, target.position, weights[i]);
    addScaled(normal, target.normal, weights[i]);
  }
}

function addScaled(sums: Float32Array | Float64Array, terms: Tuples | undefined, weight: number): void {
  for (let i = 0; terms && i < sums.length; i++) sums[i] += weight * terms.values[i];
}

/** Moves each vertex by the weighted mean of its joints' transforms. */
export function skin({ influences, field }: Primitive, transforms: readonly Matrix[], vertices: Vertices): void {
  const blend = [...IDENTITY];
  for (let vertex = 0; 3 * vertex < vertices.position.length; vertex++) {
    let total = 0;
    blend.fill(0);
    for (const { joints, weights } of influences) {
      for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
        const [transform, weight] = [transforms[joints.values[i]], weights.values[i]];
        if (weight === 0) continue;
        if (!transform) throw field.error(`uses joint ${joints.values[i]}, but its skin has ${transforms.length}`);
        for (let k = 0; k < 16; k++) blend[k] += weight * transform[k];
        total += weight;
      }
    }
    if (total === 0) continue;
    for (let k = 0; k < 16; k++) blend[k] /= total;
    transformPoints(blend, vertices.position.subarray(3 * vertex, 3 * vertex + 3));
    transformNormals(blend, vertices.normal.subarray(3 * vertex, 3 * vertex + 3));
  }
}
