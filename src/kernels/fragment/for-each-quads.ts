import {
  boundedLoop,
  forRange,
  type Int,
  laneCount,
  load,
  QUAD,
  quadIndex,
  store,
  swizzle,
  variable,
} from "../../jit/build/mod.ts";
import { VECTOR_BYTES } from "../abi/screen.ts";
import { QUEUED_QUAD_BYTES } from "../abi/tile-scratch.ts";
import { type QueuedQuad, readQuad, wholeCoverage } from "../tile/queued-quad.ts";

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
 * Visits a stretch of the queue, a quad in every four lanes. Spare lanes at the end get the last quad again: as it is
 * with `repeatsLast`, and otherwise with nothing covered. That borrows the entries which follow.
 */
export function forEachQuads(
  start: Int,
  end: Int,
  { samples, repeatsLast }: { samples: number; repeatsLast: boolean },
  visit: (quads: QueuedQuad) => void,
): void {
  const spares = end.add(quadIndex().mul(VECTOR_BYTES));
  const borrowed = load.quad(spares);
  const last = swizzle(load.quad(end.sub(QUEUED_QUAD_BYTES)), [0, 1, 0, 1]);
  store.quad(spares, repeatsLast ? last : last.andNot(wholeCoverage(samples)));
  forRange(0, end.sub(start), (laneCount() / QUAD) * QUEUED_QUAD_BYTES, (offset) => {
    visit(readQuad(start.add(offset).add(quadIndex().mul(QUEUED_QUAD_BYTES)), samples));
  });
  store.quad(spares, borrowed);
}
