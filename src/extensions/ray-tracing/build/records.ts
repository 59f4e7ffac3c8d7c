import { defineRecord, type ViewOf } from "../../../jit/build/mod.ts";

// A build goes in three steps, each a kernel on every thread: read the primitives, split them into a tree, and fit the
// tree's boxes to them. An update leaves out the second.

/** What the kernels of one build share. */
export const BuildRecord = defineRecord({
  /** The `StructureRecord`, and the other parts of the structure's memory. */
  structure: "int",
  order: "int",
  leaves: "int",
  nodes: "int",
  /** A leaf holds up to 2 to this power of primitives. */
  leafShift: "int",
  /** That of a leaf with one primitive. */
  leafTag: "int",
  /** Of a primitive in a leaf, and in `contents`. */
  leafBytes: "int",

  /** For as long as the build runs, by primitive: an `ExtentRecord`, and the words that go into its leaf. */
  extents: "int",
  contents: "int",
  /** 1 once `extents` go by place in the order instead. Splitting moves them, so that it reads them in sequence. */
  isArranged: "int",
  /** By place in the order: for each axis, a byte with the primitive's bin in the latest split. */
  bins: "int",
  /** `SpanRecord`s: one for each job of this round of splitting, and those that the jobs leave for the next. */
  spans: "int",
  nextSpans: "int",
  nextSpanCount: "int",
});
export type BuildView = ViewOf<typeof BuildRecord>;

/** A primitive's box. Each vector is x, y, z and z again. An inactive primitive's is empty, with its centre at 0. */
export const ExtentRecord = defineRecord({ lower: ["float", 4], upper: ["float", 4], centre: ["float", 4] });

/** Consecutive primitives of the order, which are to become a node. */
export const SpanRecord = defineRecord({
  start: "int",
  end: "int",
  /** Half the surface of their box, as a double. */
  area: ["int", 2],
  depth: "int",
  /** The address of the word that is to link to the node. */
  link: "int",
});

/** One geometry, or all the instances. */
export const SourceRecord = defineRecord({
  build: "int",
  /** The number in the structure of its first primitive. */
  first: "int",
  count: "int",
  /** The geometry's index, with `OPAQUE_BIT`. */
  geometry: "int",
  data: "int",
  stride: "int",
  vertexCount: "int",
  indices: "int",
  transform: "int",
  /** For each reference below `referenceCount`, the address of a bottom-level structure, or 0. */
  references: "int",
  referenceCount: "int",
  /** Written by the kernel: how many indices are past the last vertex, or the first instance with a bad reference. */
  fault: "int",
});
export type SourceView = ViewOf<typeof SourceRecord>;

export const PRIMITIVES_PER_JOB = 2048;
export const NODES_PER_JOB = 256;
/** A job builds the whole subtree of a span up to this size. Of a larger one it makes one node, and hands on the rest. */
export const LARGEST_SUBTREE = 2048;
