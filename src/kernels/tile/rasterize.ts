import {
  type Bool,
  ballot,
  bool,
  boundedLoop,
  defineKernel,
  forRange,
  type Int,
  int,
  type Kernel,
  load,
  prefetch,
  QUAD,
  quadIndex,
  store,
  type Traits,
  type Variable,
  variable,
} from "../../jit/build/mod.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";
import { EntryRecord } from "../abi/bins.ts";
import type { TileAttachment } from "../abi/framebuffer.ts";
import { FragmentStageRecord } from "../abi/graphics.ts";
import { VECTOR_BYTES } from "../abi/screen.ts";
import { PLANE_BYTES, PREFETCH_DISTANCE, QUEUE_LIMITS, TileScratch, TRIANGLE_BYTES } from "../abi/tile-scratch.ts";
import { count } from "../counter.ts";
import { type DepthStencilTests, testSample, valuesOf } from "./depth-stencil.ts";
import { depthPlane, pooledTriangle } from "./pooled-triangle.ts";
import { enqueue, enqueueRow, enqueueRun, isFull, placeOf } from "./queued-quad.ts";
import { fixedSamples } from "./samples.ts";
import { type SetUpState, setUp } from "./set-up.ts";
import { logOf } from "./tally-samples.ts";
import { texelsAt } from "./texels-at.ts";
import { type QuadVisitor, type RunVisitor, type WalkState, walkQuads } from "./walk-quads.ts";

export interface RasterState extends SetUpState, WalkState {
  readonly sampleMask: number;
  /** The tests to run before shading. */
  readonly tests?: DepthStencilTests;
  /** Whether a sample that passes them has passed for good. */
  readonly testsAreFinal: boolean;
  readonly opaque: boolean;
  readonly counting: boolean;
  readonly watching: boolean;
  readonly tallying: boolean;
  /** Counts the fragments that cover each pixel. */
  readonly overdraw?: TileAttachment;
}

/** Whether the quad at an offset in the tile can have fragments at all. */
export type QuadFilter = (scratch: Int, fragmentStage: Int, quad: Int) => Bool;

/**
 * `(scratch, fragmentStage, first, end)`: turns listed triangles into queued quads, and runs the early tests on the way.
 * It stops when the queue is full, and returns how far it got.
 */
