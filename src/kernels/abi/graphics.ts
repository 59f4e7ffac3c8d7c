// What the device hands to the graphics kernels. A field named for a kernel holds its index in the table.
import { defineRecord, type ViewOf } from "../../jit/build/record.ts";

/** The fixed-function numbers of a draw. There is one for each of its viewports, one after another. */
export const ValuesRecord = defineRecord({
  /** From normalised device coordinates to sub-pixels and depth. */
  scale: ["float", 3],
  offset: ["float", 3],
  /** Where viewport, scissor and render area meet, in pixels, both ends included. */
  scissorMin: ["int", 2],
  scissorMax: ["int", 2],
  lineWidth: "float",
  depthRange: ["float", 2],
  depthBounds: ["float", 2],
  biasConstant: "float",
  biasSlope: "float",
  /** The least and the most bias. */
  biasRange: ["float", 2],
  blendConstants: ["float", 4],
  /** Front, then back. */
  compareMask: ["int", 2],
  writeMask: ["int", 2],
  reference: ["int", 2],
});

/** The same, as a kernel sees them. */
export type Values = ViewOf<typeof ValuesRecord>;

/** Where one attribute of a draw comes from. */
export const AttributeRecord = defineRecord({
  address: "int",
  stride: "int",
  /** How many elements lie wholly inside the bound range; `UNBOUNDED` if the index does not matter. */
  count: "int",
  divisor: "int",
});
export const UNBOUNDED = -1;

/** The geometry side of a draw. A `StageRecord` for each stage before rasterization follows it, and one for the sink. */
export const DrawRecord = defineRecord({ values: "int", viewportCount: "int", attributes: "int" });

/** Its kernel is `(scratch, chunk, stage, primitives)`. It calls the next stage's, and returns 1 if the bins ran out. */
export const StageRecord = defineRecord({
  kernel: "int",
  descriptors: "int",
  pushConstants: "int",
  /** A record of the stage's own kind, or 0. */
  own: "int",
});

/** The fragment side of a draw. Draws that agree on it share one, and so fill each other's lanes. */
export const FragmentStageRecord = defineRecord({
  rasterize: "int",
  shadeQuads: "int",
  /** Its fragments hide all that was drawn before, and have no other effect. */
  opaque: "int",
  /** Its depth and stencil tests run after its shader. */
  testsLate: "int",
  values: "int",
  descriptors: "int",
  pushConstants: "int",
  /** A record of the extension whose kernels these are, or 0. */
  own: "int",
  // Counters of two words each, low first, which only counting kernels touch.
  fragmentsCovered: ["int", 2],
  fragmentsQueued: ["int", 2],
  fragmentsShaded: ["int", 2],
  quadsShaded: ["int", 2],
  samplesPassed: ["int", 2],
  microseconds: ["int", 2],
});

/** A piece of a draw that one thread takes from indices to bins: part of one instance, or some whole ones. */
export const ChunkRecord = defineRecord({
  draw: "int",
  fragmentStage: "int",
  /** 0 if the first stage makes its own primitives. */
  assemble: "int",
  /** The address of the draw's first index, and how many indices from there on lie in the bound range. */
  indices: "int",
  indexCount: "int",
  /** How many vertices or indices the draw asks for. */
  vertexCount: "int",
  /** `vertexOffset`, or `firstVertex` where there are no indices. */
  baseVertex: "int",
  baseInstance: "int",
  drawIndex: "int",
  view: "int",
  /** Counted from `baseInstance`. */
  instance: "int",
  instanceCount: "int",
  /** Where the strip of the chunk's first primitive starts, and that primitive's number in it. */
  stripStart: "int",
  stripPrimitive: "int",
  /** In one instance. */
  primitiveId: "int",
  primitiveCount: "int",
  /** Of the whole draw command, in all its instances. It stops at 2³¹ - 1. */
  primitivesBefore: "int",
  /** What a first stage that makes its own primitives works from. */
  source: ["int", 3],

  // The rest is written by the kernels.
  /** Where the bins ran out: the round, and how many of its kept primitives had been binned. */
  progress: ["int", 2],
  verticesShaded: "int",
  controlPatches: "int",
  evaluationInvocations: "int",
  geometryInvocations: "int",
  geometryPrimitives: "int",
  /** Those that reached the sink. */
  primitivesMade: "int",
  primitivesOutside: "int",
  primitivesKept: "int",
  primitivesClipped: "int",
  /** One more than the number of an attribute that was read out of bounds, and the lowest such element. */
  strayAttribute: "int",
  strayElement: "int",
  microseconds: "int",
});

/** The fields that a chunk's kernels add to. */
export const CHUNK_COUNTS = [
  "verticesShaded",
  "controlPatches",
  "evaluationInvocations",
  "geometryInvocations",
  "geometryPrimitives",
  "primitivesMade",
  "primitivesOutside",
  "primitivesKept",
  "primitivesClipped",
] as const;

export const MAX_CHUNKS = 1 << 14;
export const MAX_CHUNK_PRIMITIVES = 1 << 14;

/** The chunks of a pass whose triangles are in the bins together. */
export const BatchRecord = defineRecord({
  chunks: "int",
  /** The first chunk of each job, and one past the last. */
  jobs: "int",
  /** When a chunk is run again after the bins ran out: its address, and its `progress`. */
  resumedChunk: "int",
  resumedProgress: ["int", 2],
  counting: "int",
  pixelLog: "int",
  /** In a counting run: a table with an entry for each chunk. */
  census: "int",
  threadCount: "int",
  /** A `ThreadBinsRecord` for each thread, `threadBinsBytes` apart. */
  threadBins: "int",
  threadBinsBytes: "int",
  /** Tiles are numbered row by row, and then layer by layer. */
  tileColumns: "int",
  tilesPerLayer: "int",
  layerCount: "int",
  /** All ones if the layers are views, and else 0. */
  hasViews: "int",
  /** That of the first tile job. */
  firstLayer: "int",
  /** The pixels that tiles load and store: the first, and one past the last. */
  areaMin: ["int", 2],
  areaEnd: ["int", 2],
  /** Lists of `TileTransferRecord`s, each ended by one without a kernel. */
  before: "int",
  after: "int",
  /** Whether a tile without triangles has work too. */
  everyTile: "int",
  /** Past the first address no chunk starts; past the second a chunk stops. */
  arenaLimits: ["int", 2],
  padding: ["int", 16],
  // What threads write, on a cache line away from what they read.
  arenaNext: "int",
  /** The number of the first chunk that is not wholly binned. */
  stalledChunk: "int",
  hasStrays: "int",
});

/** Moves one attachment's sample between a tile's planes and an image, or clears or resolves it. */
export const TileTransferRecord = defineRecord({
  kernel: "int",
  /** From the start of the scratch memory. */
  plane: "int",
  address: "int",
  rowPitch: "int",
  layerPitch: "int",
  clearWord: "int",
});
