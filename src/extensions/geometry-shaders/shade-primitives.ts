import { defineKernel, type Int, int, laneInQuad, loop, variable, when } from "../../jit/build/mod.ts";
import { QUAD } from "../../jit/ir/constants.ts";
import type { Kernel } from "../../jit/ir/nodes.ts";
import type { ShaderInput } from "../../kernels/abi/stage-input.ts";
import { PRIMITIVE_ID } from "../../kernels/abi/vertex-layout.ts";
import type { ChunkContext } from "../../kernels/geometry/chunk-context.ts";
import { chunkContext, tally } from "../../kernels/geometry/chunk-context.ts";
import type { StageState } from "../../kernels/geometry/stage-output.ts";
import { isRealLane, readerOf, readWords, roomAfter, stageEnvironment } from "../../kernels/geometry/stage-output.ts";
import { cornerOf, pointToVertices, recordAt } from "../../kernels/geometry/word-records.ts";
import { runShader } from "../../kernels/run-shader.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";
import { isArrayed } from "../../shader/reflect/interface-leaves.ts";
import type { Operation } from "../../shader/translate/operation.ts";
import { resultOf } from "../../shader/translate/translate.ts";
import { geometryInterfaceOf } from "./geometry-interface.ts";
import type { StripWriter } from "./vertex-stream.ts";
import { layOutStream, VertexStream } from "./vertex-stream.ts";

/** A round of so many rows stays in the cache from the shader to the sink. */
const ROUND_ROWS = 128;

export interface GeometryState extends StageState {
  readonly input: ShaderInput;
}

/** Runs a geometry shader's invocations four at a time, and hands on what they emit whenever that fills a round. */
export function shadePrimitivesKernel(state: GeometryState, memory: ScratchLayout): Kernel {
  const { shader, output } = state;
  const { invocations, maxVertices, streams: numbers } = geometryInterfaceOf(shader);
  // The next stage has one list of corners, so several streams cannot each gather a round in it.
  const roundRows =
    numbers.length > 1 ? 1 : Math.min(ROUND_ROWS, Math.floor(roomAfter(state, QUAD * maxVertices) / QUAD) + 1);
  memory.reserve(state.scratchStart);
  const places = numbers.map(() => layOutStream(memory, output, roundRows + maxVertices));

  return defineKernel(QUAD, (scratch, chunkAddress, stage, primitives) => {
    const context = chunkContext(scratch, chunkAddress);
    const streams = places.map((place) => new VertexStream(context, output, place));
    const total = primitives.mul(invocations);
    const [next, stalled] = [variable(int(0)), variable(int(0))];
    tally(context, "geometryInvocations", total);
    loop(({ exitIf }) => {
      const first = next.get();
      exitIf(first.ge(total));
      next.set(first.add(QUAD));
      const writers = new Map(numbers.map((number, i) => [number, streams[i].open()]));
      const invocation = first.add(laneInQuad());
      when(isRealLane(shader, invocation.lt(total)), () =>
        invoke(state, { context, stage, memory, writers }, invocation.min(total.sub(1))),
      );
      [...writers].forEach(([number, writer], i) => {
        streams[i].close(writer, total.sub(first).min(QUAD));
        const isDue = streams[i].hasRows(roundRows).or(next.get().ge(total).and(streams[i].hasRows(1)));
        when(isDue, () => stalled.set(streams[i].flush(stage, number)));
        exitIf(stalled.get().ne(0));
      });
    });
    return stalled.get();
  });
}

interface Surroundings {
  readonly context: ChunkContext;
  readonly stage: Int;
  readonly memory: ScratchLayout;
  /** By stream. */
  readonly writers: ReadonlyMap<number, StripWriter>;
}

/** `number` counts the invocations of one primitive after another. */
function invoke(state: GeometryState, { context, stage, memory, writers }: Surroundings, number: Int): void {
  const { shader, input, output } = state;
  const { scratch } = context;
  const { invocations, maxVertices } = geometryInterfaceOf(shader);
  const primitive = number.divUnsigned(invocations);
  const emit = ({ invocation }: Operation, stream: number) => {
    const emitted = [...writers.values()].map((writer) => writer.count()).reduce((a, b) => a.add(b));
    when(emitted.lt(maxVertices), () =>
      writers.get(stream)?.emit(readWords(output, readerOf(resultOf(shader, invocation)))),
    );
    return undefined;
  };
  const endStrip = (stream: number) => void writers.get(stream)?.endStrip();
  const environment = stageEnvironment(
    state,
    context,
    { stage, privateMemory: memory.perLane(scratch) },
    {
      PrimitiveId: () => recordAt(scratch, input.primitives, primitive, "shared").read(PRIMITIVE_ID),
      InvocationId: () => number.sub(primitive.mul(invocations)),
    },
  );
  runShader(state, environment, {
    place: (variable) =>
      isArrayed(shader.stage, variable)
        ? pointToVertices(variable, input.corners.count, (corner) => cornerOf(scratch, input, primitive, corner))
        : undefined,
    handlers: {
      EmitVertex: (operation) => emit(operation, 0),
      EmitStreamVertex: (operation) => emit(operation, operation.constant(0)),
      EndPrimitive: () => endStrip(0),
      EndStreamPrimitive: (operation) => endStrip(operation.constant(0)),
    },
  });
}
