// The clipper works on one primitive at a time, with the four components of a vector in the four lanes.
import {
  type Bool,
  ballot,
  bool,
  broadcast,
  type Double,
  doubles,
  type Float,
  float,
  floatPerLane,
  forRange,
  type Int,
  int,
  reduceQuad,
  type ViewOf,
  variable,
  when,
} from "../../jit/build/mod.ts";
import { CornerRecord, MAX_POLYGON_CORNERS } from "../abi/geometry-scratch.ts";
import type { ClipVertexRecord } from "../abi/vertex-layout.ts";
import type { ChunkContext } from "./chunk-context.ts";
import type { PrimitiveState } from "./classify.ts";
import { GUARD_MAX, GUARD_MIN } from "./project.ts";

type Corner = ViewOf<typeof CornerRecord>;
type ClipVertex = ViewOf<typeof ClipVertexRecord>;

interface Place {
  readonly position: Float;
  readonly exact: Double;
  readonly weights: Float;
}

/** From this ratio of an edge's coordinates to the w of its cut, floats would be wrong by more than 2⁻¹² of that w. */
const HUGE = 2 ** 12;
const POLYGON_BYTES = (MAX_POLYGON_CORNERS + 2) * CornerRecord.bytes;

const selectDouble = (condition: Bool, a: Double, b: Double): Double => [
  condition.select(a[0], b[0]),
  condition.select(a[1], b[1]),
];
const unit = (lane: number): Float => floatPerLane([0, 1, 2, 3].map((each) => Number(each === lane)));
export const cornerAt = (polygon: Int, index: Int): Corner =>
  CornerRecord.at(polygon.add(index.mul(CornerRecord.bytes)));

function planesOf({ values }: ChunkContext, { depthClamp, layout }: PrimitiveState, vertices: readonly ClipVertex[]) {
  const [z, w] = [unit(2), unit(3)];
  const sides = [0, 1].flatMap((axis) => {
    const window = unit(axis)
      .mul(values.scale.get(axis))
      .add(w.mul(values.offset.get(axis)));
    return [window.sub(w.mul(GUARD_MIN)), w.mul(GUARD_MAX).sub(window)];
  });
  const user = Array.from({ length: layout.clipDistances }, (_, i) =>
    vertices
      .map(({ extras }, corner) => unit(corner).mul(extras.get(layout.extrasAt.distances + i).asFloat))
      .reduce((a, b) => a.add(b)),
  );
  return [
    ...[...(depthClamp ? [] : [z, w.sub(z)]), ...sides].map((position) => ({ position, weights: float(0) })),
    ...user.map((weights) => ({ position: float(0), weights })),
  ];
}

/** Solves a plane of the view volume for its one axis: between huge ends, a cut can miss it by the whole screen. */
function ontoPlane(position: Float, plane: Float): Float {
  const isAxis = plane.ne(0).and(unit(3).eq(0));
  return isAxis.select(broadcast(plane.mul(position), 3).neg().div(plane), position);
}

/** A corner's distance from a plane. */
function exactDistance({ exact, weights }: Place, plane: Corner): Double {
  const { add, mul, fromFloat } = doubles;
  const [low, high] = add(
    mul(exact, fromFloat(plane.position.getQuad())),
    fromFloat(weights.mul(plane.weights.getQuad())),
  );
  return [0, 1, 2, 3].map((lane): Double => [broadcast(low, lane), broadcast(high, lane)]).reduce((a, b) => add(a, b));
}

/**
 * Where the edge from a corner inside a plane to one outside meets it. Near the eye that can be a small difference of
 * huge numbers, which in floats would tilt the whole triangle. Doubles replace floats only there, so that
 * ordinary triangles keep the pixels that golden pictures have.
 */
