import { capture } from "../../extensions/transform-feedback/capture.ts";
import {
  ballot,
  bool,
  broadcast,
  call,
  defineKernel,
  forRange,
  type Int,
  int,
  type Kernel,
  laneInQuad,
  load,
  loadConstant,
  QUAD,
  reduceQuad,
  store,
  transpose,
  variable,
  when,
} from "../../jit/build/mod.ts";
import { EntryRecord, TAG } from "../abi/bins.ts";
import { BatchRecord } from "../abi/graphics.ts";
import type { Point } from "../triangle.ts";
import { binAcrossTilesKernel, binPieceKernel } from "./bin-triangle.ts";
import { type ChunkContext, chunkContext } from "./chunk-context.ts";
import type { PrimitiveState } from "./classify.ts";
import { classify, facing, unpackTiles } from "./classify.ts";
import { expandKernel } from "./expand.ts";
import { clipStatus } from "./project.ts";

/**
 * `(scratch, chunk, skip)`: culls a chunk's primitives four at a time, then bins the kept ones from number `skip` on.
 * Returns 1 if the bins ran out first.
 */
export function binPrimitivesKernel(state: PrimitiveState): Kernel {
  return defineKernel(QUAD, (scratch, chunkAddress, skip) => {
    const context = chunkContext(scratch, chunkAddress);
    const total = context.chunk.primitiveCount.get().mul(context.chunk.instanceCount.get());
    if (state.captures.length > 0) capture(context, state, total);
    if (state.discard) return int(0);

    const { lists, bins, results, job } = context;
    const binAcrossTiles = binAcrossTilesKernel();
    const expand = expandKernel(state, binPieceKernel(state.samples, binAcrossTiles));
    const columns = BatchRecord.constantAt(job.batch.get()).tileColumns.get();
    const kept = cull(context, state, total);
    results.primitivesKept.set(kept);
    const stalled = variable(int(0));
    forRange(skip, kept, 1, (number, { exit }) => {
      const entry = lists.kept.address(number.mul(QUAD));
      const tag = EntryRecord.at(entry).tag.get();
      const tiles = lists.keptTiles.get(number);
      const { left, top, isOne } = unpackTiles(tiles);
      const bin = () =>
        when(
          isOne,
          () => bins.append(top.mul(columns).add(left), load.quad(entry)),
          () => call(binAcrossTiles, scratch, entry, tiles),
        );
      when(tag.and(TAG.needsExpanding).eq(0), bin, () =>
        call(expand, scratch, chunkAddress, tag.xor(TAG.needsExpanding)),
      );
      when(bins.isPast("stop"), () => {
        results.progress.set(number.add(1));
        stalled.set(int(1));
        exit();
      });
    });
    return stalled.get();
  });
}

/** Lists the primitives that may be seen, without a branch, and gives their number. */
function cull({ lists, corners, job, values, results }: ChunkContext, state: PrimitiveState, total: Int): Int {
  const kept = variable(int(0));
  const [clipped, outside] = [variable(int(0)), variable(int(0))];
  forRange(0, total, QUAD, (first) => {
    const primitive = first.add(laneInQuad());
    const exists = primitive.lt(total);
    const slots = corners.slice(0, state.corners).map((list) => list.getQuad(first).and(exists.mask));
    const [a, b = a, c = a] = slots.map((slot) => job.vertices.get().add(slot.mul(state.layout.screenBytes)));
    const screen = [a, b, c].map((vertex) => loadConstant.four(vertex));
    const { needsClipping, whollyOutside } = clipStatus(screen.map((words) => words[3]));
    const needsExpanding = state.corners === 3 && state.polygonMode === "fill" ? needsClipping : bool(true);

    const { clockwise, visible, tiles } = classify(
      screen.map(([x, y]): Point => [x, y]),
      values,
      state.samples,
    );
    const { backFacing, culled } = facing(state, clockwise);
    const keep = needsExpanding.select(whollyOutside.not(), visible.and(culled.not())).and(exists);
    const flags = needsExpanding.select(int(TAG.needsExpanding), backFacing.mask.and(TAG.backFacing));
    const entries = transpose([
      a,
      clockwise.select(b, c),
      clockwise.select(c, b),
      job.chunkTag.get().or(flags).or(primitive),
    ]);
    const keepBits = ballot(keep);
    entries.forEach((entry, lane) => {
      store.quad(lists.kept.address(kept.get().mul(QUAD)), entry);
      lists.keptTiles.set(broadcast(tiles, lane), kept.get());
      kept.update((count) => count.add(keepBits.shr(lane).and(1)));
    });
    clipped.update((counts) => counts.sub(keep.and(needsClipping).mask));
    outside.update((counts) => counts.sub(whollyOutside.and(exists).mask));
  });
  const sum = (counts: Int) => reduceQuad(counts, (a, b) => a.add(b));
  results.primitivesClipped.set(sum(clipped.get()));
  results.primitivesOutside.set(sum(outside.get()));
  return kept.get();
}
