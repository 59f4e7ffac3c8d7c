import type { Field, Int, IntLike } from "../../jit/build/mod.ts";
import { defineRecord } from "../../jit/build/mod.ts";
import { GeometryScratch } from "../abi/geometry-scratch.ts";
import { type CHUNK_COUNTS, ChunkRecord, DrawRecord, ValuesRecord } from "../abi/graphics.ts";
import type { CornerLists } from "../abi/stage-input.ts";
import type { VertexLayout } from "../abi/vertex-layout.ts";
import { ScreenVertexRecord } from "../abi/vertex-layout.ts";
import { BinWriter } from "../bin-lists.ts";
import type { Point } from "../triangle.ts";

/** All that a geometry kernel reads about the chunk that it was called for. */
export function chunkContext(scratch: Int, chunkAddress: Int) {
  const lists = GeometryScratch.at(scratch);
  const job = GeometryScratch.constantAt(scratch);
  const chunk = ChunkRecord.constantAt(chunkAddress);
  const draw = DrawRecord.constantAt(chunk.draw.get());
  return {
    scratch,
    chunkAddress,
    lists,
    /** The fields of the scratch memory that were set before the call. */
    job,
    chunk,
    results: ChunkRecord.at(chunkAddress),
    draw,
    values: ValuesRecord.constantAt(draw.values.get()),
    bins: new BinWriter(job.batch.get(), job.bins.get()),
  };
}

export type ChunkContext = ReturnType<typeof chunkContext>;

export const clipVertexAddress = ({ clipBytes }: VertexLayout, scratch: Int, slot: Int): Int =>
  scratch.add(GeometryScratch.bytes).add(slot.mul(clipBytes));

export function screenPoint(vertex: Int): Point {
  const { x, y } = ScreenVertexRecord.at(vertex);
  return [x.get(), y.get()];
}

const WordList = defineRecord({ words: ["int", 1] });

/** For each corner, the list of each primitive's slot. */
export const cornerLists = (scratch: Int, { count, offset, listBytes }: CornerLists): Field<Int>[] =>
  Array.from({ length: count }, (_, corner) => WordList.at(scratch, offset + corner * listBytes).words);

/** Adds a uniform amount to one of the chunk's counts. */
export function tally({ results }: ChunkContext, count: (typeof CHUNK_COUNTS)[number], amount: IntLike): void {
  results[count].set(results[count].get().add(amount));
}
