// Each thread bins into lists of its own, so binning takes no locks. A thread takes chunks in rising order, so its
// lists are sorted, and a tile merges them back into the order of the commands.
import { defineRecord } from "../../jit/build/record.ts";

/** A triangle in a bin. Its vertices wind clockwise on the screen, and the first is the provoking one. */
export const EntryRecord = defineRecord({ vertices: ["int", 3], tag: "int" });

/** A tag holds, from the top: the chunk's number, two flags, and the primitive's number in the chunk. */
export const TAG = { chunkShift: 16, needsExpanding: 1 << 15, backFacing: 1 << 14, primitiveMask: (1 << 14) - 1 };

/** A list is a chain of aligned blocks, each a link to the next and then entries. */
export const BLOCK_BYTES = 512;
export const SLAB_BYTES = 1 << 15;

/** One thread's share of the arena, and then the head and the tail of its list for each tile. */
export const ThreadBinsRecord = defineRecord({
  /** Each is the next free address of a slab, and the slab's end. */
  vertexSlab: ["int", 2],
  blockSlab: ["int", 2],
  /** How far the arena had been filled when this thread last took from it. */
  arenaSeen: "int",
  lists: ["int", 2],
});
export const LIST_BYTES = 8;
