import type { DynamicState, PipelineDescription } from "../../scene/sections/pipeline.ts";
import type { CompareOp, CullMode, FrontFace, LogicOp, Topology } from "../../vulkan/enums.ts";
import type { FixedFunctionValues, StencilOps } from "../../vulkan/state.ts";
import { TOPOLOGY_RULES } from "../../vulkan/topology.ts";
import type { VertexInput } from "./vertex-input.ts";

/** All the state that either a pipeline or a command can give, flat so that one can be laid over the other. Extensions add to it. */
export interface Settings {
  readonly vertexInput: VertexInput;
  readonly topology: Topology;
  readonly primitiveRestartEnable: boolean;
  readonly rasterizerDiscardEnable: boolean;
  readonly cullMode: CullMode;
  readonly frontFace: FrontFace;
  readonly lineWidth: number;
  readonly depthBiasEnable: boolean;
  readonly depthBias: FixedFunctionValues["depthBias"];
  readonly depthTestEnable: boolean;
  readonly depthWriteEnable: boolean;
  readonly depthCompareOp: CompareOp;
  readonly depthBoundsTestEnable: boolean;
  readonly depthBounds: FixedFunctionValues["depthBounds"];
  readonly stencilTestEnable: boolean;
  readonly frontOps: StencilOps;
  readonly backOps: StencilOps;
  readonly frontCompareMask: number;
  readonly backCompareMask: number;
  readonly frontWriteMask: number;
  readonly backWriteMask: number;
  readonly frontReference: number;
  readonly backReference: number;
  readonly logicOp: LogicOp;
  readonly blendConstants: readonly number[];
  /** Of the primitives that reach the rasterizer, where a shader makes them and not the topology. */
  readonly corners?: number;
}

/** Only the operations, so that equal ones compare as equal wherever they were declared. */
export function stencilOps({ failOp, passOp, depthFailOp, compareOp }: StencilOps): StencilOps {
  return { failOp, passOp, depthFailOp, compareOp };
}

export function depthBiasOf(
  given: Record<`depthBias${"ConstantFactor" | "Clamp" | "SlopeFactor"}`, number>,
): Settings["depthBias"] {
  return {
    constantFactor: given.depthBiasConstantFactor,
    clamp: given.depthBiasClamp,
    slopeFactor: given.depthBiasSlopeFactor,
  };
}

/** The pipeline's own values, including those that dynamic state will replace. */
export function staticSettings(description: PipelineDescription, vertexInput: VertexInput): Settings {
  const { inputAssembly, rasterization, depthStencil, colorBlend } = description;
  const { front, back } = depthStencil;
  return {
    vertexInput,
    topology: inputAssembly.topology,
    primitiveRestartEnable: inputAssembly.primitiveRestartEnable,
    rasterizerDiscardEnable: rasterization.rasterizerDiscardEnable,
    cullMode: rasterization.cullMode,
    frontFace: rasterization.frontFace,
    lineWidth: rasterization.lineWidth,
    depthBiasEnable: rasterization.depthBiasEnable,
    depthBias: depthBiasOf(rasterization),
    depthTestEnable: depthStencil.depthTestEnable,
    depthWriteEnable: depthStencil.depthWriteEnable,
    depthCompareOp: depthStencil.depthCompareOp,
    depthBoundsTestEnable: depthStencil.depthBoundsTestEnable,
    depthBounds: [depthStencil.minDepthBounds, depthStencil.maxDepthBounds],
    stencilTestEnable: depthStencil.stencilTestEnable,
    frontOps: stencilOps(front),
    backOps: stencilOps(back),
    frontCompareMask: front.compareMask,
    backCompareMask: back.compareMask,
    frontWriteMask: front.writeMask,
    backWriteMask: back.writeMask,
    frontReference: front.reference,
    backReference: back.reference,
    logicOp: colorBlend.logicOp,
    blendConstants: colorBlend.blendConstants,
  };
}

