import {
  call,
  choose,
  defineKernel,
  forRange,
  type Int,
  int,
  laneInQuad,
  loop,
  variable,
} from "../../../jit/build/mod.ts";
import { QUAD } from "../../../jit/ir/constants.ts";
import type { Kernel } from "../../../jit/ir/nodes.ts";
import type { ShaderInput } from "../../../kernels/abi/stage-input.ts";
import { PRIMITIVE_ID, sameWord } from "../../../kernels/abi/vertex-layout.ts";
import type { ChunkContext } from "../../../kernels/geometry/chunk-context.ts";
import { chunkContext, tally } from "../../../kernels/geometry/chunk-context.ts";
import type { StageState } from "../../../kernels/geometry/stage-output.ts";
import {
  beginVertices,
  handOn,
  isRealLane,
  readerOf,
  readWords,
  roomAfter,
  stageEnvironment,
  storePrimitiveIds,
  storeVertices,
} from "../../../kernels/geometry/stage-output.ts";
import { pointToVertices, recordAt } from "../../../kernels/geometry/word-records.ts";
import { runShader } from "../../../kernels/run-shader.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { isArrayed } from "../../../shader/reflect/interface-leaves.ts";
import type { Subdivision } from "../modes.ts";
import { ONE } from "./divide-edge.ts";
import { INNER_LEVELS, MAX_PATCH_VERTICES, OUTER_LEVELS, ROUND_VERTICES, RoundScratch } from "./records.ts";
import { tessellateKernel } from "./tessellate.ts";

export interface EvaluationState extends StageState {
  readonly input: ShaderInput;
  readonly patchSize: number;
  readonly subdivision: Subdivision;
}

/**
 * Tessellates patches until they fill a round, runs the evaluation shader on their vertices, and hands the round on. The
 * four lanes are always of one patch, so what the shader works out from the control points alone is done once for it.
 */
export function evaluatePatchesKernel(state: EvaluationState, memory: ScratchLayout): Kernel {
  const { shader, input, output, subdivision } = state;
  const roundSize = Math.min(ROUND_VERTICES, roomAfter(state, MAX_PATCH_VERTICES + QUAD) + 1);
  memory.reserve(state.scratchStart);
  const at = memory.reserve(RoundScratch.bytes);
  const tessellate = tessellateKernel({ subdivision, patches: input.primitives, corners: output.corners, round: at });

  return defineKernel(QUAD, (scratch, chunkAddress, stage, patches) => {
    const context = chunkContext(scratch, chunkAddress);
    const round = RoundScratch.at(scratch, at);
    const [next, stalled] = [variable(int(0)), variable(int(0))];

    const addPatch = (patch: Int) => {
      const [start, firstPrimitive] = [round.slots.get(), round.primitives.get()];
      call(tessellate, scratch, patch);
      const end = round.slots.get();
      round.starts.set(start, patch);
      round.ends.set(end, patch);
      round.slots.set(end.add(QUAD - 1).and(-QUAD));
      tally(context, "evaluationInvocations", end.sub(start));
      const id = recordAt(scratch, input.primitives, patch, "shared").read(PRIMITIVE_ID);
      forRange(firstPrimitive, round.primitives.get(), QUAD, (first) => storePrimitiveIds(context, output, first, id));
    };
    const shadePatch = (patch: Int, vertices: Int) => {
      const end = round.ends.get(patch);
      forRange(round.starts.get(patch), end, QUAD, (first) => {
        const place = { patch, u: round.u.getQuad(first), v: round.v.getQuad(first) };
        const shade = () => evaluate(state, { context, stage, memory }, place);
        const words = choose(isRealLane(shader, first.add(laneInQuad()).lt(end)), shade, () => []);
        storeVertices(context, output, { vertices, first }, words);
      });
    };

    loop(({ exitIf }) => {
      const first = next.get();
      exitIf(first.ge(patches).or(stalled.get().ne(0)));
      round.slots.set(0);
      round.primitives.set(0);
      forRange(first, patches, 1, (patch, filling) => {
        addPatch(patch);
        next.set(patch.add(1));
        filling.exitIf(round.slots.get().ge(roundSize));
      });
      const vertices = beginVertices(context, output, round.slots.get());
      forRange(first, next.get(), 1, (patch) => shadePatch(patch, vertices));
      stalled.set(handOn(context, stage, round.primitives.get()));
    });
    return stalled.get();
  });
}

/** Gives the words of four vertices of a patch, as the next stage takes them. */
function evaluate(
  state: EvaluationState,
  { context, stage, memory }: { context: ChunkContext; stage: Int; memory: ScratchLayout },
  { patch, u, v }: { patch: Int; u: Int; v: Int },
): Int[] {
  const { shader, input, output, patchSize, subdivision } = state;
  const { scratch } = context;
  const ofPatch = recordAt(scratch, input.primitives, patch, "shared").read;
  const coordinates = [u, v, subdivision.domain === "triangles" ? int(ONE).sub(u).sub(v) : int(0)];
  const environment = stageEnvironment(
    state,
    context,
    { stage, privateMemory: memory.perLane(scratch) },
    {
      TessCoord: (axis) => coordinates[axis].toFloat().mul(1 / ONE).bits,
      TessLevelOuter: (index) => ofPatch(OUTER_LEVELS[index]),
      TessLevelInner: (index) => ofPatch(INNER_LEVELS[index]),
      PatchVertices: () => int(patchSize),
      PrimitiveId: () => ofPatch(PRIMITIVE_ID),
    },
  );
  const controlPoint = (vertex: Int) => recordAt(scratch, input.vertices, patch.mul(patchSize).add(vertex), "shared");
  const result = runShader(
    state,
    { ...environment, input: ({ location }, component) => ofPatch({ location, component }) },
    {
      place: (variable) =>
        isArrayed(shader.stage, variable) ? pointToVertices(variable, patchSize, controlPoint) : undefined,
    },
  );
  const read = readerOf(result);
  return readWords(output, (word) => (sameWord(word, PRIMITIVE_ID) ? ofPatch(word) : read(word)));
}
