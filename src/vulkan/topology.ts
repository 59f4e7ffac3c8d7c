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
}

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
};

/** How many whole primitives a run of vertices makes. */
export function primitiveCount({ first, step }: TopologyRule, vertices: number): number {
  return vertices < first ? 0 : Math.floor((vertices - first) / step) + 1;
}
