// Inside a large triangle the queue lists every quad of row after row. Counting through those needs no entry to be
// read and no coverage to be applied, and what depends on the row alone leaves the inner loop.
import {
  all,
  type Bool,
  bool,
  choose,
  forRange,
  type Int,
  int,
  laneCount,
  load,
  QUAD,
  quadIndex,
  variable,
} from "../../jit/build/mod.ts";
import { QUADS_PER_ROW, VECTOR_BYTES } from "../abi/screen.ts";
import { QUEUED_QUAD_BYTES, ROW_BYTES } from "../abi/tile-scratch.ts";
import { readQuad, wholeCoverage } from "../tile/queued-quad.ts";

/** The offset of the first quad of a stretch of the queue, and of the one after its last if none is missing. */
function spanOf(start: Int, end: Int, samples: number): [Int, Int] {
  const { quad } = readQuad(start, samples);
  return [quad, quad.add(end.sub(start).mul(VECTOR_BYTES / QUEUED_QUAD_BYTES))];
}

/** Whether a stretch with the quads of one triangle is whole rows of the tile, with every sample covered. */
export function isWholeRows(start: Int, end: Int, samples: number): Bool {
  const [first, after] = spanOf(start, end, samples);
  // The quads are in rising order, so none is missing if the last is where it should be.
  const isUnbroken = readQuad(end.sub(QUEUED_QUAD_BYTES), samples).quad.eq(after.sub(VECTOR_BYTES));
  const isCovered = () => {
    const common = variable(int(-1));
    forRange(0, end.sub(start), QUADS_PER_ROW * QUEUED_QUAD_BYTES, (row) => {
      const own = start.add(row).add(quadIndex().mul(VECTOR_BYTES));
      for (let at = 0; at < QUADS_PER_ROW * QUEUED_QUAD_BYTES; at += (laneCount() / QUAD) * VECTOR_BYTES)
        common.update((bits) => bits.and(load.quad(own, at)));
    });
    return [all(wholeCoverage(samples).andNot(common.get()).eq(0))];
  };
  const isAligned = first
    .or(after)
    .and(ROW_BYTES - 1)
    .eq(0);
  return choose(isAligned.and(isUnbroken), isCovered, () => [bool(false)])[0];
}

/** Visits such a stretch, with the offset of the row, and each quad's offset in that. */
export function forEachInRows(start: Int, end: Int, samples: number, visit: (row: Int, column: Int) => void): void {
  forRange(...spanOf(start, end, samples), ROW_BYTES, (row) =>
    forRange(0, ROW_BYTES, (laneCount() / QUAD) * VECTOR_BYTES, (column) =>
      visit(row, column.add(quadIndex().mul(VECTOR_BYTES))),
    ),
  );
}
