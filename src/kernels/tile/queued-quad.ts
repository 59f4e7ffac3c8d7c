// A quad that waits to be shaded is two words. The first has its triangle's offset in the pool above its own offset in a
// plane. Its coverage has four bits for each sample: one sample's fit under the offset, more take the second word.

import {
  all,
  any,
  type Bool,
  ballot,
  forRange,
  type Int,
  int,
  laneCount,
  load,
  ofQuad,
  perLane,
  QUAD,
  quadIndex,
  store,
  type Variable,
  variable,
  when,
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

const coverageOf = (samples: readonly Bool[]): Int =>
  samples.map((lanes, sample) => ballot(lanes).shl(SAMPLE_BITS * sample)).reduce((a, b) => a.or(b));

/** Always writes the quad, and keeps it only if it covers something: a branch here could not be predicted. */
function append(end: Variable<Int>, place: Int, coverage: Int, samples: number): void {
  const address = end.get();
  store.word(address, samples === 1 ? place.or(coverage) : place);
  if (samples > 1) store.word(address, coverage, 4);
  end.set(coverage.eq(0).select(address, address.add(QUEUED_QUAD_BYTES)));
}

/** Queues one quad, if it covers something. */
export function enqueue(end: Variable<Int>, place: Int, samples: readonly Bool[], allowed: Int = int(-1)): void {
  append(end, place, coverageOf(samples).and(allowed), samples.length);
}

/** Entries for wholly covered quads in a row, from the one at `place` on: two for each quad of the kernel. */
const wholeEntries = (place: Int, samples: number): Int =>
  place
    .add(quadIndex().mul(2 * VECTOR_BYTES))
    .add(perLane([0, 0, VECTOR_BYTES, 0]))
    .and(perLane([-1, 0, -1, 0]))
    .or(wholeCoverage(samples));

/** Queues those of the kernel's quads that cover something. They lie side by side, from the one at `place` on. */
export function enqueueRow(end: Variable<Int>, place: Int, samples: readonly Bool[]): void {
  const quads = laneCount() / QUAD;
  const whole = () => {
    store.quad(end.get().add(quadIndex().mul(VECTOR_BYTES)), wholeEntries(place, samples.length));
    end.update((address) => address.add(quads * QUEUED_QUAD_BYTES));
  };
  const oneByOne = () => {
    const coverage = coverageOf(samples);
    for (let quad = 0; quad < quads; quad++)
      append(end, place.add(quad * VECTOR_BYTES), ofQuad(coverage, quad), samples.length);
  };
  when(any(samples.reduce((a, b) => a.or(b))), () => when(all(samples.reduce((a, b) => a.and(b))), whole, oneByOne));
}

/** Queues the quads from one offset to another of a row, with all samples covered. It writes a few entries too many. */
export function enqueueRun(end: Variable<Int>, triangle: Int, first: Int, last: Int, samples: number): void {
  const scale = VECTOR_BYTES / QUEUED_QUAD_BYTES;
  const bytes = last.sub(first).divUnsigned(scale).add(QUEUED_QUAD_BYTES);
  const stride = (laneCount() / QUAD) * VECTOR_BYTES;
  const after = (strides: number) => perLane([1, 0, 1, 0].map((isPlace) => isPlace * strides * stride * scale));
  const [start, entries] = [end.get(), variable(wholeEntries(placeOf(triangle, first), samples))];
  forRange(0, bytes, 2 * stride, (at) => {
    const address = start.add(at).add(quadIndex().mul(VECTOR_BYTES));
    store.quad(address, entries.get());
    store.quad(address, entries.get().add(after(1)), stride);
    entries.update((words) => words.add(after(2)));
  });
  end.set(start.add(bytes));
}

/** Whether the queue or the pool must be emptied before four more triangles are rasterized. */
export function isFull(scratch: Int, queueEnd: Int, poolEnd: Int, limit: Int | number): Bool {
  const queued = queueEnd.sub(TileScratch.at(scratch).queue.address());
  return queued.gt(int(limit).mul(QUEUED_QUAD_BYTES)).or(poolEnd.eq(POOL_BYTES));
}
