import {
  type Bool,
  ballot,
  bool,
  boundedLoop,
  type Float,
  float,
  forRange,
  type Int,
  int,
  laneCount,
  load,
  perLane,
  QUAD,
  quadIndex,
  reduceQuad,
  variable,
  when,
} from "../../jit/build/mod.ts";
import { VECTOR_BYTES } from "../abi/screen.ts";
import { ROW_BYTES, TileScratch } from "../abi/tile-scratch.ts";

/** From this width on, it pays to work out where each row starts and ends. */
const WIDE = 24;

export interface WalkState {
  readonly samples: number;
  /** Whether the scissor can cut through a quad. */
  readonly oddScissor: boolean;
}

/** One quad at an offset in the tile; or with `isRow`, each of the kernel's quads has the next from there on. */
export interface Visited {
  readonly first: Int;
  readonly isRow: boolean;
  readonly x: Float;
  readonly y: Float;
  readonly covered: readonly Bool[];
}

export type QuadVisitor = (quads: Visited) => void;

/** Takes a run of wholly covered quads at once: the offsets of the first and of the last. */
export type RunVisitor = (first: Int, last: Int) => void;

/**
 * Visits the quads that one of the four set-up triangles may cover, with the coverage of each sample. With `visitRun`,
 * a triangle that covers all of its bounds goes there instead, row by row.
 */
export function walkQuads(state: WalkState, scratch: Int, lane: Int, visit: QuadVisitor, visitRun?: RunVisitor): void {
  const tile = TileScratch.at(scratch.add(lane.shl(2)));
  const [left, top] = [tile.boundsMin.get(0), tile.boundsMin.get(4)];
  const [right, bottom] = [tile.boundsMax.get(0), tile.boundsMax.get(4)];
  const columnOffset = (x: Int) => x.shr(1).mul(VECTOR_BYTES);
  const edges = [0, 1, 2].map((edge) => {
    const [perX, perY] = [tile.edgePerX.get(4 * edge), tile.edgePerY.get(4 * edge)];
    const starts = Array.from({ length: state.samples }, (_, sample) => tile.edgeStart.get(4 * (3 * sample + edge)));
    const inQuad = perX
      .and(perLane([0, -1, 0, -1]))
      .add(perY.and(perLane([0, 0, -1, -1])))
      .add(starts[0]);
    return { perX, perY, inQuad, toSample: starts.map((start, sample) => (sample ? start.sub(starts[0]) : int(0))) };
  });
  const inScissor = (centre: Float, axis: number, min: Int, max: Int) => {
    const pixel = centre.sub(TileScratch.constantAt(scratch).origin.get(axis).toFloat());
    return state.oddScissor ? pixel.gt(min.toFloat()).and(pixel.lt(max.add(1).toFloat())) : bool(true);
  };

  /** `span` narrows a row, given as pixels from the first quad, to a first and a last pixel. */
  const walk = (quads: number, testsEdges: boolean, span?: (y: Int) => readonly [Int, Int]) => {
    const own = quads > 1 ? quadIndex() : int(0);
    const row = variable(top.and(~1));
    const rowValues = edges.map(({ inQuad, perX }) => variable(inQuad.add(perX.mul(own.shl(1)))));
    boundedLoop((rows) => {
      const y = row.get();
      const centreY = load.quad(scratch.add(columnOffset(y)), TileScratch.offsets.rows).asFloat;
      const [first, last] = span ? span(y.sub(top.and(~1))) : [int(0), right.sub(left.and(~1))];
      const [firstColumn, lastColumn] = [first, last].map((x) => columnOffset(left.and(~1).add(x)));
      // Several quads start on a multiple of their number, so that their loads and stores keep to one cache line.
      const start = quads > 1 ? firstColumn.and(-quads * VECTOR_BYTES) : firstColumn;
      const startX = quads > 1 ? start.divUnsigned(VECTOR_BYTES / 2).sub(left.and(~1)) : first.and(~1);
      const values = edges.map(({ perX }, i) => variable(rowValues[i].get().add(perX.mul(startX))));
      const column = variable(start);
      const ownColumn = () => column.get().add(own.mul(VECTOR_BYTES));
      const centresX = variable(load.quad(scratch.add(ownColumn()), TileScratch.offsets.columns).asFloat);
      when(span ? first.le(last) : bool(true), () =>
        boundedLoop((columns) => {
          const centreX = centresX.get();
          const isInSpan = quads === 1 || ownColumn().sub(firstColumn).gtUnsigned(lastColumn.sub(firstColumn)).not();
          const visible = inScissor(centreX, 0, left, right)
            .and(inScissor(centreY, 1, top, bottom))
            .and(isInSpan);
          const covered = edges[0].toSample.map((_, sample) => {
            const signs = edges
              .map(({ toSample }, i) => values[i].get().add(toSample[sample]))
              .reduce((a, b) => a.or(b));
            return testsEdges ? visible.and(signs.ge(0)) : visible;
          });
          visit({ first: column.get().add(y.mul(ROW_BYTES / 2)), isRow: quads > 1, x: centreX, y: centreY, covered });
          for (const [i, { perX }] of edges.entries()) values[i].update((value) => value.add(perX.mul(2 * quads)));
          column.update((offset) => offset.add(quads * VECTOR_BYTES));
          centresX.set(centreX.add(2 * quads));
          columns.exitIf(column.get().gt(lastColumn));
        }),
      );
      for (const [i, { perY }] of edges.entries()) rowValues[i].update((value) => value.add(perY.shl(1)));
      row.set(y.add(2));
      rows.exitIf(row.get().gt(bottom));
    });
  };

  const quads = laneCount() / QUAD;
  const walkInside = () => {
    if (!visitRun || state.oddScissor) return walk(quads, false);
    forRange(top.and(~1), bottom.add(1), 2, (y) => {
      const row = y.mul(ROW_BYTES / 2);
      visitRun(row.add(columnOffset(left)), row.add(columnOffset(right)));
    });
  };

  const [width, height] = [right.sub(left.and(~1)), bottom.sub(top.and(~1))];
  when(
    width.lt(WIDE),
    () => walk(1, true),
    () => {
      const outline = outlineOf(scratch.add(lane.shl(2)), state.samples);
      when(outline.contains(width.or(1), height.or(1)), walkInside, () =>
        walk(quads, true, (y) => outline.span(y, width)),
      );
    },
  );
}

