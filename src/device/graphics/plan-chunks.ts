import { ChunkRecord } from "../../kernels/abi/graphics.ts";
import type { LinkContext } from "../link-context.ts";
import type { Batch } from "./batch.ts";
import { type Cut, cutDraw, drawArguments, drawCount, restarts } from "./cut-draw.ts";
import type { LinkedDraw, RunningDraw } from "./link-draw.ts";

const FIELD = ChunkRecord.wordOffsets;

/** What making more of a primitive is taken to cost, at most, in primitives. */
const MOST_AMPLIFIED_COST = 256;

/** Adds the chunks of one execution of a draw to the batch, and gives the number of primitives that they start from. */
export type Planner = (running: RunningDraw) => number;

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
  readonly plan: Planner = (running) => {
    const { draw } = running;
    let planned = 0;
    const count = drawCount(draw.operation, this.#context.read);
    for (let drawIndex = 0; drawIndex < count; drawIndex++) {
      const cut = cutDraw(this.#context, draw, drawArguments(draw.operation, drawIndex, this.#context.read));
      planned += this.planCut(this.#batch, running, cut, drawIndex, planned);
    }
    return planned;
  };

  /** Counts the draw's input and writes its chunks. It gives the number of their primitives, of which `before` came earlier. */
  planCut(target: Pick<Batch, "addChunk">, running: RunningDraw, cut: Cut, drawIndex: number, before = 0): number {
    const { draw, sink, view } = running;
    const { operation, pipeline } = draw;
    const { heap } = this.#context;
    const { indices, indexCount, overruns, primitives, primitivesPerChunk, instancesPerChunk, starts } = cut;
    const { count, instanceCount, first, vertexOffset, firstInstance } = cut.drawArguments;
    if (overruns && operation.indices?.range && instanceCount > 0)
      this.#batch.warnings.indicesOverrun(operation, first + indexCount);

    const total = primitives * instanceCount;
    if (sink) {
      sink.vertices += count * instanceCount;
      sink.primitives += total;
    }
    if (primitives === 0) return 0;

    const cost = Math.min(pipeline.amplification ?? 1, MOST_AMPLIFIED_COST);

    const assemble = overruns ? draw.assemblers.overrunning : draw.assemblers.inside;
    for (let instance = 0; instance < instanceCount; instance += instancesPerChunk) {
      const instances = Math.min(instancesPerChunk, instanceCount - instance);
      for (let primitive = 0, part = 0; primitive < primitives; primitive += primitivesPerChunk, part++) {
        const size = Math.min(primitivesPerChunk, primitives - primitive);
        const at = target.addChunk(running, size * instances * cost) >>> 2;
        const words = heap.ints;
        words[at + FIELD.draw] = draw.record;
        words[at + FIELD.fragmentStage] = draw.fragmentStage;
        words[at + FIELD.assemble] = assemble;
        words[at + FIELD.indices] = indices;
        words[at + FIELD.indexCount] = indexCount;
        words[at + FIELD.vertexCount] = count;
        words[at + FIELD.baseVertex] = operation.indices ? vertexOffset : first;
        words[at + FIELD.baseInstance] = firstInstance;
        words[at + FIELD.drawIndex] = drawIndex;
        words[at + FIELD.view] = view;
        words[at + FIELD.instance] = instance;
        words[at + FIELD.instanceCount] = instances;
        words[at + FIELD.stripStart] = starts ? starts[part].stripStart : 0;
        words[at + FIELD.stripPrimitive] = starts ? starts[part].stripPrimitive : primitive;
        words[at + FIELD.primitiveId] = primitive;
        words[at + FIELD.primitiveCount] = size;
        words[at + FIELD.primitivesBefore] = Math.min(before + instance * primitives + primitive, 2 ** 31 - 1);
      }
    }
    return total;
  }
}
