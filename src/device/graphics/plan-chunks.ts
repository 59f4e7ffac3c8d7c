import type { TransformFeedback } from "../../extensions/transform-feedback/link.ts";
import { ChunkRecord } from "../../kernels/abi/graphics.ts";
import type { LinkContext } from "../link-context.ts";
import type { Batch, RunningDraw } from "./batch.ts";
import { type Cut, cutDraw, restarts } from "./cut-draw.ts";
import { drawArguments, drawCount } from "./draw-arguments.ts";
import type { LinkedDraw } from "./link-draw.ts";

const FIELD = ChunkRecord.wordOffsets;

/** Adds a draw's chunks to a batch. This is all that JavaScript does for a draw in a frame, so it writes words directly. */
export class ChunkPlanner {
  readonly #context: LinkContext;
  readonly #batch: Batch;

  constructor(context: LinkContext, batch: Batch) {
    this.#context = context;
    this.#batch = batch;
  }

  /** The cut of a draw that is a single chunk, and depends on nothing in memory. */
  fixedCut(draw: LinkedDraw): Cut | undefined {
    const { parameters } = draw.operation;
    if (parameters.from !== "command" || restarts(draw)) return undefined;
    const cut = cutDraw(this.#context, draw, parameters);
    const isOneChunk = cut.primitives <= cut.primitivesPerChunk && parameters.instanceCount <= cut.instancesPerChunk;
    return isOneChunk && !cut.overruns ? cut : undefined;
  }

  /** Reads a draw's arguments, from the command or from memory, and plans each set of them. */
  plan(running: RunningDraw, feedback?: TransformFeedback): void {
    const { draw } = running;
    const count = drawCount(draw.operation, this.#context.read);
    for (let drawIndex = 0; drawIndex < count; drawIndex++) {
      const cut = cutDraw(this.#context, draw, drawArguments(draw.operation, drawIndex, this.#context.read));
      this.planCut(this.#batch, running, cut, drawIndex, feedback);
    }
  }

  /** Counts the draw's input, reserves its room for transform feedback, and writes its chunks. */
  planCut(
    target: Pick<Batch, "addChunk">,
    running: RunningDraw,
    cut: Cut,
    drawIndex: number,
    feedback?: TransformFeedback,
  ): void {
    const { draw, sink } = running;
    const { operation } = draw;
    const { heap } = this.#context;
    const { indices, indexCount, overruns, primitives, primitivesPerChunk, instancesPerChunk, starts } = cut;
    const { count, instanceCount, first, vertexOffset, firstInstance } = cut.drawArguments;
    if (overruns && operation.indices?.range && instanceCount > 0)
      this.#batch.warnings.indicesOverrun(operation, first + indexCount);

    const capture = feedback?.reserve(draw, primitives * instanceCount);
    if (sink) {
      const total = primitives * instanceCount;
      sink.vertices += count * instanceCount;
      sink.primitives += total;
      if (!operation.state.rasterization.rasterizerDiscardEnable) sink.primitivesSubmitted += total;
      if (capture) {
        sink.primitivesCaptured += capture.count;
        sink.primitivesToCapture += total;
      }
    }
    if (primitives === 0) return;

    const assemble = overruns ? draw.assemblers.overrunning : draw.assemblers.inside;
    for (let instance = 0; instance < instanceCount; instance += instancesPerChunk) {
      const instances = Math.min(instancesPerChunk, instanceCount - instance);
      for (let primitive = 0, part = 0; primitive < primitives; primitive += primitivesPerChunk, part++) {
        const size = Math.min(primitivesPerChunk, primitives - primitive);
        const at = target.addChunk(running, size * instances) >>> 2;
        const words = heap.ints;
        words[at + FIELD.draw] = draw.record;
        words[at + FIELD.fragmentStage] = draw.fragmentStage;
        words[at + FIELD.assemble] = assemble;
        words[at + FIELD.indices] = indices;
        words[at + FIELD.indexCount] = indexCount;
        words[at + FIELD.baseVertex] = operation.indices ? vertexOffset : first;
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
