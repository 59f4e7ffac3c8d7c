import {
  block,
  boundedLoop,
  call,
  defineKernel,
  floatPerLane,
  forRange,
  type Int,
  int,
  type Kernel,
  load,
  QUAD,
  store,
  type Traits,
  variable,
  when,
} from "../../jit/build/mod.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";
import { EntryRecord, TAG } from "../abi/bins.ts";
import { BatchRecord, ChunkRecord, MAX_CHUNKS, TileTransferRecord } from "../abi/graphics.ts";
import { QUADS_PER_ROW, TILE_BITS, TILE_SIZE } from "../abi/screen.ts";
import { MAX_LISTED, PREFETCH_DISTANCE, TileScratch } from "../abi/tile-scratch.ts";
import { atBlockEnd, followLink, listOf } from "../bin-lists.ts";
import { queueKernels, resetQueue } from "./quad-queue.ts";

const chunkOf = (entry: Int): Int => EntryRecord.at(entry).tag.get().shr(TAG.chunkShift);

/** `(scratch, batch, job)`: takes one tile from its images, through all of its triangles, back to its images. */
export function tileJobKernel(
  { samples, counting }: { samples: number; counting: boolean },
  _: ScratchLayout,
  traits: Traits,
): Kernel {
  const { submit, drain } = queueKernels(samples, counting);
  return defineKernel(QUAD, (scratch, batchAddress, job) => {
    const batch = BatchRecord.constantAt(batchAddress);
    // Jobs count the area's tiles column by column, in one layer after another. Threads side by side would prefetch each other's cache lines.
    const [left, top] = [0, 1].map((axis) => batch.areaMin.get(axis).shr(TILE_BITS));
    const rows = batch.areaEnd.get(1).sub(1).shr(TILE_BITS).add(1).sub(top);
    const columns = batch.areaEnd.get(0).sub(1).shr(TILE_BITS).add(1).sub(left);
    const [across, row] = [job.divUnsigned(rows), job.remUnsigned(rows).add(top)];
    const [layer, column] = [
      across.divUnsigned(columns).add(batch.firstLayer.get()),
      across.remUnsigned(columns).add(left),
    ];
    block(({ exitIf }) => {
      const hasTriangles = takeLists(
        scratch,
        batchAddress,
        row.mul(batch.tileColumns.get()).add(column).add(layer.mul(batch.tilesPerLayer.get())),
      );
      exitIf(hasTriangles.not().and(batch.everyTile.get().eq(0)));
      placeTile(scratch, batchAddress, [column, row]);
      TileScratch.at(scratch).layer.set(layer);
      runTransfers(scratch, batch.before.get());
      when(hasTriangles, () => {
        resetQueue(scratch);
        mergeLists(scratch, batchAddress, (fragmentStage, count) => {
          touchVertices(scratch, traits.prefetches ? count.min(PREFETCH_DISTANCE) : count);
          call(submit, scratch, fragmentStage, count);
        });
        call(drain, scratch);
      });
      runTransfers(scratch, batch.after.get());
    });
  });
}

/** Points a cursor at each thread's list for this tile, and leaves the lists empty for the next batch. */
function takeLists(scratch: Int, batchAddress: Int, number: Int) {
  const [tile, batch] = [TileScratch.at(scratch), BatchRecord.constantAt(batchAddress)];
  const heads = variable(int(0));
  forRange(0, batch.threadCount.get(), 1, (thread) => {
    const list = listOf(batch.threadBins.get().add(thread.mul(batch.threadBinsBytes.get())), number);
    const head = list.head.get();
    tile.cursors.set(head, thread);
    tile.tails.set(list.tail.get(), thread);
    tile.nextChunks.set(head.eq(0).select(int(MAX_CHUNKS), chunkOf(head)), thread);
    heads.update((any) => any.or(head));
    when(head.ne(0), () => {
      list.head.set(0);
      list.tail.set(0);
    });
  });
  return heads.get().ne(0);
}

