import {
  choose,
  defineKernel,
  forRange,
  type Int,
  int,
  type Kernel,
  laneIndex,
  laneInQuad,
  QUAD,
  reduceQuad,
  variable,
} from "../../jit/build/mod.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";
import type { ShaderEnvironment } from "../../shader/environment.ts";
import type { VertexAttribute } from "../../vulkan/state.ts";
import type { StageInput } from "../abi/stage-input.ts";
import { FETCHED_INPUT } from "../abi/vertex-layout.ts";
import type { BuiltIns } from "../run-shader.ts";
import { runShader } from "../run-shader.ts";
import { type ChunkContext, chunkContext, cornerLists, tally } from "./chunk-context.ts";
import { VertexFetch } from "./fetch.ts";
import type { StageState } from "./stage-output.ts";
import {
  beginVertices,
  handOn,
  isRealLane,
  readerOf,
  readWords,
  stageEnvironment,
  storePrimitiveIds,
  storeVertices,
} from "./stage-output.ts";

export interface VertexState extends StageState {
  readonly attributes: readonly VertexAttribute[];
}

/**
 * The first stage of a draw of vertices: runs the vertex shader for every slot of every instance of a chunk. It takes four
 * vertices at a time: more is no faster, as the time goes to fetching and storing, and a sprite has only four.
 */
export function shadeVerticesKernel(state: VertexState, memory: ScratchLayout): Kernel {
  const { output } = state;
  memory.reserve(state.scratchStart);
  return defineKernel(QUAD, (scratch, chunkAddress, stage) => {
    const context = chunkContext(scratch, chunkAddress);
    const { chunk, job } = context;
    const fetch = new VertexFetch(context, state.attributes);
    const [instances, slotCount] = [chunk.instanceCount.get(), job.slotCount.get()];
    const slots = slotCount.add(QUAD - 1).and(-QUAD);
    const vertices = beginVertices(context, output, slots.mul(instances));
    const highest = highestIndex(context);
    // Instances are the outer loop, so all that depends on the instance alone is computed once for it.
    forRange(0, instances, 1, (inChunk) => {
      const instance = chunk.instance.get().add(inChunk);
      const perInstance = fetch.perInstance(instance);
      forRange(0, slots, QUAD, (first) => {
        const index = job.vertexIndices.getQuad(first);
        const inputs = new Map([...perInstance, ...fetch.perVertex(index, highest)]);
        const shade = () => {
          const environment = stageEnvironment(
            state,
            context,
            { stage, privateMemory: memory.perLane(scratch) },
            builtInsOf(context, index, instance),
          );
          const input: ShaderEnvironment["input"] = ({ location }, component) =>
            inputs.get(location)?.[component] ?? int(0);
          const read = readerOf(runShader(state, { ...environment, input }));
          return readWords(output, (word) =>
            "builtIn" in word && word.builtIn === FETCHED_INPUT
              ? inputs.get(word.index >> 2)?.[word.index & 3]
              : read(word),
          );
        };
        const isReal = isRealLane(state.shader, first.add(laneIndex()).lt(slotCount));
        storeVertices(
          context,
          output,
          { vertices, first: first.add(inChunk.mul(slots)) },
          choose(isReal, shade, () => []),
        );
      });
    });
    tally(context, "verticesShaded", slotCount.mul(instances));
    listPrimitives(context, output, slots);
    return handOn(context, stage, chunk.primitiveCount.get().mul(instances));
  });
}

/** The assembler has listed the first instance's primitives. Every further one has the same, on slots of its own. */
function listPrimitives(context: ChunkContext, output: StageInput, slots: Int): void {
  const { scratch, chunk } = context;
  const forEachFour = (firstInstance: number, visit: (instance: Int, primitive: Int, place: Int) => void) =>
    forRange(firstInstance, chunk.instanceCount.get(), 1, (instance) =>
      forRange(0, chunk.primitiveCount.get(), QUAD, (primitive) =>
        visit(instance, primitive, instance.mul(chunk.primitiveCount.get()).add(primitive)),
      ),
    );
  forEachFour(1, (instance, primitive, place) => {
    for (const list of cornerLists(scratch, output.corners))
      list.setQuad(list.getQuad(primitive).add(instance.mul(slots)), place);
  });
  if (output.kind === "shader")
    forEachFour(0, (_, primitive, place) =>
      storePrimitiveIds(context, output, place, chunk.primitiveId.get().add(primitive).add(laneInQuad())),
    );
}

function highestIndex({ job }: ChunkContext): Int {
  const highest = variable(int(0));
  forRange(0, job.slotCount.get(), QUAD, (slot) =>
    highest.update((so) => so.maxUnsigned(job.vertexIndices.getQuad(slot))),
  );
  return reduceQuad(highest.get(), (a, b) => a.maxUnsigned(b));
}

function builtInsOf({ chunk }: ChunkContext, index: Int, instance: Int): BuiltIns {
  return {
    VertexIndex: () => index,
    InstanceIndex: () => instance.add(chunk.baseInstance.get()),
    BaseVertex: () => chunk.baseVertex.get(),
    BaseInstance: () => chunk.baseInstance.get(),
    DrawIndex: () => chunk.drawIndex.get(),
  };
}
