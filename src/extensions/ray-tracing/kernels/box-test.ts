import { ballot, type Float, float, type Int, load } from "../../../jit/build/mod.ts";
import { VECTOR_BYTES } from "../../../kernels/abi/screen.ts";
import type { Line } from "./ray-state.ts";
import { NodeRecord } from "./tree.ts";

/**
 * 16 roundings of the largest distance in play. The triangle test moves a corner by at most 7 and this test a plane by
 * 4, so boxes that are grown by it never hide a triangle that would be hit.
 */
const MARGIN = 1 / (1 << 20);

/** The children of a node that a ray enters. */
export interface BoxHits {
  /** A bit for each child. */
  readonly lanes: Int;
  /** Where the ray enters each. */
  readonly distances: Float;
}

/** Prepares the slab test of a ray against the four children of a node. `reach` is the structure's. */
export function boxTest({ origin, direction }: Line, reach: Float): (node: Int, tMin: Float, tMax: Float) => BoxHits {
  const farthest = origin.map((each) => each.abs()).reduce((a, b) => a.max(b));
  const margin = farthest.add(reach).mul(MARGIN);
  const slabs = direction.map(({ bits }, axis) => {
    // Moving the origin grows every box at no cost.
    const forward = margin.bits.or(bits.and(1 << 31)).asFloat;
    return {
      entryRow: bits.shr(31).mul(VECTOR_BYTES),
      entryOrigin: origin[axis].add(forward),
      exitOrigin: origin[axis].sub(forward),
      inverse: float(1).div(bits.asFloat),
    };
  });

  return (node, tMin, tMax) => {
    let [near, far] = [tMin, tMax];
    for (const [axis, { entryRow, entryOrigin, exitOrigin, inverse }] of slabs.entries()) {
      const entry = node.add(entryRow);
      const planes = (row: Int) => load.quad(row, NodeRecord.offsets.planes + 2 * axis * VECTOR_BYTES).asFloat;
      // A ray that lies in a plane gives 0 × ∞, and `max` and `min` pass over that NaN.
      near = near.max(planes(entry).sub(entryOrigin).mul(inverse));
      far = far.min(planes(entry.xor(VECTOR_BYTES)).sub(exitOrigin).mul(inverse));
    }
    return { lanes: ballot(near.le(far)), distances: near };
  };
}