function placeTile(scratch: Int, batchAddress: Int, places: readonly Int[]): void {
  const [tile, batch] = [TileScratch.at(scratch), BatchRecord.constantAt(batchAddress)];
  tile.batch.set(batchAddress);
  places.forEach((place, axis) => {
    const origin = place.mul(TILE_SIZE);
    tile.origin.set(origin, axis);
    tile.areaMin.set(batch.areaMin.get(axis).sub(origin).max(0), axis);
    tile.areaEnd.set(batch.areaEnd.get(axis).sub(origin).min(TILE_SIZE), axis);
    const [table, inQuad] = axis === 0 ? [tile.columns, [0.5, 1.5, 0.5, 1.5]] : [tile.rows, [0.5, 0.5, 1.5, 1.5]];
    forRange(0, QUADS_PER_ROW, 1, (quad) =>
      table.setQuad(origin.add(quad.shl(1)).toFloat().add(floatPerLane(inQuad)), quad.mul(QUAD)),
    );
  });
}

function runTransfers(scratch: Int, list: Int): void {
  const next = variable(list);
  boundedLoop(({ exitIf }) => {
    const kernel = TileTransferRecord.constantAt(next.get()).kernel.get();
    exitIf(kernel.eq(0));
    call(kernel, scratch, next.get());
    next.update((address) => address.add(TileTransferRecord.bytes));
  });
}

/** Lists the tile's triangles in the order of their chunks, and submits them whenever the fragment stage changes. */
function mergeLists(scratch: Int, batchAddress: Int, submit: (fragmentStage: Int, count: Int) => void): void {
  const [tile, batch] = [TileScratch.at(scratch), BatchRecord.constantAt(batchAddress)];
  const [fragmentStage, listed] = [variable(int(0)), variable(int(0))];
  const flush = () =>
    when(listed.get().ne(0), () => {
      submit(fragmentStage.get(), listed.get());
      listed.set(int(0));
    });

  boundedLoop(({ exitIf }) => {
    const [earliest, holder] = [variable(int(MAX_CHUNKS)), variable(int(0))];
    forRange(0, batch.threadCount.get(), 1, (thread) => {
      const chunk = tile.nextChunks.get(thread);
      holder.update((so) => chunk.lt(earliest.get()).select(thread, so));
      earliest.update((so) => so.min(chunk));
    });
    const [chunk, thread] = [earliest.get(), holder.get()];
    // What comes after a chunk that ran out of bins must wait for the rest of it, and is binned again.
    exitIf(chunk.gt(batch.stalledChunk.get().min(MAX_CHUNKS - 1)));
    const chunkStage = ChunkRecord.constantAt(batch.chunks.get().add(chunk.mul(ChunkRecord.bytes))).fragmentStage.get();
    when(chunkStage.ne(fragmentStage.get()).or(listed.get().eq(MAX_LISTED)), flush);
    fragmentStage.set(chunkStage);

    const [cursor, nextChunk, tail] = [variable(tile.cursors.get(thread)), variable(chunk), tile.tails.get(thread)];
    boundedLoop((copying) => {
      store.quad(tile.listed.address(listed.get().mul(QUAD)), load.quad(cursor.get()));
      listed.update((count) => count.add(1));
      cursor.update((address) => address.add(EntryRecord.bytes));
      nextChunk.set(int(MAX_CHUNKS));
      copying.exitIf(cursor.get().eq(tail));
      when(atBlockEnd(cursor.get()), () => cursor.update(followLink));
      nextChunk.set(chunkOf(cursor.get()));
      copying.exitIf(nextChunk.get().ne(chunk).or(listed.get().eq(MAX_LISTED)));
    });
    tile.cursors.set(cursor.get(), thread);
    tile.nextChunks.set(nextChunk.get(), thread);
  });
  flush();
}

/** For those that are not prefetched: reading vertices in a loop that does nothing else overlaps their cache misses. */
function touchVertices(scratch: Int, count: Int): void {
  const tile = TileScratch.at(scratch);
  const touched = variable(int(0));
  forRange(0, count.mul(EntryRecord.bytes), EntryRecord.bytes, (offset) => {
    const { vertices } = EntryRecord.at(scratch.add(offset), TileScratch.offsets.listed);
    for (const corner of [0, 1, 2]) touched.update((sum) => sum.or(load.word(vertices.get(corner))));
  });
  tile.touched.set(touched.get());
}
