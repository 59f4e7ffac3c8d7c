// What the device hands to the kernels of transfers.
import { defineRecord } from "../../jit/build/record.ts";

/** A box of texels to fill from another image. Its rows are numbered through slices and then layers. */
export const RowsJob = defineRecord({
  /** The addresses of two `LevelRecord`s. */
  source: "int",
  target: "int",
  targetOffset: ["int", 3],
  extent: ["int", 3],
  rowCount: "int",
  rowsPerTask: "int",
  /** Texel `i` of the box has its centre at `sourceOffset + (i + ½) × sourceExtent / extent`. A negative length mirrors. */
  sourceOffset: ["float", 3],
  sourceExtent: ["float", 3],
});

export const FillJob = defineRecord({ address: "int", size: "int" });

/** A fill repeats its first chunk: a multiple of every texel's size, and small enough to stay in the cache. */
export const CHUNK_BYTES = 96 * 1024;
