// The fixed-function tessellator, as "Tessellation" in the specification has it. Which triangles join the vertices is
// left open there; these are Direct3D 11's.

import { defineKernel, type Float, forRange, type Int, int, type Kernel, when } from "../../../jit/build/mod.ts";
import { QUAD } from "../../../jit/ir/constants.ts";
import type { CornerLists, WordRecords } from "../../../kernels/abi/stage-input.ts";
import { cornerLists } from "../../../kernels/geometry/chunk-context.ts";
import { recordAt } from "../../../kernels/geometry/word-records.ts";
import type { Domain, Spacing, Subdivision } from "../modes.ts";
import type { Division } from "./divide-edge.ts";
import { divideEdge, fixLevel, ONE, segmentOrder, times, withInside } from "./divide-edge.ts";
import type { Row } from "./patch-writer.ts";
import { PatchWriter } from "./patch-writer.ts";
import { INNER_LEVELS, OUTER_LEVELS, RoundScratch } from "./records.ts";

/** The corners of each domain, clockwise. Outer level `i` is of the edge from corner `i` to the next. */
const CORNERS = {
  triangles: [
    [0, 1],
    [0, 0],
    [1, 0],
  ],
  quads: [
    [0, 1],
    [0, 0],
    [1, 0],
    [1, 1],
  ],
};

/** How many outer and inner levels count. */
const LEVEL_COUNTS: Readonly<Record<Domain, readonly [number, number]>> = {
  triangles: [3, 1],
  quads: [4, 2],
  isolines: [2, 0],
};

export interface TessellatorState {
  readonly subdivision: Subdivision;
  readonly patches: WordRecords;
  readonly corners: CornerLists;
  /** The offset of the `RoundScratch`. */
  readonly round: number;
}

/** `(scratch, patch)`: adds a patch to the round, unless an outer level that is not above 0 discards it. */
export function tessellateKernel({ subdivision, patches, corners, round }: TessellatorState): Kernel {
  const { domain, spacing } = subdivision;
  return defineKernel(QUAD, (scratch, patch) => {
    const { read } = recordAt(scratch, patches, patch, "shared");
    const [outer, inner] = [OUTER_LEVELS, INNER_LEVELS].map((words, kind) =>
      words.slice(0, LEVEL_COUNTS[domain][kind]).map((word) => read(word).asFloat),
    );
    const fix = (level: Float) => fixLevel(level, spacing);
    when(
      outer.map((level) => level.gt(0)).reduce((a, b) => a.and(b)),
      () => {
        const out = new PatchWriter(RoundScratch.at(scratch, round), cornerLists(scratch, corners), subdivision);
        if (domain === "isolines")
          isolines(out, divideEdge(fixLevel(outer[0], "equal"), "equal"), divideEdge(fix(outer[1]), spacing));
        else area(out, domain, spacing, outer.map(fix), inner.map(fix));
        out.finish();
      },
    );
  });
}

function isolines(out: PatchWriter, lines: Division, along: Division): void {
  forRange(0, lines.segments, 1, (line) => {
    const first = out.vertices(along.segments.add(1), (point) => [along.at(point), lines.at(line)]);
    out.primitives(along.segments, (segment) => [first.add(segment), first.add(segment).add(1)]);
  });
}

/** The sides of a ring whose vertices have consecutive slots. The last side ends where the first begins. */
function ringOf(first: Int, sides: readonly Int[]): Row[] {
  let next = first;
  return sides.map((segments, i) => {
    const start = next;
    next = start.add(segments);
    const closes = i === sides.length - 1;
    return {
      segments,
      slot: (point) => (closes ? point.eq(segments).select(first, start.add(point)) : start.add(point)),
    };
  });
}

/** The inside of a triangle or a quad: its outermost ring, and the division that each side is a part of. */
type Inside = readonly { readonly row: Row; readonly division: Division }[];

