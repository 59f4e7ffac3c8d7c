import { CHUNK_COUNTS, ChunkRecord, FragmentStageRecord } from "../../kernels/abi/graphics.ts";
import type { Heap } from "../../runtime/heap.ts";
import type { Counters } from "../statistics.ts";
import type { ChunkOwner, LinkedDraw } from "./link-draw.ts";

const CHUNK = ChunkRecord.wordOffsets;
const FRAGMENT_STAGE = FragmentStageRecord.wordOffsets;

/** Hands what the kernels counted in a finished batch to those who want it. `draws` has each chunk's draw. */
export function collectCounters({ ints }: Heap, chunks: number, draws: readonly ChunkOwner[]): void {
  for (let number = 0; number < draws.length; number++) {
    const owner = draws[number];
    if (!("draw" in owner && owner.sink)) continue;
    const { draw, sink } = owner;
    countGeometry(sink, draw, ints, (chunks + number * ChunkRecord.bytes) >>> 2);
    countFragments(sink, draw, ints, draw.fragmentStage >>> 2);
    owner.onChunkDone?.(number);
  }
}

function countGeometry(sink: Counters, { operation: { state } }: LinkedDraw, ints: Int32Array, chunk: number): void {
  for (const name of CHUNK_COUNTS) sink[name] += ints[chunk + CHUNK[name]];
  sink.geometryMs += (ints[chunk + CHUNK.microseconds] >>> 0) / 1000;
  const made = ints[chunk + CHUNK.primitivesMade];
  // Without an assembler, only now is it known how many there are.
  if (ints[chunk + CHUNK.assemble] === 0) sink.primitives += made;
  if (!state.rasterization.rasterizerDiscardEnable) sink.primitivesSubmitted += made;
}

function countFragments(sink: Counters, { pipeline }: LinkedDraw, ints: Int32Array, fragmentStage: number): void {
  const queued = take(ints, fragmentStage + FRAGMENT_STAGE.fragmentsQueued);
  const shaded = take(ints, fragmentStage + FRAGMENT_STAGE.fragmentsShaded);
  sink.fragmentsCovered += take(ints, fragmentStage + FRAGMENT_STAGE.fragmentsCovered);
  sink.fragmentsQueued += queued;
  sink.fragmentsShaded += shaded;
  if (pipeline.coarse && pipeline.fragmentStage.shadeQuads) sink.fragmentsMerged += queued - shaded;
  sink.quadsShaded += take(ints, fragmentStage + FRAGMENT_STAGE.quadsShaded);
  sink.samplesPassed += take(ints, fragmentStage + FRAGMENT_STAGE.samplesPassed);
  sink.fragmentMs += take(ints, fragmentStage + FRAGMENT_STAGE.microseconds) / 1000;
}

/** Reads a counter of two words and clears it, so that a draw's other chunks do not count it again. */
function take(ints: Int32Array, word: number): number {
  const total = (ints[word] >>> 0) + 2 ** 32 * ints[word + 1];
  ints[word] = ints[word + 1] = 0;
  return total;
}
