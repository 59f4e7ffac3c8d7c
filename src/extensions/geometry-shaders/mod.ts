import type { Draw, GraphicsState } from "../../commands/command-buffer.ts";
import { OFF, phrase } from "../../commands/phrases.ts";
import type { GeometryStage } from "../../device/graphics/stages.ts";
import { stageState } from "../../device/graphics/stages.ts";
import { layOutShaderInput } from "../../kernels/abi/stage-input.ts";
import { primitiveNeeds } from "../../kernels/geometry/word-records.ts";
import type { Extension } from "../extension.ts";
import { assemblyOf, checkInput, linkGeometryShader } from "./check-pipeline.ts";
import { geometryInterfaceOf, primitiveName } from "./geometry-interface.ts";
import { shadePrimitivesKernel } from "./shade-primitives.ts";

/** Enough for a round of tessellation. */
const CAPACITY = { maxVertices: 1 << 13, maxPrimitives: 1 << 14 };

const geometryShaderOf = ({ stages }: GraphicsState) => stages.find(({ stage }) => stage === "geometry");

function stagesOf({ state }: Draw): GeometryStage[] {
  const shader = geometryShaderOf(state);
  if (!shader) return [];
  const { inputCorners, outputCorners, invocations, maxVertices } = geometryInterfaceOf(shader);
  const link: GeometryStage["link"] = (context, place) => {
    const input = layOutShaderInput(place.scratchStart, { ...CAPACITY, ...primitiveNeeds(shader, inputCorners) });
    const own = { ...stageState(shader, place), input, scratchStart: input.end };
    return { kernel: context.kernel(shadePrimitivesKernel, own), input };
  };
  const amplification = invocations * Math.max(maxVertices - outputCorners + 1, 1);
  return [{ shader, amplification, assembly: assemblyOf(state.topology), link }];
}

export const extension: Extension = {
  linkPipeline: linkGeometryShader,
  prepareDraw(r, state, settings) {
    const shader = geometryShaderOf(state);
    if (shader && state.topology !== "patch_list") checkInput(r, shader, settings, r.at);
    return undefined;
  },
  rehearsal(shader) {
    if (shader.stage !== "geometry") return undefined;
    geometryInterfaceOf(shader);
    const names = ["EmitVertex", "EmitStreamVertex", "EndPrimitive", "EndStreamPrimitive"];
    return { handlers: Object.fromEntries(names.map((name) => [name, () => undefined])) };
  },
  linker: () => ({ draws: { stagesOf } }),
  describeDraw({ state }) {
    const shader = geometryShaderOf(state);
    if (!shader) return { "geometry shader": OFF };
    const { inputCorners, outputCorners, invocations, maxVertices, streams } = geometryInterfaceOf(shader);
    const { rasterizationStream } = state.rasterization;
    return {
      "geometry shader": phrase(
        `${primitiveName(inputCorners)} to ${primitiveName(outputCorners)}`,
        invocations > 1 && `${invocations} invocations`,
        `at most ${maxVertices} ${maxVertices > 1 ? "vertices" : "vertex"}`,
        [rasterizationStream, ...streams].some(Boolean) &&
          `streams ${streams.join(" ")}, of which ${rasterizationStream} is drawn`,
      ),
    };
  },
};