function area(
  out: PatchWriter,
  domain: "triangles" | "quads",
  spacing: Spacing,
  outer: readonly Int[],
  inner: readonly Int[],
): void {
  const corners = CORNERS[domain];
  const edges = outer.map((level) => divideEdge(level, spacing));
  const first = out.next;
  edges.forEach(({ segments, at }, i) => {
    const [from, to] = [corners[i], corners[(i + 1) % corners.length]];
    out.vertices(segments, (point) =>
      [0, 1].map((axis) =>
        at(point)
          .mul(to[axis] - from[axis])
          .add(from[axis] * ONE),
      ),
    );
  });
  const undivided = () => {
    const triangles =
      domain === "quads"
        ? [
            [1, 2, 0],
            [2, 3, 0],
          ]
        : [[0, 1, 2]];
    for (const triangle of triangles) out.primitives(1, () => triangle.map((corner) => first.add(corner)));
  };
  const divided = () => {
    const [u, v] = inner.map((level) => divideEdge(withInside(level, spacing), spacing));
    const inside = domain === "quads" ? grid(out, u, v) : rings(out, u);
    ringOf(
      first,
      edges.map(({ segments }) => segments),
    ).forEach((row, i) => {
      const isBefore = segmentOrder(inside[i].division, edges[i]);
      // The inner side lacks the first and the last segment of its division.
      out.stitch(row, inside[i].row, (ofInner, ofOuter) => isBefore(ofInner.add(1), ofOuter));
    });
  };
  when([...outer, ...inner].reduce((a, b) => a.max(b)).eq(ONE), undivided, divided);
}

/** The inside of a quad. The diagonal of each cell points towards the centre. */
function grid(out: PatchWriter, u: Division, v: Division): Inside {
  const [across, down] = [u.segments.sub(2), v.segments.sub(2)];
  const [first, pitch] = [out.next, across.add(1)];
  forRange(1, v.segments, 1, (row) => out.vertices(pitch, (column) => [u.at(column.add(1)), v.at(row)]));
  forRange(0, down, 1, (row) => {
    const cell = (column: Int) => {
      const [x, y] = [column.shl(1).add(1).sub(across), row.shl(1).add(1).sub(down)];
      const topLeft = first.add(row.mul(pitch)).add(column);
      return { topLeft, bottomLeft: topLeft.add(pitch), falls: y.ne(0).and(x.mul(y).ge(0)).mask.and(1) };
    };
    out.primitives(across, (column) => {
      const { topLeft, bottomLeft, falls } = cell(column);
      return [topLeft, topLeft.add(1), bottomLeft.add(falls)];
    });
    out.primitives(across, (column) => {
      const { topLeft, bottomLeft, falls } = cell(column);
      return [topLeft.add(1).sub(falls), bottomLeft.add(1), bottomLeft];
    });
  });
  const side = (division: Division, start: Int, step: Int) => ({
    division,
    row: { segments: division.segments.sub(2), slot: (point: Int) => start.add(point.mul(step)) },
  });
  const lastRow = first.add(down.mul(pitch));
  return [
    side(v, lastRow, pitch.neg()),
    side(u, first, int(1)),
    side(v, first.add(across), pitch),
    side(u, lastRow.add(across), int(-1)),
  ];
}

/** The inside of a triangle: rings, each with two segments fewer to a side, round a triangle or a point. */
function rings(out: PatchWriter, division: Division): Inside {
  const { segments, at } = division;
  const first = out.next;
  const ring = (start: Int, side: Int) => ringOf(start, [side, side, side]);
  forRange(1, segments.add(1).shr(1), 1, (depth) => {
    const side = segments.sub(depth.shl(1));
    // A side lies this far from its edge, which takes half as much from each of the other two coordinates.
    const inset = times(at(depth), Math.floor((2 * ONE) / 3));
    const rising = (point: Int) => at(depth.add(point)).sub(inset.add(1).shr(1));
    const falling = (point: Int) => rising(side.sub(point));
    const start = out.vertices(side, (point) => [inset, falling(point)]);
    out.vertices(side, (point) => [rising(point), inset]);
    out.vertices(side, (point) => [falling(point), int(ONE).sub(inset).sub(falling(point))]);
    when(
      side.eq(1),
      () => out.primitives(1, () => [start, start.add(1), start.add(2)]),
      () => {
        // The diagonals lean towards the middle of the side.
        const within = side.sub(2);
        const isInnerNext = (i: Int, o: Int) => i.lt(within).and(o.gt(i.sub(i.shl(1).ge(within).mask)));
        const next = ring(out.next, within);
        ring(start, side).forEach((row, i) => out.stitch(row, next[i], isInnerNext));
      },
    );
  });
  when(segments.and(1).eq(0), () => out.vertices(1, () => [Math.floor(ONE / 3), Math.floor(ONE / 3)]));
  return ring(first, segments.sub(2)).map((row) => ({ row, division }));
}
