import { defineRecord } from "../../../jit/build/record.ts";
import { QUAD } from "../../../jit/ir/constants.ts";

// An acceleration structure is a tree of boxes with four children to a node, so that one vector tests a ray against all.

/** A link is the address of a node or a leaf, with a tag in its low bits. Tags 1 to 4 count a leaf's triangles. */
export const TAG = { node: 0, box: 5, instance: 6, mask: 7 } as const;

/** Links with no memory of their own: a triangle of zeros, which no ray hits; the way out of an instance; the end. */
export const LINK = { empty: 1, leave: 7, done: 15 } as const;

/** The most nodes on a way from the root to a leaf. The builder keeps to it, and so the stack of a ray cannot overflow. */
export const MAX_DEPTH = 32;

/** Zeros until it is built. */
export const StructureRecord = defineRecord({
  root: "int",
  /** The largest magnitude of any coordinate. */
  reach: "float",
  primitiveCount: "int",
  nodeCount: "int",
  /** The lower corner and the upper. */
  bounds: ["float", 6],
});

/** The boxes of four children, and the links to them. */
export const NodeRecord = defineRecord({
  /** For x, y and z: the lower planes of the children, and then their upper planes. */
  planes: ["float", 6 * QUAD],
  children: ["int", QUAD],
  /** Makes a node two whole cache lines. */
  padding: ["int", QUAD],
});

/**
 * A leaf of n triangles is rows of n words, so that a vector loads one row and no memory is spent on absent triangles.
 * The coordinates go by axis, and then by corner. A box's leaf has only the first two rows.
 */
export const LEAF_ROWS = { primitive: 0, geometry: 1, coordinates: 2 } as const;

/** Set in the word that holds a geometry's index. */
export const OPAQUE_BIT = 1 << 31;

/** A leaf of a top-level structure. */
export const InstanceRecord = defineRecord({
  /** Three rows of four. */
  worldToObject: ["float", 12],
  structure: "int",
  mask: "int",
  flags: "int",
  recordOffset: "int",
  objectToWorld: ["float", 12],
  index: "int",
  customIndex: "int",
});
