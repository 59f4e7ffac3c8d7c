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
import { FragmentStageRecord } from "../abi/graphics.ts";
import { QUADS_PER_ROW, QUADS_PER_TILE } from "../abi/screen.ts";
import { MAX_RUNS, PLANE_BYTES, QUEUE_LIMITS, QUEUED_QUAD_BYTES, RunRecord, TileScratch } from "../abi/tile-scratch.ts";
import { count } from "../counter.ts";
import { enqueue, isFull, placeOf, readQuad } from "./queued-quad.ts";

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
      const [start, seeThrough] = [
        run.start.get(),
        FragmentStageRecord.constantAt(run.fragmentStage.get()).opaque.get().eq(0),
      ];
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

/** Notes whose turn it is, and charges the time that `work` takes to that fragmentStage. */
function onBehalfOf(fragmentStage: Int, scratch: Int, counting: boolean, work: () => void): void {
  TileScratch.at(scratch).fragmentStage.set(fragmentStage);
  const started = counting ? clock() : int(0);
  work();
  if (counting) count(FragmentStageRecord.at(fragmentStage).microseconds, clock().sub(started));
}

export interface QueueKernels {
  /** `(scratch, fragmentStage, count)`: rasterizes the listed triangles, and shades what must not wait. */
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
      const [fragmentStage, start, end] = [run.fragmentStage.get(), run.start.get(), run.end.get()];
      when(start.ne(end), () =>
        onBehalfOf(fragmentStage, scratch, counting, () =>
          call(FragmentStageRecord.constantAt(fragmentStage).shadeQuads.get(), scratch, fragmentStage, start, end),
        ),
      );
    });
    resetQueue(scratch);
  });

  const submit = defineKernel(QUAD, (scratch, stageAddress, listed) => {
    const tile = TileScratch.at(scratch);
    const fragmentStage = FragmentStageRecord.constantAt(stageAddress);
    const lastRun = () => runAt(scratch, tile.runCount.get().sub(1));
    const continuesRun = () => tile.runCount.get().ne(0).and(lastRun().fragmentStage.get().eq(stageAddress));
    const overflows = (limit: Int | number) => isFull(scratch, tile.queueEnd.get(), tile.poolEnd.get(), limit);
    const done = variable(int(0));
    boundedLoop(({ exitIf }) => {
      when(continuesRun().not(), () => {
        when(tile.runCount.get().ne(0), () => {
          // Late tests have yet to write the depth that the next fragment stage is to be tested against.
          const mustFinish = FragmentStageRecord.at(lastRun().fragmentStage.get())
            .testsLate.get()
            .ne(0)
            .or(tile.runCount.get().eq(MAX_RUNS));
          when(mustFinish, () => call(drain, scratch));
        });
        tile.runCount.set(tile.runCount.get().add(1));
        tile.hasOpaque.set(tile.hasOpaque.get().or(fragmentStage.opaque.get()));
        lastRun().fragmentStage.set(stageAddress);
        lastRun().start.set(tile.queueEnd.get());
      });
      onBehalfOf(stageAddress, scratch, counting, () =>
        done.set(call(fragmentStage.rasterize.get(), scratch, stageAddress, done.get(), listed)),
      );
      lastRun().end.set(tile.queueEnd.get());

      const isOpaque = fragmentStage.opaque.get().ne(0);
      when(overflows(isOpaque.select(int(QUEUE_LIMITS.opaque), int(QUEUE_LIMITS.other))), () => {
        when(isOpaque, () => call(dropHidden, scratch));
        when(isOpaque.not().or(overflows(QUEUE_LIMITS.opaque / 2)), () => call(drain, scratch));
      });
      exitIf(done.get().eq(listed));
    });
  });
  return { submit, drain };
}
