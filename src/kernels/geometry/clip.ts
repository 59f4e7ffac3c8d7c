// The clipper works on one primitive at a time, with the four components of a vector in the four lanes.
import {
  ballot,
  bool,
  broadcast,
  defineRecord,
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
import { MAX_POLYGON_CORNERS } from "../abi/geometry-scratch.ts";
import type { ClipVertexRecord } from "../abi/vertex-layout.ts";
import type { ChunkContext } from "./chunk-context.ts";
import type { PrimitiveState } from "./classify.ts";
import { GUARD_MAX, GUARD_MIN } from "./project.ts";

/**
 * A corner of the polygon: its position in clip space, and its weights among the primitive's own corners.
 * A plane has the same shape, and a corner's distance from it is their dot product.
 */
const CornerRecord = defineRecord({ position: ["float", 4], weights: ["float", 4] });

type Corner = ViewOf<typeof CornerRecord>;
type ClipVertex = ViewOf<typeof ClipVertexRecord>;

const POLYGON_BYTES = (MAX_POLYGON_CORNERS + 2) * CornerRecord.bytes;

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

/** Sutherland and Hodgman's algorithm. Gives the address of the corners that are left, and their number. */
export function clip(
  context: ChunkContext,
  state: PrimitiveState,
  vertices: readonly ClipVertex[],
): { polygon: Int; count: Int } {
  const { lists } = context;
  const planes = planesOf(context, state, vertices);
  const write = (corner: Corner, { position, weights }: { position: Float; weights: Float }) => {
    corner.position.setQuad(position);
    corner.weights.setQuad(weights);
  };
  const buffers = lists.polygons.address();
  planes.forEach((plane, i) => write(cornerAt(lists.planes.address(), int(i)), plane));
  const positions = vertices.map(({ position }) => position.getQuad());
  positions.forEach((position, i) => write(cornerAt(buffers, int(i)), { position, weights: unit(i) }));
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
      return { position, weights, distance: reduceQuad(products, (a, b) => a.add(b)) };
    };
    const keep = (corner: { position: Float; weights: Float }) => {
      write(cornerAt(to, count.get()), corner);
      count.update((so) => so.add(1).min(MAX_POLYGON_CORNERS));
    };
    count.set(int(0));
    forRange(0, before, 1, (index) => {
      const isLast = index.add(1).eq(before);
      const [here, next] = [read(index), read(isLast.select(int(0), index.add(1)))];
      const inside = here.distance.ge(0);
      when(inside, () => keep(here));
      const hasEdge = vertices.length === 3 ? bool(true) : isLast.not();
      when(hasEdge.and(inside.xor(next.distance.ge(0))), () => {
        // Always from the inside out, so that two triangles cut their shared edge at the very same point.
        const ends = (pick: (corner: typeof here) => Float) => [
          inside.select(pick(here), pick(next)),
          inside.select(pick(next), pick(here)),
        ];
        const [near, far] = ends(({ distance }) => distance);
        const cut = ([start, end]: Float[]) => start.add(end.sub(start).mul(near.div(near.sub(far))));
        const position = ontoPlane(cut(ends(({ position }) => position)), plane.position.getQuad());
        keep({ position, weights: cut(ends(({ weights }) => weights)) });
      });
    });
    side.update((offset) => offset.xor(POLYGON_BYTES));
  });
  return { polygon: buffers.add(side.get()), count: count.get() };
}

export const components = (vector: Float): Float[] => [0, 1, 2, 3].map((lane) => broadcast(vector, lane));
