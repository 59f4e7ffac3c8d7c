import {
  boundedLoop,
  forRange,
  type Int,
  int,
  laneCount,
  load,
  QUAD,
  quadIndex,
  store,
  variable,
} from "../../jit/build/mod.ts";
import { QUEUED_QUAD_BYTES } from "../abi/tile-scratch.ts";
import { placeOf, type QueuedQuad, readQuad, writeQuad } from "../tile/queued-quad.ts";

const SEARCH_STRIDES = [32, 4, 1];

/** Cuts a stretch of the queue into those of one triangle each. */
export function forEachTriangle(
  start: Int,
  end: Int,
  samples: number,
  visit: (triangle: Int, start: Int, end: Int) => void,
): void {
  const next = variable(start);
  boundedLoop(({ exitIf }) => {
    const first = next.get();
    const { triangle } = readQuad(first, samples);
    // A triangle's quads are consecutive.
    for (const stride of SEARCH_STRIDES) {
      boundedLoop((search) => {
        const ahead = next.get().add(stride * QUEUED_QUAD_BYTES);
        search.exitIf(ahead.geUnsigned(end).or(readQuad(ahead, samples).triangle.ne(triangle)));
        next.set(ahead);
      });
    }
    next.update((last) => last.add(QUEUED_QUAD_BYTES));
    visit(triangle, first, next.get());
    exitIf(next.get().eq(end));
  });
}

/**
 * Visits a stretch of the queue, a quad in every four lanes. Spare lanes at the end get the first quad again, with
 * nothing covered. That borrows the entries which follow.
 */
export function forEachQuads(start: Int, end: Int, samples: number, visit: (quads: QueuedQuad) => void): void {
  const quads = laneCount() / QUAD;
  const borrowed = Array.from({ length: ((quads - 1) * QUEUED_QUAD_BYTES) / 4 }, (_, word) => load.word(end, 4 * word));
  const { triangle, quad } = readQuad(start, samples);
  for (let spare = 0; spare < quads - 1; spare++)
    writeQuad(end.add(spare * QUEUED_QUAD_BYTES), placeOf(triangle, quad), int(0), samples);
  forRange(0, end.sub(start), quads * QUEUED_QUAD_BYTES, (offset) => {
    visit(readQuad(start.add(offset).add(quadIndex().mul(QUEUED_QUAD_BYTES)), samples));
  });
  borrowed.forEach((word, i) => store.word(end, word, 4 * i));
}
