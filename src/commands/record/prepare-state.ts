import { counted } from "../../base/quantities.ts";
import type { Features } from "../../scene/sections/features.ts";
import type { BlendDescription } from "../../scene/sections/pipeline.ts";
import { camelCase } from "../../scene/sections/pipeline.ts";
import { shaderType } from "../../vulkan/formats.ts";
import type { Stage } from "../../vulkan/stages.ts";
import type { BlendEquation, BlendState, FixedFunctionValues } from "../../vulkan/state.ts";
import type { BeginPass, GraphicsState } from "../command-buffer.ts";
import { lastStage } from "../command-buffer.ts";
import { deepEqual } from "../deep-equal.ts";
import { checkPatches, isList, restartFeature } from "../objects/check-pipeline.ts";
import type { GraphicsPipeline } from "../objects/create-pipeline.ts";
import type { DynamicStateInfo } from "../objects/settings.ts";
import { DYNAMIC_STATES, rasterizedCorners, type Settings } from "../objects/settings.ts";
import { DYNAMIC_RULES, linkVertexInput } from "../objects/vertex-input.ts";
import type { Recorder } from "./recorder.ts";
import type { PreparedState } from "./recording-state.ts";
import { viewportsOf } from "./viewports.ts";

const REPLACE: BlendEquation = { op: "add", source: "one", destination: "zero" };

const setterOf = (state: string): string => camelCase(`set_${state}`);

function dynamicStateInfo({ extensions }: Recorder, state: string): DynamicStateInfo | undefined {
  const tables: readonly (Partial<Record<string, DynamicStateInfo>> | undefined)[] = [
    DYNAMIC_STATES,
    ...extensions.map(({ dynamicStates }) => dynamicStates),
  ];
  return tables.find((table) => table?.[state])?.[state];
}

/** Lays what commands have set over the pipeline's own state. */
function mergeSettings(r: Recorder, { name, settings, description }: GraphicsPipeline): Settings {
  const { dynamic } = r.draw;
  let merged = settings;
  for (const [state, { values, at }] of dynamic) {
    if (description.dynamicState.includes(state)) merged = { ...merged, ...values };
    else {
      r.broke(
        "None-02859",
        r.at,
        `${setterOf(state)} has no effect, because ${state} is static in pipeline "${name}"`,
        {
          notes: [{ message: "it is set here", at }],
          help: `add ${state} to the pipeline's dynamicState`,
        },
      );
    }
  }
  for (const state of description.dynamicState) {
    const info = dynamicStateInfo(r, state);
    const values = dynamic.get(state)?.values ?? {};
    if (!info || info.keys.every((key) => key in values) || info.matters?.(merged, description) === false) continue;
    const message = `${state} is dynamic in pipeline "${name}", but is not set${info.keys.length > 1 ? " for both faces" : ""}`;
    const help = `use ${setterOf(state)}; binding a pipeline in which it is static unsets it`;
    if (state === "vertex_input") r.need(undefined, "Pipelines and dynamic state", info.rule, message, { help });
    r.wrongState("Pipelines and dynamic state", info.rule, message, { help });
  }
  return merged;
}

function blendState(blend: BlendDescription | undefined): BlendState {
  if (!blend?.blendEnable)
    return { blendEnable: false, color: REPLACE, alpha: REPLACE, colorWriteMask: blend?.colorWriteMask ?? 15 };
  return {
    blendEnable: true,
    color: { op: blend.colorBlendOp, source: blend.srcColorBlendFactor, destination: blend.dstColorBlendFactor },
    alpha: { op: blend.alphaBlendOp, source: blend.srcAlphaBlendFactor, destination: blend.dstAlphaBlendFactor },
    colorWriteMask: blend.colorWriteMask,
  };
}

/** A test whose attachment the pass lacks is off. */
function graphicsState(r: Recorder, pipeline: GraphicsPipeline, settings: Settings, pass: BeginPass): GraphicsState {
  const { name, stages, fragment, description } = pipeline;
  const { rasterization, multisample, colorBlend } = description;
  const depthTestEnable = settings.depthTestEnable && pass.depth !== undefined;
  return {
    pipeline: name,
    stages,
    fragment,
    attributes: pipeline.attributes ?? linkVertexInput(r, settings.vertexInput, stages[0], DYNAMIC_RULES, r.at),
    topology: settings.topology,
    primitiveRestartEnable: settings.primitiveRestartEnable,
    corners: rasterizedCorners(settings),
    rasterization: {
      rasterizerDiscardEnable: settings.rasterizerDiscardEnable,
      polygonMode: rasterization.polygonMode,
      cullMode: settings.cullMode,
      frontFace: settings.frontFace,
      depthClampEnable: rasterization.depthClampEnable,
      depthBiasEnable: settings.depthBiasEnable,
      rasterizationStream: rasterization.rasterizationStream,
    },
    multisample: {
      sampleShading: multisample.sampleShadingEnable && (multisample.minSampleShading ?? 1) * pass.samples > 1,
      sampleMask: multisample.sampleMask[0] ?? 0xffffffff,
      alphaToCoverageEnable: multisample.alphaToCoverageEnable,
      alphaToOneEnable: multisample.alphaToOneEnable,
    },
    depthStencil: {
      depthTestEnable,
      depthWriteEnable: settings.depthWriteEnable && depthTestEnable,
      depthCompareOp: settings.depthCompareOp,
      depthBoundsTestEnable: settings.depthBoundsTestEnable && pass.depth !== undefined,
      stencilTestEnable: settings.stencilTestEnable && pass.stencil !== undefined,
      front: settings.frontOps,
      back: settings.backOps,
    },
    logicOp: colorBlend.logicOpEnable ? settings.logicOp : undefined,
    blend: pass.colors.map((_, location) => blendState(colorBlend.attachments[location])),
  };
}

