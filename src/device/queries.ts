import type { QueryOperation } from "../commands/command-buffer.ts";
import type { QueryPool } from "../commands/resources.ts";
import type { PipelineStatistic } from "../vulkan/enums.ts";
import type { Linker, Step } from "./linker.ts";
import { Counters } from "./statistics.ts";

/** One query of a pool. */
export interface Query {
  available: boolean;
  /** Of each draw and dispatch in it. A draw goes on counting until its batch is flushed, which may be after the end. */
  readonly work: Counters[];
  /** In nanoseconds. */
  timestamp: number;
  stream: number;
}

const STATISTICS: Record<PipelineStatistic, (counters: Counters) => number> = {
  input_assembly_vertices: (c) => c.vertices,
  input_assembly_primitives: (c) => c.primitives,
  vertex_shader_invocations: (c) => c.verticesShaded,
  tessellation_control_shader_patches: (c) => c.controlPatches,
  tessellation_evaluation_shader_invocations: (c) => c.evaluationInvocations,
  geometry_shader_invocations: (c) => c.geometryInvocations,
  geometry_shader_primitives: (c) => c.geometryPrimitives,
  clipping_invocations: (c) => c.primitivesSubmitted,
  clipping_primitives: (c) => c.primitivesSubmitted - c.primitivesOutside,
  // Before hidden quads are dropped, which depends on when the bins are flushed.
  fragment_shader_invocations: (c) => c.fragmentsQueued - c.fragmentsMerged,
  compute_shader_invocations: (c) => c.computeInvocations,
  task_shader_invocations: (c) => c.taskInvocations,
  mesh_shader_invocations: (c) => c.meshInvocations,
};

const unused = (): Query => ({ available: false, work: [], timestamp: 0, stream: 0 });

/** The state of a session's query pools. */
export class Queries {
  readonly #pools = new Map<QueryPool, Query[]>();

  get(pool: QueryPool, index: number): Query {
    const queries = this.#pools.get(pool) ?? [];
    this.#pools.set(pool, queries);
    queries[index] ??= unused();
    return queries[index];
  }

  /** What `vkGetQueryPoolResults` would give for one query. */
  results(pool: QueryPool, index: number): { available: boolean; values: number[] } {
    const { available, work, timestamp, stream } = this.get(pool, index);
    const counters = new Counters();
    for (const each of work) counters.add(each);
    const values = {
      occlusion: [counters.samplesPassed],
      timestamp: [timestamp],
      transform_feedback_stream: [0, 1].map((i) =>
        work.reduce((sum, { captures }) => sum + (captures?.[stream]?.[i] ?? 0), 0),
      ),
      pipeline_statistics: pool.pipelineStatistics.map((name) => STATISTICS[name](counters)),
    };
    return { available, values: values[pool.queryType] };
  }

  link(linker: Linker, operation: QueryOperation): Step {
    const { pool } = operation;
    const update = (first: number, count: number, changes: () => Partial<Query>) => () => {
      for (let i = 0; i < count; i++) Object.assign(this.get(pool, first + i), changes());
    };
    switch (operation.kind) {
      case "beginQuery":
        return update(operation.query, operation.count, () => ({ ...unused(), stream: operation.stream ?? 0 }));
      case "endQuery":
      case "writeTimestamp":
        return update(operation.query, operation.count, () => ({
          available: true,
          timestamp: Math.round(performance.now() * 1e6),
        }));
      case "resetQueries":
        return update(operation.first, operation.count, unused);
      case "copyQueryResults":
        return () => this.#copy(linker, operation);
    }
  }

  #copy(linker: Linker, operation: QueryOperation & { kind: "copyQueryResults" }): void {
    const { pool, first, count, target, stride, resultBytes, withAvailability, partial } = operation;
    const memory = new DataView(linker.heap.bytes.buffer, linker.addressOf(target));
    for (let i = 0; i < count; i++) {
      const { available, values } = this.results(pool, first + i);
      const write = (value: number, place: number) => {
        const offset = i * stride + place * resultBytes;
        if (resultBytes === 8) memory.setBigUint64(offset, BigInt(value), true);
        else memory.setUint32(offset, value, true);
      };
      if (available || partial) values.forEach(write);
      if (withAvailability) write(Number(available), values.length);
    }
  }
}
