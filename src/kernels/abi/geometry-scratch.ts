import { defineRecord } from "../../jit/build/record.ts";
import { MAX_CHUNK_PRIMITIVES } from "./graphics.ts";

export const MAX_CHUNK_VERTICES = 3 * MAX_CHUNK_PRIMITIVES;
/** Lists are written and read in whole vectors, and so up to this many words past their end. */
export const LIST_SLACK = 16;
export const VERTEX_CACHE_SIZE = 1 << 14;
export const MAX_POLYGON_CORNERS = 32;

/**
 * A corner of the clipper's polygon: its position in clip space, and its weights among the primitive's own corners.
 * A plane has the same shape, and a corner's distance from it is their dot product.
 */
export const CornerRecord = defineRecord({
  position: ["float", 4],
  weights: ["float", 4],
  /** The position in doubles: their low words, and then their high words. */
  exact: ["int", 8],
});
const CORNER_WORDS = CornerRecord.bytes / 4;

export const LIST_WORDS = MAX_CHUNK_PRIMITIVES + LIST_SLACK;

/** Bounds what one round takes from the arena at once. */
export const MAX_ROUND_VERTEX_BYTES = 3 << 20;

/** A thread's scratch memory while it works on a chunk. What each stage takes in follows it, the sink's first. */
export const GeometryScratch = defineRecord({
  batch: "int",
  bins: "int",
  /** The chunk's number, in its place in a tag. */
  chunkTag: "int",
  /** How often the sink has been called for the chunk; and the chunk's `progress` when the bins last ran out. */
  round: "int",
  resumed: ["int", 2],
  /** The vertex stream of the round's primitives. */
  stream: "int",
  /** The number of the first tile in the layer of the primitive that is being binned. */
  firstTile: "int",
  /** For the primitive that is being expanded: the bin entry of its next piece, and its draw's values. */
  piece: ["int", 4],
  pieceValues: "int",
  /** The address of slot 0's `ScreenVertexRecord`. */
  vertices: "int",
  /** What the assembler has made of one instance. */
  slotCount: "int",
  /** For each slot, the index of the vertex that it holds. */
  vertexIndices: ["int", MAX_CHUNK_VERTICES + LIST_SLACK],
  /** For each corner, a list of each primitive's slot. */
  corners: ["int", 3 * LIST_WORDS],
  /** The primitives that survive culling, as bin entries, and the tiles that each spans. */
  kept: ["int", 4 * LIST_WORDS],
  keptTiles: ["int", LIST_WORDS],
  /** By the low bits of an index, in pairs: the last such index, and its slot. */
  cache: ["int", 2 * VERTEX_CACHE_SIZE],
  /** The clipper's planes and its two polygons. */
  planes: ["float", CORNER_WORDS * 16],
  polygons: ["float", 2 * CORNER_WORDS * (MAX_POLYGON_CORNERS + 2)],
  /** The addresses of the screen vertices of what is left of the primitive. */
  outline: ["int", MAX_POLYGON_CORNERS + 2],
});
