import { mapAll } from "../../base/problems.ts";
import type { RayPipeline } from "../../extensions/ray-tracing/record/create-ray-pipeline.ts";
import { mentionsShadingRate, type PipelineDescription } from "../../scene/sections/pipeline.ts";
import { blockExtent } from "../../shader/reflect/block-extent.ts";
import type { BlockStruct, DescriptorSlot, Shader } from "../../shader/shader.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { VertexAttribute } from "../../vulkan/state.ts";
import type { GraphicsState } from "../command-buffer.ts";
import { MESH_PIPELINES, SHADING_RATE } from "../extensions.ts";
import type { Validator } from "../validator.ts";
import { checkFixedFunction, checkVaryings } from "./check-pipeline.ts";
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
  /** A vertex or a mesh shader. */
  readonly vertex: Shader;
  readonly task?: Shader;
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

export type Pipeline = GraphicsPipeline | ComputePipeline | RayPipeline;

const STAGES = ["vertex", "mesh", "task", "fragment", "compute"] as const;

function stageShaders(v: Validator, description: PipelineDescription, library: ShaderLibrary): Shader[] {
  const { vertex, mesh, task, fragment, compute, at } = description;
  if (compute !== undefined && (vertex ?? mesh ?? task ?? fragment) !== undefined) {
    v.refuse(undefined, at("compute"), "a pipeline has a compute shader or graphics shaders, not both");
  }
  if ((compute ?? vertex ?? mesh) === undefined) {
    v.refuse("VkGraphicsPipelineCreateInfo-stage-02096", at(), "a pipeline needs a vertex, a mesh or a compute shader");
  }
  const shaders = mapAll(STAGES, (stage) => {
    const name = description[stage];
    if (name === undefined) return [];
    const declared = library.declaredStage(name) ?? stage;
    if (declared !== stage) {
      v.refuse(
        "VkPipelineShaderStageCreateInfo-pName-00707",
        at(stage),
        `"${name}" is a ${declared} shader, not a ${stage} shader`,
      );
    }
    return library.shader(name, stage);
  });
  return library.specialize(shaders.flat(), description.specialization);
}

/** Gathers the descriptors and the push constants of a pipeline's shaders. */
export function inferLayout(
  v: Validator,
  name: string,
  shaders: readonly Shader[],
  { at }: PipelineDescription,
): PipelineLayout {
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
  return { name, shaders, slots: slots.sort((a, b) => a.set - b.set || a.binding - b.binding), pushBlocks };
}

/** Makes and checks a graphics or a compute pipeline. */
export function createPipeline(
  v: Validator,
  name: string,
  description: PipelineDescription,
  library: ShaderLibrary,
): Pipeline {
  const { at } = description;
  // These come first, so that they are checked even if a shader has a mistake.
  checkFixedFunction(v, description);
  if (mentionsShadingRate(description.viewport)) SHADING_RATE.loaded.checkViewportState(v, description);
  const hasMeshStages = (description.mesh ?? description.task) !== undefined;
  if (hasMeshStages) MESH_PIPELINES.loaded.checkMeshState(v, description);
  const vertexInput = createVertexInput(v, description.vertexInput, STATIC_RULES);
  const shaders = stageShaders(v, description, library);
  const layout = inferLayout(v, name, shaders, description);
  const [first] = shaders;
  if (first.stage === "compute") return { ...layout, bindPoint: "compute", shader: first };
  const [task, fragment] = ["task", "fragment"].map((wanted) => shaders.find(({ stage }) => stage === wanted));
  if (fragment) checkVaryings(v, first, fragment, at("fragment"));
  const attributes = description.dynamicState.includes("vertex_input")
    ? undefined
    : linkVertexInput(v, vertexInput, first, STATIC_RULES, description.vertexInput.at("attributes"));
  const settings = {
    ...staticSettings(description, vertexInput),
    ...(hasMeshStages && MESH_PIPELINES.loaded.linkMeshStages(v, description, { task, mesh: first, fragment })),
  };
  return {
    ...layout,
    bindPoint: "graphics",
    vertex: first,
    task,
    fragment,
    description,
    settings,
    attributes,
    states: [],
  };
}
