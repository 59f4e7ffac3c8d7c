import { defineKernel, forRange, type Int, int, laneInQuad, loop, variable, when } from "../../jit/build/mod.ts";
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
const MOST_ROWS_AT_ONCE = 1024;

export interface GeometryState extends StageState {
  readonly input: ShaderInput;
}

/**
 * Runs a geometry shader, and hands on what it emits whenever that fills a round. A lane has a primitive to itself, so
 * `gl_InvocationID` is uniform and neighbours are culled together; but only one invocation if all would not fit in a round.
 */
export function shadePrimitivesKernel(state: GeometryState, memory: ScratchLayout): Kernel {
  const { shader, output } = state;
  const { invocations, maxVertices, streams: numbers } = geometryInterfaceOf(shader);
  const perLane = invocations * maxVertices <= MOST_ROWS_AT_ONCE ? invocations : 1;
  const room = Math.floor(roomAfter(state, QUAD * perLane * maxVertices) / QUAD);
  // The next stage has one list of corners, so several streams cannot each gather a round in it.
  const roundRows = numbers.length > 1 ? 1 : Math.min(ROUND_ROWS, room + 1);
  memory.reserve(state.scratchStart);
  const places = numbers.map(() => layOutStream(memory, output, roundRows + perLane * maxVertices));

  return defineKernel(QUAD, (scratch, chunkAddress, stage, primitives) => {
    const context = chunkContext(scratch, chunkAddress);
    const streams = places.map((place) => new VertexStream(context, output, place));
    const lanesPerPrimitive = invocations / perLane;
    const total = primitives.mul(lanesPerPrimitive);
    const [next, stalled] = [variable(int(0)), variable(int(0))];
    tally(context, "geometryInvocations", primitives.mul(invocations));
    loop(({ exitIf }) => {
      const first = next.get();
      exitIf(first.ge(total));
      next.set(first.add(QUAD));
      const writers = new Map(numbers.map((number, i) => [number, streams[i].open()]));
      const lane = first.add(laneInQuad()).min(total.sub(1));
      const [primitive, own] = [lane.divUnsigned(lanesPerPrimitive), lane.remUnsigned(lanesPerPrimitive)];
      when(isRealLane(shader, first.add(laneInQuad()).lt(total)), () =>
        forRange(0, perLane, 1, (turn) =>
          invoke(state, { context, stage, memory, writers }, primitive, perLane > 1 ? turn : own),
        ),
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

function invoke(
  state: GeometryState,
  { context, stage, memory, writers }: Surroundings,
  primitive: Int,
  number: Int,
): void {
  const { shader, input, output } = state;
  const { scratch } = context;
  const { maxVertices } = geometryInterfaceOf(shader);
  const emitted = variable(int(0));
  for (const writer of writers.values()) writer.endStrip();
  const emit = ({ invocation }: Operation, stream: number) => {
    when(emitted.get().lt(maxVertices), () =>
      writers.get(stream)?.emit(readWords(output, readerOf(resultOf(shader, invocation)))),
    );
    emitted.update((count) => count.add(1).min(maxVertices));
    return undefined;
  };
  const endStrip = (stream: number) => void writers.get(stream)?.endStrip();
  const environment = stageEnvironment(
    state,
    context,
    { stage, privateMemory: memory.perLane(scratch) },
    {
      PrimitiveId: () => recordAt(scratch, input.primitives, primitive, "shared").read(PRIMITIVE_ID),
      InvocationId: () => number,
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
