// A quad that waits to be shaded is two words. The first has its triangle's offset in the pool above its own offset in a
// plane. Its coverage has four bits for each sample: one sample's fit under the offset, more take the second word.

import {
  type Bool,
  ballot,
  forRange,
  type Int,
  int,
  load,
  perLane,
  store,
  type Variable,
  variable,
} from "../../jit/build/mod.ts";
import { VECTOR_BYTES } from "../abi/screen.ts";
import { POOL_BYTES, QUAD_OFFSET_BITS, QUEUED_QUAD_BYTES, TileScratch } from "../abi/tile-scratch.ts";

const SAMPLE_BITS = 4;

export interface QueuedQuad {
  readonly triangle: Int;
  readonly quad: Int;
  /** Bits above those of the last sample mean nothing. */
  readonly coverage: Int;
}

export const placeOf = (triangle: Int, quad: Int): Int => triangle.shl(QUAD_OFFSET_BITS).or(quad);

export function readQuad(address: Int, samples: number): QueuedQuad {
  const word = load.word(address);
  return {
    triangle: word.shr(QUAD_OFFSET_BITS),
    quad: word.and((1 << QUAD_OFFSET_BITS) - (1 << SAMPLE_BITS)),
    coverage: samples === 1 ? word : load.word(address, 4),
  };
}

/** The bits that are set in a vector of two entries if all their samples are covered. */
export function wholeCoverage(samples: number): Int {
  const bits = 2 ** (SAMPLE_BITS * samples) - 1;
  return perLane(samples === 1 ? [bits, 0, bits, 0] : [0, bits, 0, bits]);
}

export function writeQuad(address: Int, place: Int, coverage: Int, samples: number): void {
  store.word(address, samples === 1 ? place.or(coverage) : place);
  if (samples > 1) store.word(address, coverage, 4);
}

/** Always writes the quad, and keeps it only if it covers something: a branch here could not be predicted. */
export function enqueue(end: Variable<Int>, place: Int, samples: readonly Bool[], allowed: Int = int(-1)): void {
  const coverage = samples
    .map((lanes, sample) => ballot(lanes).shl(SAMPLE_BITS * sample))
    .reduce((a, b) => a.or(b))
    .and(allowed);
  writeQuad(end.get(), place, coverage, samples.length);
  end.update((address) => coverage.eq(0).select(address, address.add(QUEUED_QUAD_BYTES)));
}

/** Queues the quads from one offset to another of a row, with all samples covered. It writes a few entries too many. */
export function enqueueRun(end: Variable<Int>, triangle: Int, first: Int, last: Int, samples: number): void {
  const bytes = last
    .sub(first)
    .divUnsigned(VECTOR_BYTES / QUEUED_QUAD_BYTES)
    .add(QUEUED_QUAD_BYTES);
  const places = (from: number) => perLane([from * VECTOR_BYTES, 0, (from + 1) * VECTOR_BYTES, 0]);
  const entries = variable(
    placeOf(triangle, first)
      .and(perLane([-1, 0, -1, 0]))
      .or(wholeCoverage(samples)),
  );
  const start = end.get();
  forRange(0, bytes, 2 * VECTOR_BYTES, (at) => {
    for (const i of [0, 1]) store.quad(start.add(at), entries.get().add(places(2 * i)), i * VECTOR_BYTES);
    entries.update((words) => words.add(perLane([4 * VECTOR_BYTES, 0, 4 * VECTOR_BYTES, 0])));
  });
  end.set(start.add(bytes));
}

/** Whether the queue or the pool must be emptied before four more triangles are rasterized. */
export function isFull(scratch: Int, queueEnd: Int, poolEnd: Int, limit: Int | number): Bool {
  const queued = queueEnd.sub(TileScratch.at(scratch).queue.address());
  return queued.gt(int(limit).mul(QUEUED_QUAD_BYTES)).or(poolEnd.eq(POOL_BYTES));
}