/** Stencil has eight bits, and only those of its masks and references count. */
function fixedValues(settings: Settings): Omit<FixedFunctionValues, "viewports" | "scissors"> {
  const stencil = (compareMask: number, writeMask: number, reference: number) => {
    return { compareMask: compareMask & 255, writeMask: writeMask & 255, reference: reference & 255 };
  };
  return {
    lineWidth: settings.lineWidth,
    depthBias: settings.depthBias,
    depthBounds: settings.depthBounds,
    blendConstants: settings.blendConstants,
    front: stencil(settings.frontCompareMask, settings.frontWriteMask, settings.frontReference),
    back: stencil(settings.backCompareMask, settings.backWriteMask, settings.backReference),
  };
}

const VIEW_FEATURES: Partial<Record<Stage, readonly [keyof Features, string]>> = {
  tessellation_evaluation: ["multiviewTessellationShader", "VkGraphicsPipelineCreateInfo-renderPass-06057"],
  geometry: ["multiviewGeometryShader", "VkGraphicsPipelineCreateInfo-renderPass-06058"],
  mesh: ["multiviewMeshShader", "VkGraphicsPipelineCreateInfo-renderPass-07720"],
};

function checkViews(r: Recorder, state: GraphicsState): void {
  for (const { stage } of state.stages) {
    const needed = VIEW_FEATURES[stage];
    if (needed) r.needFeature(...needed, r.at, `a ${stage} shader in a pass with a viewMask`);
  }
  const { name, reflection } = lastStage(state);
  if (reflection.builtInOutputs.has("Layer")) {
    const message = `shader "${name}" writes gl_Layer, but in a pass with a viewMask the view picks the layer`;
    r.broke("VkGraphicsPipelineCreateInfo-renderPass-06059", r.at, message);
  }
}

function checkAgainstPass(
  r: Recorder,
  { name, description }: GraphicsPipeline,
  state: GraphicsState,
  pass: BeginPass,
): void {
  if (description.dynamicState.some((each) => each.startsWith("primitive"))) {
    if (state.primitiveRestartEnable && isList(state.topology))
      r.needFeature(restartFeature(state.topology), "None-09637", r.at, `restarting a ${state.topology}`);
    checkPatches(r, state.topology, description, r.at);
  }
  if (pass.viewMask) checkViews(r, state);
  if (state.rasterization.rasterizerDiscardEnable) return;
  const { rasterizationSamples = pass.samples } = description.multisample;
  if (rasterizationSamples !== pass.samples) {
    const message = `pipeline "${name}" has ${rasterizationSamples} samples, but the pass has ${pass.samples}`;
    r.broke("multisampledRenderToSingleSampled-07284", r.at, message, { help: "leave rasterizationSamples out" });
  }
  const { length: blendCount } = description.colorBlend.attachments;
  if (pass.colors.length > 0 && blendCount > pass.colors.length) {
    const rule = r.activePass.remaining ? "renderPass-07609" : "renderPass-06055";
    const message = `pipeline "${name}" has ${blendCount} blend states, but the pass has ${counted(pass.colors.length, "colour attachment")}`;
    r.bent(`VkGraphicsPipelineCreateInfo-${rule}`, r.at, message);
  }
  for (const [location, attachment] of pass.colors.entries()) {
    if (!attachment) continue;
    const { format, name: image } = attachment.target.image;
    const { blendEnable, colorWriteMask } = state.blend[location];
    if (blendEnable && shaderType(format) !== "float") {
      r.broke(
        "blendEnable-04727",
        r.at,
        `pipeline "${name}" blends into image "${image}", but ${format.name} is an integer format`,
      );
    }
    const output = state.fragment?.reflection.outputs.find((slot) => slot.location === location && slot.used);
    if (output && colorWriteMask && output.scalar.kind !== shaderType(format)) {
      r.warn(
        r.at,
        `output "${output.name}" is ${output.scalar.kind}, but image "${image}" (${format.name}) takes ${shaderType(format)}`,
      );
    }
  }
}

/** Works out the state of the next draw. What is equal to an earlier state is the same object. */
export function prepareState(r: Recorder, pipeline: GraphicsPipeline): PreparedState {
  const { draw } = r;
  const before = draw.prepared;
  if (before && !draw.preparedStale) return before;
  const pass = r.activePass.begin;
  const settings = mergeSettings(r, pipeline);
  const fresh = graphicsState(r, pipeline, settings, pass);
  checkAgainstPass(r, pipeline, fresh, pass);
  const state = pipeline.states.findLast((known) => deepEqual(known, fresh)) ?? fresh;
  if (state === fresh) pipeline.states.push(fresh);
  const values = { ...viewportsOf(draw, pipeline, pass.area), ...fixedValues(settings) };
  const parts = r.extensions.flatMap((extension) => extension.prepareDraw?.(r, state, settings) ?? []);
  const extras: object | undefined = parts.length > 0 ? Object.assign({}, ...parts) : undefined;
  draw.prepared = {
    pipeline,
    settings,
    state,
    values: before && deepEqual(before.values, values) ? before.values : values,
    extras: deepEqual(before?.extras, extras) ? before?.extras : extras,
  };
  draw.preparedStale = false;
  draw.buffersStale = true;
  return draw.prepared;
}
