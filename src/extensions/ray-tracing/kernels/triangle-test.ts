// Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection", 2013: corners are sheared so that the ray is the z
// axis. A corner that triangles share lands on the same point in each, and the sign of every edge is then exact.
import {
  type Bool,
  ballot,
  choose,
  doubles,
  type Float,
  float,
  type Int,
  int,
  load,
  type ViewOf,
  when,
} from "../../../jit/build/mod.ts";
import type { Line } from "./ray-state.ts";
import { AXES, type TraversalRecord } from "./ray-state.ts";
import { LEAF_ROWS } from "./tree.ts";

/** The triangles that the ray's line passes through, at whatever t. */
export interface TriangleHits {
  readonly lanes: Int;
  readonly t: Float;
  readonly barycentrics: readonly Float[];
  readonly isFront: Bool;
}

interface Point {
  readonly x: Float;
  readonly y: Float;
}

type TriangleTest = (leaf: Int, count: Int, wanted: Int, found: (hits: TriangleHits) => void) => void;

const edgesOf = ([a, b, c]: readonly Point[]) => [
  [b, c],
  [c, a],
  [a, b],
];

/** Twice the area between an edge and the ray. Rounding can take it to zero, but never past. */
const edgeFunction = ([p, q]: readonly Point[]) => p.x.mul(q.y).sub(p.y.mul(q.x));

/**
 * A number with the edge function's true sign. On the edge it is the sign for a ray moved by (ε, ε²), so exactly one of
 * the triangles round an edge or a corner is hit.
 */
function exactSide([p, q]: readonly Point[]): Float {
  const product = (a: Float, b: Float) => doubles.mul(doubles.fromFloat(a), doubles.fromFloat(b));
  const [left, right] = [product(p.x, q.y), product(p.y, q.x)];
  const onEdge = p.y.eq(q.y).select(q.x.sub(p.x), p.y.sub(q.y));
  return doubles.eq(left, right).select(onEdge, doubles.lt(left, right).select(float(-1), float(1)));
}

const least = (values: readonly Float[]) => values.reduce((a, b) => a.min(b));
const greatest = (values: readonly Float[]) => values.reduce((a, b) => a.max(b));
const sum = (values: readonly Float[]) => values.reduce((a, b) => a.add(b));

/** The three axes in cyclic order, ending with the one along which the ray moves most. */
function shearAxes(direction: readonly Float[]): Int[] {
  const [x, y, z] = direction.map(({ bits }) => bits.and(0x7fffffff));
  const longest = z.gt(x.max(y)).select(int(2), y.gt(x).select(int(1), int(0)));
  const after = (axis: Int) => axis.eq(2).select(int(0), axis.add(1));
  return [after(longest), after(after(longest)), longest];
}

/** Prepares the test of a ray against the triangles of a leaf. `wanted` has a bit for each that is to be tested. */
export function triangleTest(line: Line, memory: ViewOf<typeof TraversalRecord>): TriangleTest {
  for (const axis of AXES) {
    memory.origin.set(line.origin[axis], axis);
    memory.direction.set(line.direction[axis], axis);
  }
  const axes = shearAxes(line.direction);
  const origin = axes.map((axis) => memory.origin.get(axis));
  const direction = axes.map((axis) => memory.direction.get(axis));
  const scale = float(1).div(direction[2]);
  const [shearX, shearY] = [direction[0].mul(scale), direction[1].mul(scale)];
  const firstRows = axes.map((axis) => axis.mul(3).add(LEAF_ROWS.coordinates));

  return (leaf, count, wanted, found) => {
    const rowBytes = count.shl(2);
    const corners = [0, 1, 2].map((corner) => {
      const [x, y, z] = firstRows.map((row, i) =>
        load.quad(leaf.add(row.mul(rowBytes)).add(rowBytes.mul(corner))).asFloat.sub(origin[i]),
      );
      return { x: x.sub(z.mul(shearX)), y: y.sub(z.mul(shearY)), z };
    });
    const weights = edgesOf(corners).map(edgeFunction);
    const [low, high] = [least(weights), greatest(weights)];
    const touched = ballot(low.ge(0).or(high.le(0))).and(wanted);
    when(touched.ne(0), () => {
      const inDoubt = ballot(low.eq(0).or(high.eq(0))).and(touched);
      const settle = () => {
        const sides = edgesOf(corners).map(exactSide);
        return [ballot(least(sides).gt(0).or(greatest(sides).lt(0))).and(touched)];
      };
      const [lanes] = choose(inDoubt.ne(0), settle, () => [touched]);
      const area = sum(weights);
      const depth = sum(weights.map((weight, i) => weight.mul(corners[i].z))).div(area);
      found({
        lanes,
        t: depth.mul(scale),
        barycentrics: [weights[1].div(area), weights[2].div(area)],
        // The area is the normal times the direction, over the direction's longest component.
        isFront: area.bits.xor(scale.bits).lt(0),
      });
    });
  };
}
