import type { DrawArguments } from "../../commands/command-buffer.ts";
import { ChunkRecord, MAX_CHUNK_PRIMITIVES } from "../../kernels/records.ts";
import { QUAD } from "../../shader/ir/constants.ts";
import { primitiveCount } from "../../vulkan/topology.ts";
import type { LinkContext } from "../link-context.ts";
import { Counters } from "../statistics.ts";
import type { Batch, RunningDraw } from "./batch.ts";
import { drawArguments, drawCount, type WordReader } from "./draw-arguments.ts";
import { findStrips, type Indices, type StripPlace } from "./strips.ts";
import type { TransformFeedback } from "./transform-feedback.ts";

const INDEX_ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array };
const FIELD = ChunkRecord.wordOffsets;

/** In primitives, where chunks share no vertices and so small ones lose nothing. */
const UNSHARED_CHUNK = 2048;

/** A vertex is shaded once in each chunk that uses it, so large is good, as long as threads have many to share. */
const indexedChunk = (indices: number) =>
  Math.min(Math.max(Math.floor(indices / 128), UNSHARED_CHUNK), MAX_CHUNK_PRIMITIVES);

/** Cuts draws into chunks. This is all that JavaScript does for a draw in a frame, so it writes words directly. */
export class ChunkPlanner {
  readonly #context: LinkContext;
  readonly #batch: Batch;
  readonly #read: WordReader = (place, offset) => this.#context.word(this.#context.addressOf(place) + offset);

  constructor(context: LinkContext, batch: Batch) {
    this.#context = context;
    this.#batch = batch;
  }

  /** Reads a draw's arguments, from the command or from memory, and plans each set of them. */
  plan(running: RunningDraw, feedback?: TransformFeedback): void {
    const { operation } = running.draw;
    const count = drawCount(operation, this.#read);
    for (let drawIndex = 0; drawIndex < count; drawIndex++)
      this.#planOne(running, drawArguments(operation, drawIndex, this.#read), drawIndex, feedback);
  }

  #planOne(
    running: RunningDraw,
    { count, instanceCount, first, vertexOffset, firstInstance }: DrawArguments,
    drawIndex: number,
    feedback?: TransformFeedback,
  ): void {
    const { draw, sink } = running;
    const { rule, pipeline, operation } = draw;
    const { heap } = this.#context;
    const bound = operation.indices;
    const indexCount = bound?.range
      ? Math.min(Math.max(Math.floor(bound.range.size / bound.indexBytes) - first, 0), count)
      : 0;
    const indices =
      bound?.range && indexCount > 0 ? this.#context.addressOf(bound.range) + first * bound.indexBytes : 0;
    const overruns = bound !== undefined && indexCount < count;
    if (overruns && bound.range && instanceCount > 0)
      this.#batch.warnings.indicesOverrun(operation, first + indexCount);

    const slotsPerPrimitive = bound ? rule.corners.length : rule.step;
    const mostPrimitives = Math.min(
      bound ? indexedChunk(count * instanceCount) : UNSHARED_CHUNK,
      Math.floor((pipeline.maxChunkVertices - rule.first) / slotsPerPrimitive),
    );
    let primitives = primitiveCount(rule, count);
    // Even parts, so that the last is not a crumb.
    const chunkSize = Math.ceil(primitives / Math.ceil(primitives / mostPrimitives));
    let starts: StripPlace[] | undefined;
    if (bound && operation.state.primitiveRestartEnable && primitives > 0) {
      const view: Indices = new INDEX_ARRAYS[bound.indexBytes](heap.bytes.buffer, indices, indexCount);
      ({ primitives, starts } = findStrips(rule, view, count, chunkSize));
    }

    const capture = feedback?.reserve(draw, primitives * instanceCount);
    sink?.(
      Object.assign(new Counters(), {
        vertices: count * instanceCount,
        primitives: primitives * instanceCount,
        primitivesSubmitted: operation.state.rasterization.rasterizerDiscardEnable ? 0 : primitives * instanceCount,
        primitivesCaptured: capture?.count ?? 0,
        primitivesToCapture: capture ? primitives * instanceCount : 0,
      }),
    );
    if (primitives === 0) return;

    const slots = Math.ceil(Math.min(count, primitives * slotsPerPrimitive + rule.first) / QUAD) * QUAD;
    const together =
      primitives > chunkSize
        ? 1
        : Math.max(Math.floor(Math.min(UNSHARED_CHUNK / primitives, pipeline.maxChunkVertices / slots)), 1);
    const assemble = draw.assembler(overruns);
    for (let instance = 0; instance < instanceCount; instance += together) {
      const instances = Math.min(together, instanceCount - instance);
      for (let primitive = 0, part = 0; primitive < primitives; primitive += chunkSize, part++) {
        const size = Math.min(chunkSize, primitives - primitive);
        const at = this.#batch.addChunk(running, size * instances) >>> 2;
        const words = heap.ints;
        words[at + FIELD.draw] = draw.record;
        words[at + FIELD.surface] = draw.surface;
        words[at + FIELD.assemble] = assemble;
        words[at + FIELD.indices] = indices;
        words[at + FIELD.indexCount] = indexCount;
        words[at + FIELD.baseVertex] = bound ? vertexOffset : first;
        words[at + FIELD.baseInstance] = firstInstance;
        words[at + FIELD.drawIndex] = drawIndex;
        words[at + FIELD.instance] = instance;
        words[at + FIELD.instanceCount] = instances;
        words[at + FIELD.stripStart] = starts ? starts[part].stripStart : 0;
        words[at + FIELD.stripPrimitive] = starts ? starts[part].stripPrimitive : primitive;
        words[at + FIELD.primitiveId] = primitive;
        words[at + FIELD.primitiveCount] = size;
        if (capture) ChunkRecord.write(heap, at * 4, capture.from(instance * primitives + primitive));
      }
    }
  }
}
