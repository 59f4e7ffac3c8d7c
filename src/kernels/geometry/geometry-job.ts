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
import { BatchRecord, ChunkRecord, DrawRecord } from "../abi/graphics.ts";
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
      const skip = address.eq(batch.resumedChunk.get()).select(batch.resumedProgress.get(), int(0));
      const stall = () => {
        atomicOnce("min", BatchRecord.at(batchAddress).stalledChunk.address(), number);
        exit();
      };
      chunk.progress.set(skip);
      when(bins.isPast("start"), stall);

      const started = variable(int(0));
      when(batch.counting.get().ne(0), () => started.set(clock()));
      lists.chunkTag.set(number.shl(TAG.chunkShift));
      const stalled = runChunk(scratch, address, bins, skip);
      chunk.microseconds.set(0);
      when(batch.counting.get().ne(0), () => chunk.microseconds.set(clock().sub(started.get())));
      when(stalled.ne(0), stall);
    });
  });
}

function runChunk(scratch: Int, address: Int, bins: BinWriter, skip: Int): Int {
  const lists = GeometryScratch.at(scratch);
  const chunk = ChunkRecord.at(address);
  const draw = DrawRecord.constantAt(chunk.draw.get());
  const [instances, primitives] = [chunk.instanceCount.get(), chunk.primitiveCount.get()];

  const slotCount = call(chunk.assemble.get(), scratch, address);
  const slots = slotCount.add(QUAD - 1).and(-QUAD);
  lists.vertexIndices.setQuad(lists.vertexIndices.get(slotCount.sub(1)), slotCount);
  // Every further instance has the same primitives, on slots of its own.
  forRange(1, instances, 1, (instance) => {
    forRange(0, primitives, QUAD, (primitive) => {
      for (const list of [lists.corner0, lists.corner1, lists.corner2]) {
        list.setQuad(list.getQuad(primitive).add(instance.mul(slots)), instance.mul(primitives).add(primitive));
      }
    });
  });

  lists.slotCount.set(slotCount);
  lists.slotsPerInstance.set(slots);
  lists.vertices.set(bins.allocateVertices(slots.mul(instances).mul(draw.vertexBytes.get())));
  chunk.verticesShaded.set(slotCount.mul(instances));
  for (const field of [chunk.strayAttribute, chunk.primitivesOutside, chunk.primitivesClipped, chunk.primitivesKept])
    field.set(0);
  call(draw.shadeVertices.get(), scratch, address);
  return call(draw.binPrimitives.get(), scratch, address, skip);
}
