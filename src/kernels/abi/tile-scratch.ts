import { defineRecord } from "../../jit/build/record.ts";
import { EntryRecord } from "./bins.ts";
import { QUADS_PER_ROW, QUADS_PER_TILE, VECTOR_BYTES } from "./screen.ts";

export const MAX_THREADS = 64;
const MAX_SAMPLES = 8;

/**
 * One word of one sample of every pixel in a tile, quad after quad. The extra cache line keeps the same quad of
 * different planes out of the same cache set.
 */
export const PLANE_BYTES = QUADS_PER_TILE * VECTOR_BYTES + 64;
export const ROW_BYTES = QUADS_PER_ROW * VECTOR_BYTES;

/** A triangle's planes. They follow its bin entry in the pool, and each four are written and read as one vector. */
export const PlanesRecord = defineRecord({
  /** The first vertex, in pixels. All planes are measured from it. */
  originX: "float",
  originY: "float",
  /** `q` is 1 / w, scaled to be 1 at the origin. */
  qPerX: "float",
  qPerY: "float",
  /** The weights of the other two vertices, times their `q`. */
  weight1PerX: "float",
  weight1PerY: "float",
  weight2PerX: "float",
  weight2PerY: "float",
  z: "float",
  zPerX: "float",
  zPerY: "float",
});
export const TRIANGLE_BYTES = EntryRecord.bytes + PlanesRecord.bytes;

/** Consecutive quads of the queue that have one fragment stage. */
export const RunRecord = defineRecord({ fragmentStage: "int", start: "int", end: "int" });

/** Of a queued quad, whose first word has its triangle's offset in the pool above these bits. */
export const QUAD_OFFSET_BITS = 14;
export const QUEUED_QUAD_BYTES = 8;
export const POOL_BYTES = 1 << (32 - QUAD_OFFSET_BITS);
export const MAX_LISTED = 128;
/** How many listed triangles ahead the rasterizer asks for their vertices. */
export const PREFETCH_DISTANCE = 12;
export const MAX_RUNS = 256;
/** Opaque quads wait as long as they can, in case they get hidden. Others only until there are enough to be worth a call. */
export const QUEUE_LIMITS = { opaque: 12 * QUADS_PER_TILE, other: QUADS_PER_TILE / 2 };
/** Kernels write a little past the end of the queue. */
const SPARE_ENTRIES = 32;
export const QUEUE_BYTES = (QUEUE_LIMITS.opaque + 4 * QUADS_PER_TILE + SPARE_ENTRIES) * QUEUED_QUAD_BYTES;

/** A thread's scratch memory while it works on a tile. The attachments' planes follow it. */
export const TileScratch = defineRecord({
  batch: "int",
  /** Among those of the pass. */
  layer: "int",
  /** The tile's first pixel; then the part of it that is in the render area, from that pixel. */
  origin: ["int", 2],
  areaMin: ["int", 2],
  areaEnd: ["int", 2],
  /** The pixel centres of each column and each row of quads. */
  columns: ["float", 4 * QUADS_PER_ROW],
  rows: ["float", 4 * QUADS_PER_ROW],
  /** For each thread's list: the next entry, the list's tail, and the number of that entry's chunk. */
  cursors: ["int", MAX_THREADS],
  tails: ["int", MAX_THREADS],
  nextChunks: ["int", MAX_THREADS],
  /** Bin entries of one fragment stage, waiting to be rasterized. */
  listed: ["int", 4 * (MAX_LISTED + 4)],
  /** The edge functions and bounds of the four triangles that are being rasterized, a vector for each number. */
  edgePerX: ["int", 4 * 3],
  edgePerY: ["int", 4 * 3],
  edgeStart: ["int", 4 * 3 * MAX_SAMPLES],
  boundsMin: ["int", 4 * 2],
  boundsMax: ["int", 4 * 2],
  /** The fragment stage that is being worked on, for naming the draw if the time runs out. */
  fragmentStage: "int",
  /** Keeps loads alive that are there only to warm the cache. */
  touched: "int",
  queueEnd: "int",
  poolEnd: "int",
  runCount: "int",
  hasOpaque: "int",
  runs: ["int", (MAX_RUNS * RunRecord.bytes) / 4],
  queue: ["int", QUEUE_BYTES / 4],
  pool: ["int", POOL_BYTES / 4],
  /** For each sample, the opaque triangle that covered it last. Only quads in the queue look at it, so it is never cleared. */
  owners: ["int", (MAX_SAMPLES * PLANE_BYTES) / 4],
});
