import { defineRecord } from "../../jit/build/record.ts";
import { MAX_CHUNK_PRIMITIVES } from "./graphics.ts";

export const MAX_CHUNK_VERTICES = 3 * MAX_CHUNK_PRIMITIVES;
/** Lists are written and read in whole vectors, and so up to this many words past their end. */
export const LIST_SLACK = 16;
export const VERTEX_CACHE_SIZE = 1 << 14;
export const MAX_POLYGON_CORNERS = 32;

const primitiveList = ["int", MAX_CHUNK_PRIMITIVES + LIST_SLACK] as const;

/** A thread's scratch memory while it works on a chunk. A `ClipVertexRecord` for each slot follows it. */
export const GeometryScratch = defineRecord({
  batch: "int",
  bins: "int",
  /** The chunk's number, in its place in a tag. */
  chunkTag: "int",
  /** For the primitive that is being expanded: the bin entry of its next piece, and its draw's values. */
  piece: ["int", 4],
  pieceValues: "int",
  /** The address of slot 0's `ScreenVertexRecord`. */
  vertices: "int",
  /** In one instance: the slots that are in use, and that number rounded up to whole vectors. */
  slotCount: "int",
  slotsPerInstance: "int",
  /** For each slot, the index of the vertex that it holds. */
  vertexIndices: ["int", MAX_CHUNK_VERTICES + LIST_SLACK],
  /** For each primitive, the slots of its corners. */
  corner0: primitiveList,
  corner1: primitiveList,
  corner2: primitiveList,
  /** The primitives that survive culling, as bin entries, and the tiles that each spans. */
  kept: ["int", 4 * (MAX_CHUNK_PRIMITIVES + LIST_SLACK)],
  keptTiles: primitiveList,
  /** By the low bits of an index, in pairs: the last such index, and its slot. */
  cache: ["int", 2 * VERTEX_CACHE_SIZE],
  /** The clipper's planes and its two polygons: a vector for the position and one for the weights, each. */
  planes: ["float", 8 * 16],
  polygons: ["float", 2 * 8 * (MAX_POLYGON_CORNERS + 2)],
  /** The addresses of the screen vertices of what is left of the primitive. */
  outline: ["int", MAX_POLYGON_CORNERS + 2],
});
