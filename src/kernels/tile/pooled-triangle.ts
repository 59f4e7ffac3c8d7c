import type { Float, Int, ViewOf } from "../../jit/build/mod.ts";
import { EntryRecord, TAG } from "../abi/bins.ts";
import { BatchRecord, ChunkRecord } from "../abi/graphics.ts";
import { PlanesRecord, TileScratch } from "../abi/tile-scratch.ts";
import type { Sample } from "./samples.ts";

/** A triangle as a tile needs it: its bin entry, and its planes. */
export type Triangle = ViewOf<typeof EntryRecord> & ViewOf<typeof PlanesRecord>;

/** The triangle at an offset in the pool, which must be the same across a quad. It does not change once it is set up. */
export function pooledTriangle(scratch: Int, offset: Int): Triangle {
  const [address, { pool }] = [scratch.add(offset), TileScratch.offsets];
  return {
    ...EntryRecord.constantAt(address, pool),
    ...PlanesRecord.constantByQuad(address, pool + EntryRecord.bytes),
  };
}

/**
 * A triangle's depth at a sample of the pixel with this centre. Every kernel rounds the same way, so a triangle that is
 * drawn again with another pipeline passes an `equal` test.
 */
export function depthPlane(triangle: Triangle): (x: Float, y: Float, sample?: Sample) => Float {
  const [originX, originY, z, perX, perY] = [
    triangle.originX,
    triangle.originY,
    triangle.z,
    triangle.zPerX,
    triangle.zPerY,
  ].map((field) => field.get());
  return (x, y, sample) => {
    const atCentre = z.add(perY.mul(y.sub(originY))).add(perX.mul(x.sub(originX)));
    if (!sample || sample.offset.every(({ constant }) => constant === 0)) return atCentre;
    return atCentre.add(perX.mul(sample.offset[0]).add(perY.mul(sample.offset[1])));
  };
}

/** Finds which primitive of which instance a triangle came from. Where shaders make more of them, only in a chunk of one. */
export function primitiveOfTag(scratch: Int, tag: Int) {
  const chunks = BatchRecord.constantAt(TileScratch.constantAt(scratch).batch.get()).chunks.get();
  const chunk = ChunkRecord.constantAt(chunks.add(tag.shr(TAG.chunkShift).mul(ChunkRecord.bytes)));
  const [inChunk, perInstance] = [tag.and(TAG.primitiveMask), chunk.primitiveCount.get()];
  return {
    chunk,
    instance: inChunk
      .divUnsigned(perInstance)
      .min(chunk.instanceCount.get().sub(1))
      .add(chunk.instance.get())
      .add(chunk.baseInstance.get()),
    primitiveId: inChunk.remUnsigned(perInstance).add(chunk.primitiveId.get()),
  };
}
