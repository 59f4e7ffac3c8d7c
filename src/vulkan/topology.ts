import type { Topology } from "./enums.ts";

/** How a topology makes primitives of a run of vertices. The first corner is the provoking one. */
export interface TopologyRule {
  /** How many vertices the first primitive takes, and how many more each next one. */
  readonly first: number;
  readonly step: number;
  /** The corners of primitive `p` are these plus `p × step`. */
  readonly corners: readonly number[];
  /** Odd primitives swap their last two corners, which keeps the winding. */
  readonly alternates?: boolean;
  /** The last corner is always the run's first vertex. */
  readonly fans?: boolean;
  /** A strip of triangles with their neighbours, whose first and last primitive take other vertices than the rest. */
  readonly hasEnds?: boolean;
}

/** Makes a primitive of every so many vertices. */
export const listRule = (count: number): TopologyRule => ({
  first: count,
  step: count,
  corners: Array.from({ length: count }, (_, corner) => corner),
});

/** As "Primitive Topologies" in the specification has them. Adjacent vertices are skipped. */
export const TOPOLOGY_RULES: Readonly<Record<Topology, TopologyRule>> = {
  point_list: { first: 1, step: 1, corners: [0] },
  line_list: { first: 2, step: 2, corners: [0, 1] },
  line_strip: { first: 2, step: 1, corners: [0, 1] },
  triangle_list: { first: 3, step: 3, corners: [0, 1, 2] },
  triangle_strip: { first: 3, step: 1, corners: [0, 1, 2], alternates: true },
  triangle_fan: { first: 3, step: 1, corners: [1, 2, 0], fans: true },
  line_list_with_adjacency: { first: 4, step: 4, corners: [1, 2] },
  line_strip_with_adjacency: { first: 4, step: 1, corners: [1, 2] },
  triangle_list_with_adjacency: { first: 6, step: 6, corners: [0, 2, 4] },
  triangle_strip_with_adjacency: { first: 6, step: 2, corners: [0, 2, 4], alternates: true },
  // A pipeline's patches have a size of their own.
  patch_list: listRule(1),
};

/** For a stage that takes the adjacent vertices too. */
export const ADJACENCY_RULES: Readonly<Partial<Record<Topology, TopologyRule>>> = {
  line_list_with_adjacency: listRule(4),
  line_strip_with_adjacency: { ...listRule(4), step: 1 },
  triangle_list_with_adjacency: listRule(6),
  triangle_strip_with_adjacency: { first: 6, step: 2, corners: [0, -2, 2, 6, 4, 3], hasEnds: true },
};

/** How many whole primitives a run of vertices makes. */
export function primitiveCount({ first, step }: TopologyRule, vertices: number): number {
  return vertices < first ? 0 : Math.floor((vertices - first) / step) + 1;
}
