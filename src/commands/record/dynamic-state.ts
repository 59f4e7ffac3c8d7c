import type { STATE_COMMANDS } from "../../scene/commands/dynamic-state.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { DynamicState } from "../../scene/sections/pipeline.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { GraphicsPipeline } from "../objects/create-pipeline.ts";
import { depthBiasOf, type Settings, stencilOps } from "../objects/settings.ts";
import { createVertexInput, DYNAMIC_RULES } from "../objects/vertex-input.ts";
import { find } from "../validator.ts";
import type { Recorder, Recorders } from "./recorder.ts";
import { VIEWPORT_RECORDERS } from "./viewports.ts";

const BIND_POINT_RULES = {
  compute: "pipelineBindPoint-00779",
  graphics: "pipelineBindPoint-00780",
  ray_tracing: "pipelineBindPoint-02392",
};

/** Binding a pipeline unsets the dynamic states that are static in it. */
function bindGraphics(r: Recorder, pipeline: GraphicsPipeline): void {
  const { draw } = r;
  const { dynamicState } = pipeline.description;
  for (const state of draw.dynamic.keys()) if (!dynamicState.includes(state)) draw.dynamic.delete(state);
  if (pipeline.attributes && !dynamicState.includes("vertex_input_binding_stride")) draw.strides.length = 0;
  r.graphics.pipeline = pipeline;
  draw.preparedStale = true;
}

function bindPipeline(r: Recorder, { pipeline: name, pipelineBindPoint, at }: Arguments["bindPipeline"]): void {
  const pipeline = find(r.objects.pipelines, name);
  if (pipelineBindPoint && pipelineBindPoint !== pipeline.bindPoint) {
    r.broke(
      BIND_POINT_RULES[pipelineBindPoint],
      at("pipelineBindPoint"),
      `"${name}" is a ${pipeline.bindPoint} pipeline`,
    );
  }

  if (pipeline.bindPoint === "graphics") bindGraphics(r, pipeline);
  else if (pipeline.bindPoint === "compute") r.compute.pipeline = pipeline;
  else r.ray_tracing.pipeline = pipeline;
  r[pipeline.bindPoint].descriptorsStale = true;
  r.lastBound = pipeline;
}

/** Notes values of a dynamic state. The next draw checks that its pipeline takes them. */
export function setDynamic<Added extends Settings = Settings>(
  r: Recorder,
  state: string,
  values: Partial<NoInfer<Added>>,
): void {
  r.draw.dynamic.set(state, { values: { ...r.draw.dynamic.get(state)?.values, ...values }, at: r.at });
  r.draw.preparedStale = true;
}

function setFaces(
  r: Recorder,
  state: DynamicState,
  faces: readonly string[],
  front: Partial<Settings>,
  back: Partial<Settings>,
): void {
  if (faces.length === 0) r.broke("faceMask-requiredbitmask", r.at, "faceMask names no face");
  setDynamic(r, state, {
    ...(faces.some((face) => face !== "back") && front),
    ...(faces.some((face) => face !== "front") && back),
  });
}

export const STATE_RECORDERS: Recorders<typeof STATE_COMMANDS> = {
  bindPipeline,
  ...VIEWPORT_RECORDERS,
  setVertexInput(r, description) {
    r.needFeature("vertexInputDynamicState", "None-04790", r.at, "setVertexInput");
    const vertexInput = createVertexInput(r, description, DYNAMIC_RULES);
    for (const { binding, stride, at } of vertexInput.bindings.values()) {
      if (binding < LIMITS.maxVertexInputBindings) r.draw.strides[binding] = { bytes: stride, at: at("stride") };
    }
    setDynamic(r, "vertex_input", { vertexInput });
  },
  setLineWidth(r, { lineWidth, at }) {
    r.needPositive(lineWidth, undefined, at("lineWidth"), "lineWidth");
    if (lineWidth !== 1) r.needFeature("wideLines", "lineWidth-00788", at("lineWidth"), "a width other than 1");
    setDynamic(r, "line_width", { lineWidth });
  },
  setDepthBias(r, args) {
    if (args.depthBiasClamp !== 0)
      r.needFeature("depthBiasClamp", "depthBiasClamp-00790", args.at("depthBiasClamp"), "a clamp");
    setDynamic(r, "depth_bias", { depthBias: depthBiasOf(args) });
  },
  setDepthBounds(r, { minDepthBounds, maxDepthBounds, at }) {
    r.needBetween(minDepthBounds, [0, 1], "minDepthBounds-00600", at("minDepthBounds"), "minDepthBounds");
    r.needBetween(maxDepthBounds, [0, 1], "maxDepthBounds-00601", at("maxDepthBounds"), "maxDepthBounds");
    setDynamic(r, "depth_bounds", { depthBounds: [minDepthBounds, maxDepthBounds] });
  },
  setBlendConstants: (r, { blendConstants }) => setDynamic(r, "blend_constants", { blendConstants }),
  setStencilCompareMask: (r, { faceMask, compareMask }) =>
    setFaces(r, "stencil_compare_mask", faceMask, { frontCompareMask: compareMask }, { backCompareMask: compareMask }),
  setStencilWriteMask: (r, { faceMask, writeMask }) =>
    setFaces(r, "stencil_write_mask", faceMask, { frontWriteMask: writeMask }, { backWriteMask: writeMask }),
  setStencilReference: (r, { faceMask, reference }) =>
    setFaces(r, "stencil_reference", faceMask, { frontReference: reference }, { backReference: reference }),
  setStencilOp: (r, args) =>
    setFaces(r, "stencil_op", args.faceMask, { frontOps: stencilOps(args) }, { backOps: stencilOps(args) }),
  setCullMode: (r, { cullMode }) => setDynamic(r, "cull_mode", { cullMode }),
  setFrontFace: (r, { frontFace }) => setDynamic(r, "front_face", { frontFace }),
  setPrimitiveTopology: (r, { primitiveTopology }) =>
    setDynamic(r, "primitive_topology", { topology: primitiveTopology }),
  setDepthTestEnable: (r, { depthTestEnable }) => setDynamic(r, "depth_test_enable", { depthTestEnable }),
  setDepthWriteEnable: (r, { depthWriteEnable }) => setDynamic(r, "depth_write_enable", { depthWriteEnable }),
  setDepthCompareOp: (r, { depthCompareOp }) => setDynamic(r, "depth_compare_op", { depthCompareOp }),
  setDepthBoundsTestEnable(r, { depthBoundsTestEnable }) {
    if (depthBoundsTestEnable) r.wantFeature("depthBounds", "depthBounds-10010", r.at, "the bounds test");
    setDynamic(r, "depth_bounds_test_enable", { depthBoundsTestEnable });
  },
  setStencilTestEnable: (r, { stencilTestEnable }) => setDynamic(r, "stencil_test_enable", { stencilTestEnable }),
  setRasterizerDiscardEnable: (r, { rasterizerDiscardEnable }) =>
    setDynamic(r, "rasterizer_discard_enable", { rasterizerDiscardEnable }),
  setDepthBiasEnable: (r, { depthBiasEnable }) => setDynamic(r, "depth_bias_enable", { depthBiasEnable }),
  setPrimitiveRestartEnable: (r, { primitiveRestartEnable }) =>
    setDynamic(r, "primitive_restart_enable", { primitiveRestartEnable }),
  setLogicOp: (r, { logicOp }) => setDynamic(r, "logic_op", { logicOp }),
};
