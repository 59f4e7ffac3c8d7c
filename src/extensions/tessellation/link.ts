import type { GeometryStage } from "../../device/graphics/stages.ts";
import { stageState } from "../../device/graphics/stages.ts";
import { QUAD } from "../../jit/ir/constants.ts";
import { VECTOR_BYTES } from "../../kernels/abi/screen.ts";
import { layOutShaderInput } from "../../kernels/abi/stage-input.ts";
import { primitiveNeeds, usedWords, vertexWords } from "../../kernels/geometry/word-records.ts";
import { listRule } from "../../vulkan/topology.ts";
import { controlPatchesKernel } from "./kernels/control-patches.ts";
import { evaluatePatchesKernel } from "./kernels/evaluate-patches.ts";
import { ControlRecord, MAX_CHUNK_PATCHES, MAX_PATCH_PRIMITIVES, PATCH_WORDS } from "./kernels/records.ts";
import type { Subdivision, TessellationShaders } from "./modes.ts";
import { modesOf, tessellationShadersOf } from "./modes.ts";
import type { PatchState, TessellatedDraw } from "./record.ts";

/** Hands each patch to the tessellator, and its vertices to the evaluation shader. */
function evaluationStage(shaders: TessellationShaders, { domainOrigin }: PatchState): GeometryStage {
  const { control, evaluation: shader } = shaders;
  const { patchSize, winding, ...modes } = modesOf(shaders);
  const { outputs, builtInOutputs } = control.reflection;
  // With the origin at the bottom, the same triangle goes round the other way.
  const subdivision: Subdivision = {
    ...modes,
    winding: (winding === "cw") === (domainOrigin === "upper_left") ? "cw" : "ccw",
  };
  return {
    shader,
    amplification: MAX_PATCH_PRIMITIVES,
    link(context, place) {
      // The control shader may read back what it wrote, so all of that has a place.
      const input = layOutShaderInput(place.scratchStart, {
        corners: 0,
        maxPrimitives: MAX_CHUNK_PATCHES,
        maxVertices: (MAX_CHUNK_PATCHES + QUAD) * patchSize,
        vertexWords: vertexWords(outputs, builtInOutputs),
        primitiveWords: [...PATCH_WORDS, ...usedWords(outputs, true)],
      });
      const state = { ...stageState(shader, place), input, scratchStart: input.end, patchSize, subdivision };
      return { kernel: context.kernel(evaluatePatchesKernel, state), input };
    },
  };
}

function controlStage(shaders: TessellationShaders, { patchControlPoints }: PatchState): GeometryStage {
  const { control: shader } = shaders;
  const { patchSize } = modesOf(shaders);
  return {
    shader,
    assembly: listRule(patchControlPoints),
    link(context, place) {
      const input = layOutShaderInput(place.scratchStart, {
        ...primitiveNeeds(shader, patchControlPoints),
        maxPrimitives: MAX_CHUNK_PATCHES,
        maxVertices: (MAX_CHUNK_PATCHES + 1) * patchControlPoints + QUAD,
      });
      const { output } = place;
      if (output.kind !== "shader") throw new Error("a control shader needs an evaluation shader");
      const state = { ...stageState(shader, place), input, output, scratchStart: input.end, patchSize };
      const kernel = context.kernel(controlPatchesKernel, state);
      // The frames may lie over the vertex shader's own memory, as that has finished with the chunk.
      const frameBytes = Math.max(kernel.frameBytes, VECTOR_BYTES);
      context.needScratch(kernel.scratchBytes + patchSize * frameBytes);
      const record = context.heap.allocate(ControlRecord.bytes);
      ControlRecord.write(context.heap, record, { frames: kernel.scratchBytes, frameBytes });
      return { kernel, input, writeOwn: () => record };
    },
  };
}

/** None for a draw that does not tessellate. */
export function tessellationStages({ state, extras }: TessellatedDraw): GeometryStage[] {
  const [shaders, patches] = [tessellationShadersOf(state.stages), extras?.patches];
  return shaders && patches ? [controlStage(shaders, patches), evaluationStage(shaders, patches)] : [];
}