export function rasterizeFiltered(state: RasterState, traits: Traits, filter?: QuadFilter): Kernel {
  const looksAtEachQuad = filter !== undefined || state.counting || state.watching;
  return defineKernel(looksAtEachQuad ? QUAD : traits.registerLanes, (scratch, stageAddress, first, end) => {
    const tile = TileScratch.at(scratch);
    const firstValues = FragmentStageRecord.constantAt(stageAddress).values.get();
    const [next, queueEnd, poolEnd] = [first, tile.queueEnd.get(), tile.poolEnd.get()].map(variable);
    const counts = {
      fragmentsCovered: variable(int(0)),
      fragmentsQueued: variable(int(0)),
      samplesPassed: variable(int(0)),
    };

    boundedLoop(({ exitIf }) => {
      const listed = end.sub(next.get()).min(QUAD);
      const [block, queuedBefore] = [poolEnd.get(), queueEnd.get()];
      const entries = tile.listed.address().add(next.get().mul(EntryRecord.bytes));
      if (traits.prefetches) prefetchVertices(entries);
      setUp(state, scratch, firstValues, { entries, count: listed, triangles: tile.pool.address().add(block) });
      forRange(0, listed, 1, (lane) => {
        const inPool = block.add(lane.mul(TRIANGLE_BYTES));
        const triangle = pooledTriangle(scratch, inPool);
        const [depth, tag] = [depthPlane(triangle), triangle.tag.get()];
        const values = valuesOf(triangle, firstValues, state.tests, state.viewportAt);
        const visit: QuadVisitor = ({ first: offset, isRow, x, y, covered: inside }) => {
          const quad = scratch.add(offset).add(isRow ? quadIndex().mul(VECTOR_BYTES) : 0);
          const exists = filter?.(scratch, stageAddress, offset) ?? true;
          const covered = inside.map((lanes, sample) =>
            lanes.and(exists).and(bool(((state.sampleMask >> sample) & 1) === 1)),
          );
          const passed = fixedSamples(state.samples).map((sample, i) => {
            const log = logOf(state, scratch, tag, [x, y], i);
            const subject = { quad, sample, values, tag, covered: covered[i], depth: depth(x, y, sample), log };
            log?.("covered", subject.covered, [subject.depth]);
            return state.tests ? testSample(state.tests, subject) : subject.covered;
          });
          if (state.overdraw) {
            const texels = texelsAt(state.overdraw, quad, 0);
            texels.write([texels.read()[0].sub(covered.reduce((a, b) => a.or(b)).mask)]);
          }
          if (state.opaque) passed.forEach((lanes, sample) => claim(quad, sample, lanes, inPool));
          if (state.shades) (isRow ? enqueueRow : enqueue)(queueEnd, placeOf(inPool, offset), passed);
          const tally = (counter: Variable<Int>, lanes: Bool) =>
            counter.update((sum) => sum.add(ballot(lanes).countOnes()));
          tally(
            counts.fragmentsCovered,
            covered.reduce((a, b) => a.or(b)),
          );
          // What a preliminary test rejects depends on when the queue was last drained, and a query must not.
          tally(
            counts.fragmentsQueued,
            (state.testsAreFinal ? passed : covered).reduce((a, b) => a.or(b)),
          );
          if (state.testsAreFinal) for (const lanes of passed) tally(counts.samplesPassed, lanes);
        };
        const visitRun: RunVisitor = (from, to) => enqueueRun(queueEnd, inPool, from, to, state.samples);
        walkQuads(state, scratch, lane, visit, onlyQueues(state) && !filter ? visitRun : undefined);
      });
      poolEnd.set(
        queueEnd
          .get()
          .eq(queuedBefore)
          .select(block, block.add(QUAD * TRIANGLE_BYTES)),
      );
      next.update((done) => done.add(listed));
      exitIf(
        next
          .get()
          .eq(end)
          .or(isFull(scratch, queueEnd.get(), poolEnd.get(), QUEUE_LIMITS[state.opaque ? "opaque" : "other"])),
      );
    });

    tile.queueEnd.set(queueEnd.get());
    tile.poolEnd.set(poolEnd.get());
    if (state.counting) {
      const fragmentStage = FragmentStageRecord.at(stageAddress);
      for (const name of ["fragmentsCovered", "fragmentsQueued", "samplesPassed"] as const)
        count(fragmentStage[name], counts[name].get());
    }
    return next.get();
  });
}

/** Saves a tenth of a frame of small triangles. Entries past the end of the list are stale, which does no harm. */
function prefetchVertices(entries: Int): void {
  for (let i = 0; i < QUAD; i++) {
    const { vertices } = EntryRecord.at(entries, (PREFETCH_DISTANCE + i) * EntryRecord.bytes);
    for (const corner of [0, 1, 2]) prefetch(vertices.get(corner));
  }
}

/** Whether there is nothing to do with a covered quad but to queue it. */
function onlyQueues({
  shades,
  tests,
  opaque,
  counting,
  watching,
  overdraw,
  samples,
  sampleMask,
}: RasterState): boolean {
  const masksSamples = (~sampleMask & (2 ** samples - 1)) !== 0;
  return shades && !(tests || opaque || counting || watching || overdraw || masksSamples);
}

function claim(quad: Int, sample: number, lanes: Bool, triangle: Int): void {
  const offset = TileScratch.offsets.owners + sample * PLANE_BYTES;
  store.quad(quad, lanes.select(triangle, load.quad(quad, offset)), offset);
}

export const rasterizeKernel = (state: RasterState, _: ScratchLayout, traits: Traits): Kernel =>
  rasterizeFiltered(state, traits);
