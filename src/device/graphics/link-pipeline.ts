import type { GraphicsState } from "../../commands/command-buffer.ts";
import { lastStage } from "../../commands/command-buffer.ts";
import type { DescriptorSignature } from "../../kernels/abi/descriptors.ts";
import type { Framebuffer } from "../../kernels/abi/framebuffer.ts";
import type { SinkInput } from "../../kernels/abi/stage-input.ts";
import { layOutSink } from "../../kernels/abi/stage-input.ts";
import { layOutVertices } from "../../kernels/abi/vertex-layout.ts";
import { chooseLanes } from "../../kernels/choose-lanes.ts";
import { type Instruments, planFragments } from "../../kernels/fragment/plan-fragments.ts";
import { shadeQuadsKernel } from "../../kernels/fragment/shade-quads.ts";
import { sinkKernel } from "../../kernels/geometry/sink.ts";
import { rasterizeKernel } from "../../kernels/tile/rasterize.ts";
import type { Shader } from "../../shader/shader.ts";
import type { TopologyRule } from "../../vulkan/topology.ts";
import { TOPOLOGY_RULES } from "../../vulkan/topology.ts";
import type { LinkContext } from "../link-context.ts";
import type { CoarseShading, GeometryStage, LinkedStage } from "./stages.ts";

/** What, beside the pipeline's state, shapes a draw's kernels. */
export interface PipelineVariant extends Instruments {
  /** For each of the stages; undefined where it has no shader. */
  readonly signatures: readonly (DescriptorSignature | undefined)[];
  readonly fragmentSignature?: DescriptorSignature;
  /** Whether the draw has so few primitives that they are probably large. */
  readonly byTriangle: boolean;
  readonly oddScissor: boolean;
  /** Nothing can be drawn, so only the shaders' effects count. */
  readonly emptyScissor: boolean;
}

/** A state, with what the extensions have made of it. */
export interface PipelineParts {
  readonly state: GraphicsState;
  readonly stages: readonly GeometryStage[];
  readonly coarse?: CoarseShading;
}

/** The kernels of a draw. */
export interface LinkedPipeline extends Omit<PipelineParts, "stages"> {
  readonly stages: readonly (GeometryStage & LinkedStage)[];
  readonly sink: number;
  /** How the assembler makes the first stage's primitives. */
  readonly rule: TopologyRule;
  /** The most primitives that reach the sink for one of those; undefined if they reach it as they are. */
  readonly amplification?: number;
  /** Work with side effects runs on one thread, so that their order is always the same. */
  readonly geometryInOrder: boolean;
  readonly tilesInOrder: boolean;
  readonly fragmentStage: Readonly<Record<"rasterize" | "shadeQuads" | "opaque" | "testsLate", number>>;
}

export function linkPipeline(
  context: LinkContext,
  parts: PipelineParts,
  framebuffer: Framebuffer,
  variant: PipelineVariant,
): LinkedPipeline {
  const { state, stages, coarse } = parts;
  const { corners, rasterization } = state;
  const { cullMode, frontFace, depthClampEnable: depthClamp } = rasterization;
  const polygonMode = corners === 3 ? rasterization.polygonMode : "fill";
  const discard = rasterization.rasterizerDiscardEnable || variant.emptyScissor;
  const instruments = { ...variant, isCoarse: coarse !== undefined };
  const { raster, shading, testsLate } = planFragments(
    state,
    discard ? undefined : state.fragment,
    framebuffer,
    instruments,
  );
  const factors = stages.flatMap(({ amplification }) => amplification ?? []);
  const last = lastStage(state);
  const layout = layOutVertices(last.reflection, shading?.shader.reflection, {
    pointSize: corners === 1 || polygonMode === "point",
    // A tag tells the ID only of a primitive that the assembler has made.
    primitiveId: last.stage !== "vertex",
    captures: stages.flatMap(({ captures = [] }) => captures),
  });
  const input = layOutSink(layout, { corners, depthClamp, hasRounds: factors.length > 0 });
  const sink = context.kernel(sinkKernel, {
    ...input,
    cullMode,
    frontFace,
    polygonMode,
    biasFormat: polygonMode === "fill" ? undefined : raster.biasFormat,
    stream: rasterization.rasterizationStream,
    discard,
    samples: framebuffer.samples,
  });
  const { viewportAt, varyings } = layout;
  const { oddScissor, fragmentSignature: signature } = variant;
  const biasFormat = polygonMode === "fill" ? raster.biasFormat : undefined;
  const byTriangle = variant.byTriangle && !coarse && factors.length === 0;
  return {
    ...parts,
    stages: linkStages(context, stages, input, variant),
    sink: sink.index,
    rule: stages.find(({ assembly }) => assembly)?.assembly ?? TOPOLOGY_RULES[state.topology],
    amplification: factors.length > 0 ? factors.reduce((a, b) => a * b) : undefined,
    geometryInOrder: stages.some(({ shader, inOrder }) => inOrder || shader?.reflection.writesMemory),
    tilesInOrder: shading?.shader.reflection.writesMemory ?? false,
    fragmentStage: {
      rasterize: discard
        ? 0
        : context.kernel(coarse?.rasterize ?? rasterizeKernel, { ...raster, biasFormat, oddScissor, viewportAt }).index,
      shadeQuads:
        shading && signature
          ? context.kernel(coarse?.shade ?? shadeQuadsKernel, {
              ...shading,
              signature,
              varyings,
              viewportAt,
              byTriangle,
              lanes: chooseLanes(shading.shader),
            }).index
          : 0,
      opaque: Number(raster.opaque),
      testsLate: Number(testsLate),
    },
  };
}

/** Each stage's scratch memory lies after that of the stages which it calls. */
function linkStages(
  context: LinkContext,
  stages: readonly GeometryStage[],
  sink: SinkInput,
  { signatures }: PipelineVariant,
): LinkedPipeline["stages"] {
  const signatureOf = (shader: Shader) => {
    const signature = signatures[stages.findIndex((stage) => stage.shader === shader)];
    if (!signature) throw new Error(`shader "${shader.name}" is of no stage`);
    return signature;
  };
  const linked: (GeometryStage & LinkedStage)[] = [];
  for (const stage of stages.toReversed()) {
    const [next] = linked;
    const scratchStart = Math.max(sink.end, ...linked.map(({ kernel }) => kernel.scratchBytes));
    linked.unshift({ ...stage, ...stage.link(context, { output: next?.input ?? sink, scratchStart, signatureOf }) });
  }
  return linked;
}
