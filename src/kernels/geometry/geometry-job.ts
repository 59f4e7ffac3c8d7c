import {
  atomicOnce,
  call,
  clock,
  defineKernel,
  forRange,
  type Int,
  int,
  type Kernel,
  loadConstant,
  QUAD,
  variable,
  when,
} from "../../jit/build/mod.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";
import { TAG } from "../abi/bins.ts";
import { GeometryScratch } from "../abi/geometry-scratch.ts";
import { BatchRecord, CHUNK_COUNTS, ChunkRecord, DrawRecord, StageRecord } from "../abi/graphics.ts";
import { BinWriter } from "../bin-lists.ts";

/** `(scratch, batch, job, thread)`: takes a job's chunks from indices to bins, until the bins run out. */
export function geometryJobKernel(_: undefined, memory: ScratchLayout): Kernel {
  memory.reserve(GeometryScratch.bytes);
  return defineKernel(QUAD, (scratch, batchAddress, job, thread) => {
    const batch = BatchRecord.constantAt(batchAddress);
    const lists = GeometryScratch.at(scratch);
    const threadBins = batch.threadBins.get().add(thread.mul(batch.threadBinsBytes.get()));
    const bins = new BinWriter(batchAddress, threadBins);
    lists.batch.set(batchAddress);
    lists.bins.set(threadBins);

    const bounds = batch.jobs.get().add(job.shl(2));
    forRange(loadConstant.word(bounds), loadConstant.word(bounds, 4), 1, (number, { exit }) => {
      const address = batch.chunks.get().add(number.mul(ChunkRecord.bytes));
      const chunk = ChunkRecord.at(address);
      const isResumed = address.eq(batch.resumedChunk.get()).mask;
      const stall = () => {
        atomicOnce("min", BatchRecord.at(batchAddress).stalledChunk.address(), number);
        exit();
      };
      for (const i of [0, 1])
        for (const field of [chunk.progress, lists.resumed]) field.set(batch.resumedProgress.get(i).and(isResumed), i);
      when(bins.isPast("start"), stall);

      const started = variable(int(0));
      when(batch.counting.get().ne(0), () => started.set(clock()));
      lists.chunkTag.set(number.shl(TAG.chunkShift));
      const stalled = runChunk(scratch, address);
      chunk.microseconds.set(0);
      when(batch.counting.get().ne(0), () => chunk.microseconds.set(clock().sub(started.get())));
      when(stalled.ne(0), stall);
    });
  });
}

/** A chunk that is run again starts from the top and counts anew. The sink passes over what it has binned. */
function runChunk(scratch: Int, address: Int): Int {
  const lists = GeometryScratch.at(scratch);
  const chunk = ChunkRecord.at(address);
  for (const field of [lists.round, lists.stream, chunk.strayAttribute, ...CHUNK_COUNTS.map((name) => chunk[name])])
    field.set(0);
  when(chunk.assemble.get().ne(0), () => {
    const slotCount = call(chunk.assemble.get(), scratch, address);
    lists.vertexIndices.setQuad(lists.vertexIndices.get(slotCount.sub(1)), slotCount);
    lists.slotCount.set(slotCount);
  });
  const first = chunk.draw.get().add(DrawRecord.bytes);
  return call(StageRecord.at(first).kernel.get(), scratch, address, first);
}