function cut([start, end]: readonly (Place & { distance: Float })[], plane: Corner): Place {
  const { add, sub, mul, div, fromFloat, toFloat } = doubles;
  const share = start.distance.div(start.distance.sub(end.distance));
  const between = (from: Float, to: Float) => from.add(to.sub(from).mul(share));

  const [near, far] = [start, end].map((corner) => exactDistance(corner, plane));
  const quotient = div(near, sub(near, far));
  // An edge that lies almost in the plane may not cross it at all.
  const isOnEdge = toFloat(quotient).ge(0).and(toFloat(quotient).le(1));
  const exact = add(start.exact, mul(sub(end.exact, start.exact), selectDouble(isOnEdge, quotient, fromFloat(share))));

  const [rough, fine] = [between(start.position, end.position), toFloat(exact)].map((position) =>
    ontoPlane(position, plane.position.getQuad()),
  );
  const isHuge = start.position.abs().max(end.position.abs()).gt(broadcast(fine, 3).abs().mul(HUGE));
  // Even doubles miss the plane if the ends are huge enough.
  const isOnPlane = toFloat(exact)
    .sub(fine)
    .abs()
    .le(fine.abs().mul(2 ** -17));
  return {
    position: ballot(isHuge).eq(0).select(rough, fine),
    exact: selectDouble(isOnPlane, exact, fromFloat(fine)),
    weights: between(start.weights, end.weights),
  };
}

/** Sutherland and Hodgman's algorithm. Gives the address of the corners that are left, and their number. */
export function clip(
  context: ChunkContext,
  state: PrimitiveState,
  vertices: readonly ClipVertex[],
): { polygon: Int; count: Int } {
  const { lists } = context;
  const planes = planesOf(context, state, vertices);
  const write = (corner: Corner, { position, weights, exact }: Omit<Place, "exact"> & Partial<Place>) => {
    corner.position.setQuad(position);
    corner.weights.setQuad(weights);
    exact?.forEach((words, half) => corner.exact.setQuad(words, 4 * half));
  };
  const buffers = lists.polygons.address();
  planes.forEach((plane, i) => write(cornerAt(lists.planes.address(), int(i)), plane));
  const positions = vertices.map(({ position }) => position.getQuad());
  positions.forEach((position, i) =>
    write(cornerAt(buffers, int(i)), { position, exact: doubles.fromFloat(position), weights: unit(i) }),
  );
  // Nothing sensible can be drawn of a primitive with an infinite or NaN position.
  const finite = positions.map((position) => position.abs().lt(Infinity)).reduce((a, b) => a.and(b));
  const count = variable(ballot(finite).eq(0b1111).select(int(vertices.length), int(0)));
  const side = variable(int(0));

  forRange(0, planes.length, 1, (number) => {
    const plane = cornerAt(lists.planes.address(), number);
    const [from, to, before] = [buffers.add(side.get()), buffers.add(side.get().xor(POLYGON_BYTES)), count.get()];
    const read = (index: Int) => {
      const corner = cornerAt(from, index);
      const [position, weights] = [corner.position.getQuad(), corner.weights.getQuad()];
      const products = position.mul(plane.position.getQuad()).add(weights.mul(plane.weights.getQuad()));
      const exact: Double = [corner.exact.getQuad(0), corner.exact.getQuad(4)];
      return { position, exact, weights, distance: reduceQuad(products, (a, b) => a.add(b)) };
    };
    const keep = (corner: Place) => {
      write(cornerAt(to, count.get()), corner);
      count.update((so) => so.add(1).min(MAX_POLYGON_CORNERS));
    };
    count.set(int(0));
    forRange(0, before, 1, (index) => {
      const isLast = index.add(1).eq(before);
      const following = isLast.select(int(0), index.add(1));
      const [here, next] = [read(index), read(following)];
      const inside = here.distance.ge(0);
      when(inside, () => keep(here));
      const hasEdge = vertices.length === 3 ? bool(true) : isLast.not();
      when(hasEdge.and(inside.xor(next.distance.ge(0))), () => {
        // Always from the inside out, so that two triangles cut their shared edge at the very same point.
        keep(cut([inside.select(index, following), inside.select(following, index)].map(read), plane));
      });
    });
    side.update((offset) => offset.xor(POLYGON_BYTES));
  });
  return { polygon: buffers.add(side.get()), count: count.get() };
}

export const components = (vector: Float): Float[] => [0, 1, 2, 3].map((lane) => broadcast(vector, lane));
