import { ChunkRecord, SurfaceRecord } from "../../kernels/records.ts";
import type { Heap } from "../heap.ts";
import { Counters } from "../statistics.ts";
import type { RunningDraw } from "./batch.ts";

const CHUNK_COUNTERS = ["verticesShaded", "primitivesOutside", "primitivesClipped", "primitivesKept"] as const;
const SURFACE_COUNTERS = [
  "fragmentsCovered",
  "fragmentsQueued",
  "fragmentsShaded",
  "quadsShaded",
  "samplesPassed",
] as const;

/** Hands what the kernels counted in a finished batch to those who want it. `draws` has each chunk's draw. */
export function collectCounters(heap: Heap, chunks: number, draws: readonly RunningDraw[]): void {
  for (let number = 0; number < draws.length; number++) {
    const { draw, sink } = draws[number];
    if (!sink) continue;
    const chunk = chunks + number * ChunkRecord.bytes;
    const take = (name: (typeof SURFACE_COUNTERS)[number] | "microseconds") => {
      const total =
        SurfaceRecord.read(heap, draw.surface, name, 0) + 2 ** 32 * SurfaceRecord.read(heap, draw.surface, name, 1);
      SurfaceRecord.write(heap, draw.surface, { [name]: [0, 0] });
      return total;
    };
    const counters = new Counters();
    for (const name of CHUNK_COUNTERS) counters[name] = ChunkRecord.read(heap, chunk, name);
    for (const name of SURFACE_COUNTERS) counters[name] = take(name);
    counters.geometryMs = ChunkRecord.read(heap, chunk, "microseconds") / 1000;
    counters.fragmentMs = take("microseconds") / 1000;
    const { state, shadingRate } = draw.operation;
    if (state.vertex.stage === "mesh") {
      counters.primitives = ChunkRecord.read(heap, chunk, "primitiveCount");
      counters.primitivesSubmitted = state.rasterization.rasterizerDiscardEnable ? 0 : counters.primitives;
    }
    if (shadingRate && draw.pipeline.surface.shadeQuads)
      counters.fragmentsMerged = counters.fragmentsQueued - counters.fragmentsShaded;
    sink(counters);
  }
}