/** The triangle in floats, with an edge in each lane, and a margin for their error and for the samples' spread. */
function outlineOf(triangle: Int, samples: number) {
  const tile = TileScratch.at(triangle.add(perLane([0, 1, 2, 2].map((edge) => edge * VECTOR_BYTES))));
  const [a, b, c] = [tile.edgePerX, tile.edgePerY, tile.edgeStart].map((field) => field.get().toFloat());
  const margin = a
    .abs()
    .add(b.abs())
    .mul(samples > 1 ? 1 : 2 ** -10);
  const scale = float(-1).div(a);
  const reach = c.add(margin).add(b.max(0));
  return {
    contains: (width: Int, height: Int): Bool =>
      ballot(c.sub(margin).add(a.min(0).mul(width.toFloat())).add(b.min(0).mul(height.toFloat())).lt(0)).eq(0),
    /** For the pair of rows at `y`. */
    span(y: Int, width: Int): readonly [Int, Int] {
      const crossing = reach.add(b.mul(y.toFloat())).mul(scale);
      const end = width.toFloat();
      const first = reduceQuad(a.gt(0).select(crossing.clamp(0, end.add(1)), float(0)), (p, q) => p.max(q));
      const last = reduceQuad(a.lt(0).select(crossing.clamp(-1, end), end), (p, q) => p.min(q));
      return [first.ceil().roundToInt(), last.floor().roundToInt()];
    },
  };
}
