import {
  bool,
  choose,
  defineKernel,
  type Float,
  float,
  forRange,
  type Int,
  int,
  type Kernel,
  laneIndex,
  QUAD,
  reduceQuad,
  store,
  transpose,
  variable,
} from "../../jit/build/mod.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";
import type { ShaderEnvironment, ShaderResult } from "../../shader/environment.ts";
import type { Shader } from "../../shader/shader.ts";
import type { VertexAttribute } from "../../vulkan/state.ts";
import type { DescriptorSignature } from "../abi/descriptors.ts";
import { GeometryScratch, LIST_SLACK, MAX_CHUNK_VERTICES } from "../abi/geometry-scratch.ts";
import { VECTOR_BYTES } from "../abi/screen.ts";
import { FETCHED_INPUT, type OutputWord, type VertexLayout } from "../abi/vertex-layout.ts";
import type { BuiltIns } from "../run-shader.ts";
import { builtInFrom, resourceEnvironment, runShader } from "../run-shader.ts";
import { type ChunkContext, chunkContext, clipVertexAddress } from "./chunk-context.ts";
import { type Fetched, VertexFetch } from "./fetch.ts";
import { project } from "./project.ts";

export interface VertexState {
  readonly shader: Shader;
  readonly signature: DescriptorSignature;
  readonly attributes: readonly VertexAttribute[];
  readonly layout: VertexLayout;
  readonly depthClamp: boolean;
}

/**
 * `(scratch, chunk)`: runs the vertex shader for every slot of every instance of a chunk. It takes four vertices at a
 * time: more is no faster, as the time goes to fetching and storing, and a sprite has only four.
 */
export function shadeVerticesKernel(state: VertexState, memory: ScratchLayout): Kernel {
  const { layout } = state;
  memory.reserve(GeometryScratch.bytes + (MAX_CHUNK_VERTICES + LIST_SLACK) * layout.clipBytes);
  return defineKernel(QUAD, (scratch, chunkAddress) => {
    const context = chunkContext(scratch, chunkAddress);
    const { chunk, job } = context;
    const fetch = new VertexFetch(context, state.attributes);
    const slots = job.slotsPerInstance.get();
    const highest = highestIndex(context);

    // Instances are the outer loop, so all that depends on the instance alone is computed once for it.
    forRange(0, chunk.instanceCount.get(), 1, (inChunk) => {
      const instance = chunk.instance.get().add(inChunk);
      const perInstance = fetch.perInstance(instance);
      forRange(0, slots, QUAD, (first) => {
        const index = job.vertexIndices.getQuad(first);
        const inputs = new Map([...perInstance, ...fetch.perVertex(index, highest)]);
        const shade = () =>
          outputWords(
            layout,
            inputs,
            runShader(state, environment(state, context, memory, { inputs, index, instance })),
          );
        // Spare lanes repeat a vertex, which is harmless unless the shader can tell.
        const { writesMemory, usesSubgroups } = state.shader.reflection;
        const isReal = writesMemory || usesSubgroups ? first.add(laneIndex()).lt(job.slotCount.get()) : bool(true);
        const outputs = choose(isReal, shade, () => []);
        storeVertices(state, context, outputs, first.add(inChunk.mul(slots)));
      });
    });
  });
}

function highestIndex({ job }: ChunkContext): Int {
  const highest = variable(int(0));
  forRange(0, job.slotCount.get(), QUAD, (slot) =>
    highest.update((so) => so.maxUnsigned(job.vertexIndices.getQuad(slot))),
  );
  return reduceQuad(highest.get(), (a, b) => a.maxUnsigned(b));
}

function environment(
  { signature }: VertexState,
  { chunk, draw, scratch }: ChunkContext,
  memory: ScratchLayout,
  { inputs, index, instance }: { inputs: Fetched; index: Int; instance: Int },
): ShaderEnvironment {
  const builtIns: BuiltIns = {
    VertexIndex: () => index,
    InstanceIndex: () => instance.add(chunk.baseInstance.get()),
    BaseVertex: () => chunk.baseVertex.get(),
    BaseInstance: () => chunk.baseInstance.get(),
    DrawIndex: () => chunk.drawIndex.get(),
  };
  return {
    ...resourceEnvironment({
      signature,
      table: draw.descriptors.get(),
      pushConstants: draw.pushConstants.get(),
      privateMemory: memory.perLane(scratch),
    }),
    input: ({ location }, component) => inputs.get(location)?.[component] ?? int(0),
    builtIn: (name) => builtInFrom(builtIns, name, 0),
  };
}

/** The position, the extras and the varyings. Only those whose bits can be seen later are made canonical. */
export function outputWords({ extras, varyings }: VertexLayout, inputs: Fetched, result: ShaderResult): Float[] {
  const word = (from: OutputWord) => {
    if ("location" in from) return (result.output(from.location, from.component) ?? int(0)).asFloat;
    if (from.builtIn === FETCHED_INPUT) return (inputs.get(from.index >> 2)?.[from.index & 3] ?? int(0)).asFloat;
    return result.builtIn(from.builtIn, from.index)?.asFloat ?? float(from.builtIn === "PointSize" ? 1 : 0);
  };
  return [
    ...[0, 1, 2, 3].map((index) => word({ builtIn: "Position", index })),
    ...extras.map((from) => word(from).canonical()),
    ...varyings.map(({ from, interpolation }) => (interpolation === "flat" ? word(from).canonical() : word(from))),
  ];
}

export function storeVertices(
  { layout, depthClamp }: Pick<VertexState, "layout" | "depthClamp">,
  { scratch, job, values }: ChunkContext,
  outputs: readonly Float[],
  quadSlot: Int,
): void {
  const position = outputs.slice(0, 4);
  const extras = outputs.slice(4, 4 + layout.extras.length);
  const varyings = outputs.slice(4 + layout.extras.length).map(({ bits }) => bits);
  const screen = project(
    position,
    extras.slice(layout.extrasAt.distances, layout.extrasAt.captures),
    values,
    depthClamp,
  );
  const records = [
    {
      address: job.vertices.get().add(quadSlot.mul(layout.screenBytes)),
      bytes: layout.screenBytes,
      words: [...screen, ...varyings],
    },
    {
      address: clipVertexAddress(layout, scratch, quadSlot),
      bytes: layout.clipBytes,
      words: [...position, ...extras].map(({ bits }) => bits),
    },
  ];
  for (const { address, bytes, words } of records) {
    for (let at = 0; at < words.length; at += QUAD) {
      const vectors = transpose([0, 1, 2, 3].map((i) => words[at + i] ?? words[at]));
      vectors.forEach((vector, lane) => store.quad(address, vector, lane * bytes + (at / QUAD) * VECTOR_BYTES));
    }
  }
}
