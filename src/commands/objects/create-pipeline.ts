import type { Span } from "../../base/diagnostic.ts";
import { mapAll } from "../../base/problems.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import { blockExtent } from "../../shader/reflect/block-extent.ts";
import type { BlockStruct, DescriptorSlot, Shader } from "../../shader/shader.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Stage } from "../../vulkan/stages.ts";
import type { VertexAttribute } from "../../vulkan/state.ts";
import type { GraphicsState } from "../command-buffer.ts";
import { lastStage } from "../command-buffer.ts";
import type { Validator } from "../validator.ts";
import { checkIdleState } from "./check-idle-state.ts";
import { checkCaptures, checkRouting, checkSharedBindings, checkVaryings } from "./check-interfaces.ts";
import { checkFixedFunction } from "./check-pipeline.ts";
import { checkShader } from "./check-shader.ts";
import { type Settings, staticSettings } from "./settings.ts";
import type { ShaderLibrary } from "./shaders.ts";
import { createVertexInput, linkVertexInput, STATIC_RULES } from "./vertex-input.ts";

/** The pipeline layout, as the shaders imply it. */
export interface PipelineLayout {
  readonly name: string;
  readonly shaders: readonly Shader[];
  /** Those that the shaders use, by set and binding. Several variables may share a binding. */
  readonly slots: readonly DescriptorSlot[];
  readonly pushBlocks: readonly BlockStruct[];
}

export interface GraphicsPipeline extends PipelineLayout {
  readonly bindPoint: "graphics";
  /** The shaders before rasterization, in their order. */
  readonly stages: readonly Shader[];
  readonly fragment?: Shader;
  readonly description: PipelineDescription;
  readonly settings: Settings;
  /** Those that the shader reads. Absent if the vertex input is dynamic. */
  readonly attributes?: readonly VertexAttribute[];
  /** The states that draws have made of it, so that equal ones are the same object, in every frame. */
  readonly states: GraphicsState[];
}

export interface ComputePipeline extends PipelineLayout {
  readonly bindPoint: "compute";
  readonly shader: Shader;
}

/** One that an extension makes, and to which it adds members of its own. */
export interface ExtensionPipeline extends PipelineLayout {
  readonly bindPoint: "ray_tracing";
}

export type Pipeline = GraphicsPipeline | ComputePipeline | ExtensionPipeline;

/** How an extension takes part in making pipelines. It is asked about each, and knows its own keys in the description. */
export interface PipelineHooks {
  /** Makes a pipeline that is wholly the extension's; undefined for any other. */
  createPipeline?(
    v: Validator,
    name: string,
    description: PipelineDescription,
    library: ShaderLibrary,
  ): ExtensionPipeline | undefined;
  /** Checks what does not depend on the shaders' code. */
  checkPipeline?(v: Validator, description: PipelineDescription): void;
  /** Checks that the shaders of a graphics pipeline fit together, and gives the settings that it changes or adds. */
  linkPipeline?(
    v: Validator,
    description: PipelineDescription,
    shaders: readonly Shader[],
    settings: Settings,
  ): Partial<Settings> | undefined;
}

/** Where a pipeline names the shader of a stage; undefined if it has none. */
export const placeOfStage = ({ stages }: PipelineDescription, stage: Stage): Span | undefined =>
  stages.find((each) => each.stage === stage)?.at;

function stageShaders(v: Validator, description: PipelineDescription, library: ShaderLibrary): Shader[] {
  const { stages, compute, at } = description;
  if (compute !== undefined && stages.length > 1) {
    v.refuse(undefined, at("compute"), "a pipeline has a compute shader or graphics shaders, not both");
  }
  if (!stages.some(({ stage }) => stage === "vertex" || stage === "mesh" || stage === "compute")) {
    v.refuse("VkGraphicsPipelineCreateInfo-stage-02096", at(), "a pipeline needs a vertex, a mesh or a compute shader");
  }
  const shaders = mapAll(stages, ({ stage, shader: name, at: place }) => {
    const declared = library.declaredStage(name) ?? stage;
    if (declared !== stage)
      v.refuse(
        "VkPipelineShaderStageCreateInfo-pName-00707",
        place,
        `"${name}" is a ${declared} shader, not a ${stage} shader`,
      );
    return { name, stage };
  });
  return library.specialize(v, shaders, description.specialization);
}

/** Gathers the descriptors and the push constants of a pipeline's shaders. */
export function inferLayout(
  v: Validator,
  name: string,
  shaders: readonly Shader[],
  { at }: PipelineDescription,
): PipelineLayout {
  for (const shader of shaders) checkShader(v, shader, at);
  const pushBlocks = shaders.flatMap(({ at: declared, reflection: { pushConstants } }) => {
    if (!pushConstants) return [];
    const [size, most] = [blockExtent(pushConstants), LIMITS.maxPushConstantsSize];
    if (size > most)
      v.refuse(
        "VkPushConstantRange-size-00298",
        declared ?? at(),
        `the push constants take ${size} bytes, but the most is ${most}`,
      );
    return pushConstants;
  });
  const slots = shaders.flatMap(({ reflection }) => reflection.descriptors.filter(({ used }) => used));
  slots.sort((a, b) => a.set - b.set || a.binding - b.binding);
  checkSharedBindings(v, slots, at());
  return { name, shaders, slots, pushBlocks };
}

/** Makes and checks a pipeline of any kind. */
export function createPipeline(
  { v, library, extensions }: { v: Validator; library: ShaderLibrary; extensions: readonly PipelineHooks[] },
  name: string,
  description: PipelineDescription,
): Pipeline {
  checkIdleState(v, description);
  for (const extension of extensions) {
    const own = extension.createPipeline?.(v, name, description, library);
    if (own) return own;
  }
  // These come first, so that they are checked even if a shader has a mistake.
  checkFixedFunction(v, description);
  for (const extension of extensions) extension.checkPipeline?.(v, description);
  const vertexInput = createVertexInput(v, description.vertexInput, STATIC_RULES);
  const shaders = stageShaders(v, description, library);
  const layout = inferLayout(v, name, shaders, description);
  const [first] = shaders;
  if (first.stage === "compute") return { ...layout, bindPoint: "compute", shader: first };

  const stages = shaders.filter(({ stage }) => stage !== "fragment");
  const fragment = shaders.find(({ stage }) => stage === "fragment");
  for (let i = 1; i < shaders.length; i++) checkVaryings(v, shaders[i - 1], shaders[i], description.stages[i].at);
  checkCaptures(v, stages, description.at());
  checkRouting(v, lastStage({ stages }), description.stages[stages.length - 1].at);
  const attributes = description.dynamicState.includes("vertex_input")
    ? undefined
    : linkVertexInput(v, vertexInput, first, STATIC_RULES, description.vertexInput.at("attributes"));
  const settings = staticSettings(description, vertexInput);
  for (const extension of extensions)
    Object.assign(settings, extension.linkPipeline?.(v, description, shaders, settings));
  return { ...layout, bindPoint: "graphics", stages, fragment, description, settings, attributes, states: [] };
}
