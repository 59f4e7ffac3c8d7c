// Quads wait in a queue between rasterizing and shading. That fills the lanes with quads of different triangles, and
// lets an opaque quad be dropped unshaded if a later one has covered it.

import {
  boundedLoop,
  call,
  clock,
  defineKernel,
  forRange,
  type Int,
  int,
  type Kernel,
  load,
  QUAD,
  variable,
  when,
} from "../../jit/build/mod.ts";
import { count } from "../counter.ts";
import { SurfaceRecord } from "../records.ts";
import { QUADS_PER_ROW, QUADS_PER_TILE } from "../screen.ts";
import { enqueue, isFull, placeOf, readQuad } from "./queued-quad.ts";
import { MAX_RUNS, PLANE_BYTES, QUEUE_LIMITS, QUEUED_QUAD_BYTES, RunRecord, TileScratch } from "./tile-scratch.ts";

const runAt = (scratch: Int, number: Int) =>
  RunRecord.at(scratch.add(number.mul(RunRecord.bytes)), TileScratch.offsets.runs);

export function resetQueue(scratch: Int): void {
  const tile = TileScratch.at(scratch);
  tile.queueEnd.set(tile.queue.address());
  for (const field of [tile.poolEnd, tile.runCount, tile.hasOpaque]) field.set(0);
}

/** `(scratch)`: takes from opaque quads the samples that they no longer own, and closes the gaps. */
function dropHiddenKernel(samples: number): Kernel {
  return defineKernel(QUAD, (scratch) => {
    const tile = TileScratch.at(scratch);
    const end = variable(tile.queue.address());
    forRange(0, tile.runCount.get(), 1, (number) => {
      const run = runAt(scratch, number);
      const [start, seeThrough] = [run.start.get(), SurfaceRecord.constantAt(run.surface.get()).opaque.get().eq(0)];
      run.start.set(end.get());
      forRange(0, run.end.get().sub(start), QUEUED_QUAD_BYTES, (offset) => {
        const { triangle, quad, coverage } = readQuad(start.add(offset), samples);
        const owner = (sample: number) =>
          load.quad(scratch.add(quad), TileScratch.offsets.owners + sample * PLANE_BYTES);
        enqueue(
          end,
          placeOf(triangle, quad),
          Array.from({ length: samples }, (_, sample) => owner(sample).eq(triangle).or(seeThrough)),
          coverage,
        );
      });
      run.end.set(end.get());
    });
    tile.queueEnd.set(end.get());
  });
}

/** Notes whose turn it is, and charges the time that `work` takes to that surface. */
function onBehalfOf(surface: Int, scratch: Int, counting: boolean, work: () => void): void {
  TileScratch.at(scratch).surface.set(surface);
  const started = counting ? clock() : int(0);
  work();
  if (counting) count(SurfaceRecord.at(surface).microseconds, clock().sub(started));
}

export interface QueueKernels {
  /** `(scratch, surface, count)`: rasterizes the listed triangles, and shades what must not wait. */
  readonly submit: Kernel;
  /** `(scratch)`: shades all that is still visible. */
  readonly drain: Kernel;
}

export function queueKernels(samples: number, counting: boolean): QueueKernels {
  const dropHidden = dropHiddenKernel(samples);
  const drain = defineKernel(QUAD, (scratch) => {
    const tile = TileScratch.at(scratch);
    // Quads that would fill the tile only about once can hide few of each other.
    const overlaps = isFull(scratch, tile.queueEnd.get(), int(0), QUADS_PER_TILE + 4 * QUADS_PER_ROW);
    when(tile.hasOpaque.get().ne(0).and(overlaps), () => call(dropHidden, scratch));
    forRange(0, tile.runCount.get(), 1, (number) => {
      const run = runAt(scratch, number);
      const [surface, start, end] = [run.surface.get(), run.start.get(), run.end.get()];
      when(start.ne(end), () =>
        onBehalfOf(surface, scratch, counting, () =>
          call(SurfaceRecord.constantAt(surface).shadeQuads.get(), scratch, surface, start, end),
        ),
      );
    });
    resetQueue(scratch);
  });

  const submit = defineKernel(QUAD, (scratch, surfaceAddress, listed) => {
    const tile = TileScratch.at(scratch);
    const surface = SurfaceRecord.constantAt(surfaceAddress);
    const lastRun = () => runAt(scratch, tile.runCount.get().sub(1));
    const continuesRun = () => tile.runCount.get().ne(0).and(lastRun().surface.get().eq(surfaceAddress));
    const overflows = (limit: Int | number) => isFull(scratch, tile.queueEnd.get(), tile.poolEnd.get(), limit);
    const done = variable(int(0));
    boundedLoop(({ exitIf }) => {
      when(continuesRun().not(), () => {
        when(tile.runCount.get().ne(0), () => {
          // Late tests have yet to write the depth that the next surface is to be tested against.
          const mustFinish = SurfaceRecord.at(lastRun().surface.get())
            .testsLate.get()
            .ne(0)
            .or(tile.runCount.get().eq(MAX_RUNS));
          when(mustFinish, () => call(drain, scratch));
        });
        tile.runCount.set(tile.runCount.get().add(1));
        tile.hasOpaque.set(tile.hasOpaque.get().or(surface.opaque.get()));
        lastRun().surface.set(surfaceAddress);
        lastRun().start.set(tile.queueEnd.get());
      });
      onBehalfOf(surfaceAddress, scratch, counting, () =>
        done.set(call(surface.rasterize.get(), scratch, surfaceAddress, done.get(), listed)),
      );
      lastRun().end.set(tile.queueEnd.get());

      const isOpaque = surface.opaque.get().ne(0);
      when(overflows(isOpaque.select(int(QUEUE_LIMITS.opaque), int(QUEUE_LIMITS.other))), () => {
        when(isOpaque, () => call(dropHidden, scratch));
        when(isOpaque.not().or(overflows(QUEUE_LIMITS.opaque / 2)), () => call(drain, scratch));
      });
      exitIf(done.get().eq(listed));
    });
  });
  return { submit, drain };
}
