import type { Int } from "../../jit/build/mod.ts";
import { TAG } from "../bins.ts";
import { BatchRecord, ChunkRecord } from "../records.ts";
import { TileScratch } from "../tile/tile-scratch.ts";

/** Finds which primitive of which instance a triangle came from. */
export function primitiveOfTag(scratch: Int, tag: Int) {
  const chunks = BatchRecord.constantAt(TileScratch.constantAt(scratch).batch.get()).chunks.get();
  const chunk = ChunkRecord.constantAt(chunks.add(tag.shr(TAG.chunkShift).mul(ChunkRecord.bytes)));
  const [inChunk, perInstance] = [tag.and(TAG.primitiveMask), chunk.primitiveCount.get()];
  return {
    chunk,
    instance: inChunk.divUnsigned(perInstance).add(chunk.instance.get()).add(chunk.baseInstance.get()),
    primitiveId: inChunk.remUnsigned(perInstance).add(chunk.primitiveId.get()),
  };
}