/** Which settings a dynamic state stands for. */
export interface DynamicStateInfo<Key = string> {
  readonly keys: readonly Key[];
  /** Broken by a draw that needs the state before a command has set it. */
  readonly rule: string;
  /** Whether a draw needs it; always, if this is absent. */
  matters?(settings: Settings, pipeline: PipelineDescription): boolean;
}

export const rasterizes = (settings: Settings): boolean => !settings.rasterizerDiscardEnable;
const when = (key: keyof Settings) => (settings: Settings) => rasterizes(settings) && settings[key] === true;

function drawsLines(settings: Settings, { rasterization }: PipelineDescription): boolean {
  return rasterizes(settings) && (rasterizedCorners(settings) === 2 || rasterization.polygonMode === "line");
}

/** Of the primitives that reach the rasterizer. */
export const rasterizedCorners = ({ corners, topology }: Settings): number =>
  corners ?? TOPOLOGY_RULES[topology].corners.length;

function blendsConstants(settings: Settings, { colorBlend }: PipelineDescription): boolean {
  const usesConstant = (blend: object) =>
    Object.values(blend).some((value) => typeof value === "string" && value.includes("constant"));
  return rasterizes(settings) && colorBlend.attachments.some((blend) => blend.blendEnable && usesConstant(blend));
}

/** Viewport and scissor are always dynamic, and strides go binding by binding; the rest is here. */
export const DYNAMIC_STATES: { readonly [State in DynamicState]?: DynamicStateInfo<keyof Settings> } = {
  vertex_input: { keys: ["vertexInput"], rule: "None-04914" },
  primitive_topology: { keys: ["topology"], rule: "None-07842" },
  primitive_restart_enable: { keys: ["primitiveRestartEnable"], rule: "None-04879" },
  rasterizer_discard_enable: { keys: ["rasterizerDiscardEnable"], rule: "None-04876" },
  cull_mode: { keys: ["cullMode"], rule: "None-07840", matters: rasterizes },
  front_face: { keys: ["frontFace"], rule: "None-07841", matters: rasterizes },
  line_width: { keys: ["lineWidth"], rule: "None-07833", matters: drawsLines },
  depth_bias_enable: { keys: ["depthBiasEnable"], rule: "None-04877", matters: rasterizes },
  depth_bias: { keys: ["depthBias"], rule: "None-07834", matters: when("depthBiasEnable") },
  depth_test_enable: { keys: ["depthTestEnable"], rule: "None-07843", matters: rasterizes },
  depth_write_enable: { keys: ["depthWriteEnable"], rule: "None-07844", matters: when("depthTestEnable") },
  depth_compare_op: { keys: ["depthCompareOp"], rule: "None-07845", matters: when("depthTestEnable") },
  depth_bounds_test_enable: { keys: ["depthBoundsTestEnable"], rule: "None-07846", matters: rasterizes },
  depth_bounds: { keys: ["depthBounds"], rule: "None-07836", matters: when("depthBoundsTestEnable") },
  stencil_test_enable: { keys: ["stencilTestEnable"], rule: "None-07847", matters: rasterizes },
  stencil_op: { keys: ["frontOps", "backOps"], rule: "None-07848", matters: when("stencilTestEnable") },
  stencil_compare_mask: {
    keys: ["frontCompareMask", "backCompareMask"],
    rule: "None-07837",
    matters: when("stencilTestEnable"),
  },
  stencil_write_mask: {
    keys: ["frontWriteMask", "backWriteMask"],
    rule: "None-07838",
    matters: when("stencilTestEnable"),
  },
  stencil_reference: {
    keys: ["frontReference", "backReference"],
    rule: "None-07839",
    matters: when("stencilTestEnable"),
  },
  blend_constants: { keys: ["blendConstants"], rule: "None-07835", matters: blendsConstants },

  logic_op: {
    keys: ["logicOp"],
    rule: "logicOp-04878",
    matters: (settings, { colorBlend }) => rasterizes(settings) && colorBlend.logicOpEnable,
  },
};
