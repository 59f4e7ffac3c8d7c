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
import { BatchRecord, ValuesRecord } from "../abi/graphics.ts";
import { ClipVertexRecord } from "../abi/vertex-layout.ts";
import type { Point } from "../triangle.ts";
import { valuesAddress } from "../triangle.ts";
import { binAcrossTilesKernel, binPieceKernel } from "./bin-triangle.ts";
import { type ChunkContext, chunkContext, clipVertexAddress, cornerLists, tally } from "./chunk-context.ts";
import type { PrimitiveState } from "./classify.ts";
import { classify, facing, unpackTiles } from "./classify.ts";
import { expandKernel } from "./expand.ts";
import { clipStatus } from "./project.ts";
import { isReplayed } from "./stage-output.ts";

/**
 * The last stage of every draw, which it may call many times for a chunk: each call is a round. It culls the round's
 * primitives four at a time, and bins the kept ones, but for those that it had binned before the bins last ran out.
 */
export function sinkKernel(state: PrimitiveState): Kernel {
  return defineKernel(QUAD, (scratch, chunkAddress, _stage, total) => {
    const context = chunkContext(scratch, chunkAddress);
    const { lists, bins, results, job } = context;
    const [round, replayed] = [lists.round.get(), isReplayed(context)];
    const [kept, stalled] = [variable(int(0)), variable(int(0))];
    const stall = (progress: readonly Int[]) => {
      progress.forEach((word, i) => results.progress.set(word, i));
      stalled.set(int(1));
    };
    lists.round.set(round.add(1));
    when(job.stream.get().eq(state.stream), () => {
      tally(context, "primitivesMade", total);
      if (!state.discard) kept.set(cull(context, state, total));
    });
    tally(context, "primitivesKept", kept.get());
    when(replayed.not(), () => {
      when(kept.get().eq(0), () => bins.releaseVertices(job.vertices.get()));
      const skip = job.resumed.get(1).and(round.eq(job.resumed.get(0)).mask);
      if (!state.discard) binKept(context, state, [skip, kept.get()], (binned) => stall([round, binned]));
      // A round that bins nothing can still take from the arena.
      if (state.spare !== undefined)
        when(stalled.get().eq(0).and(bins.isPast("stop")), () => stall([round.add(1), int(0)]));
    });
    return stalled.get();
  });
}

/** The layer of the pass that the primitive with a provoking vertex in this slot goes to. */
function layerOf({ scratch, chunk }: ChunkContext, { layout }: PrimitiveState, slot: Int): Int {
  const { layer } = layout.extrasAt;
  return layer === undefined
    ? chunk.view.get()
    : ClipVertexRecord.at(clipVertexAddress(layout, scratch, slot)).extras.get(layer);
}

/** Bins some of the kept primitives. If the bins run out, it tells how many of them are done. */
function binKept(
  context: ChunkContext,
  state: PrimitiveState,
  [from, to]: readonly Int[],
  stall: (binned: Int) => void,
): void {
  const { scratch, chunkAddress, lists, bins, job } = context;
  const binAcrossTiles = binAcrossTilesKernel();
  const expand = expandKernel(state, binPieceKernel(state.samples, binAcrossTiles));
  const { tileColumns, tilesPerLayer } = BatchRecord.constantAt(job.batch.get());
  const [provoking] = cornerLists(scratch, state.corners);
  forRange(from, to, 1, (number, { exit }) => {
    const entry = lists.kept.address(number.mul(QUAD));
    const tag = EntryRecord.at(entry).tag.get();
    const tiles = lists.keptTiles.get(number);
    const firstTile = layerOf(context, state, provoking.get(tag.and(TAG.primitiveMask))).mul(tilesPerLayer.get());
    const { left, top, isOne } = unpackTiles(tiles);
    const bin = () =>
      when(
        isOne,
        () => bins.append(top.mul(tileColumns.get()).add(left).add(firstTile), load.quad(entry)),
        () => call(binAcrossTiles, scratch, entry, tiles, firstTile),
      );
    when(tag.and(TAG.needsExpanding).eq(0), bin, () => {
      lists.firstTile.set(firstTile);
      call(expand, scratch, chunkAddress, tag.xor(TAG.needsExpanding));
    });
    when(bins.isPast("stop"), () => {
      stall(number.add(1));
      exit();
    });
  });
}

/** Lists the primitives that may be seen, without a branch, and gives their number. */
function cull(context: ChunkContext, state: PrimitiveState, total: Int): Int {
  const { scratch, lists, job, draw } = context;
  const { layerCount } = BatchRecord.constantAt(job.batch.get());
  const kept = variable(int(0));
  const [clipped, outside] = [variable(int(0)), variable(int(0))];
  forRange(0, total, QUAD, (first) => {
    const primitive = first.add(laneInQuad());
    const exists = primitive.lt(total);
    const slots = cornerLists(scratch, state.corners).map((list) => list.getQuad(first).and(exists.mask));
    const [a, b = a, c = a] = slots.map((slot) => job.vertices.get().add(slot.mul(state.layout.screenBytes)));
    const screen = [a, b, c].map((vertex) => loadConstant.four(vertex));
    const { needsClipping, whollyOutside } = clipStatus(screen.map((words) => words[3]));
    const needsExpanding = state.corners.count === 3 && state.polygonMode === "fill" ? needsClipping : bool(true);

    const { clockwise, visible, tiles } = classify(
      screen.map(([x, y]): Point => [x, y]),
      ValuesRecord.constantAt(valuesAddress(draw.values.get(), a, state.layout.viewportAt)),
      state.samples,
    );
    const { backFacing, culled } = facing(state, clockwise);
    const hasLayer =
      state.layout.extrasAt.layer === undefined || layerOf(context, state, slots[0]).ltUnsigned(layerCount.get());
    const keep = needsExpanding.select(whollyOutside.not(), visible.and(culled.not())).and(exists).and(hasLayer);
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
  tally(context, "primitivesClipped", sum(clipped.get()));
  tally(context, "primitivesOutside", sum(outside.get()));
  return kept.get();
}
