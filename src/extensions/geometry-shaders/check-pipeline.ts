import type { Span } from "../../base/diagnostic.ts";
import { placeOfStage } from "../../commands/objects/create-pipeline.ts";
import type { Settings } from "../../commands/objects/settings.ts";
import type { Validator } from "../../commands/validator.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import type { Shader } from "../../shader/shader.ts";
import type { Topology } from "../../vulkan/enums.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { TopologyRule } from "../../vulkan/topology.ts";
import { ADJACENCY_RULES, TOPOLOGY_RULES } from "../../vulkan/topology.ts";
import { geometryInterfaceOf, primitiveName } from "./geometry-interface.ts";

/** How the assembler makes a geometry shader's primitives. */
export const assemblyOf = (topology: Topology): TopologyRule => ADJACENCY_RULES[topology] ?? TOPOLOGY_RULES[topology];

/** The shader must take the primitives that it is given: by tessellation if they are patches, or else by the topology. */
export function checkInput(v: Validator, shader: Shader, { topology, corners }: Settings, at: Span): void {
  const isTessellated = topology === "patch_list";
  const given = isTessellated ? corners : assemblyOf(topology).corners.length;
  const { inputCorners } = geometryInterfaceOf(shader);
  if (given === undefined || given === inputCorners) return;
  v.broke(
    isTessellated ? "VkGraphicsPipelineCreateInfo-pStages-00739" : "VkGraphicsPipelineCreateInfo-pStages-00738",
    at,
    `shader "${shader.name}" takes ${primitiveName(inputCorners)}, but ${isTessellated ? "tessellation" : `a ${topology}`} makes ${primitiveName(given)}`,
  );
}

function checkLimits(v: Validator, shader: Shader, at: Span): void {
  const { maxVertices, invocations, streams } = geometryInterfaceOf(shader);
  const { maxGeometryOutputVertices, maxGeometryShaderInvocations, maxTransformFeedbackStreams } = LIMITS;
  v.needFeature("geometryShader", "VkPipelineShaderStageCreateInfo-stage-00704", at, "a geometry shader");
  v.needBetween(
    maxVertices,
    [1, maxGeometryOutputVertices],
    "VkPipelineShaderStageCreateInfo-stage-00714",
    at,
    "max_vertices",
  );
  v.needBetween(
    invocations,
    [1, maxGeometryShaderInvocations],
    "VkPipelineShaderStageCreateInfo-stage-00715",
    at,
    "invocations",
  );
  const last = Math.max(0, ...streams);
  v.needAtMost(last, maxTransformFeedbackStreams - 1, "RuntimeSpirv-OpEmitStreamVertex-06310", at, "the stream");
  if (last > 0)
    v.needFeature("geometryStreams", "VkGraphicsPipelineCreateInfo-geometryStreams-02321", at, `stream ${last}`);
}

/** Checks that a geometry shader fits in its pipeline, and gives the state that it decides. */
export function linkGeometryShader(
  v: Validator,
  description: PipelineDescription,
  shaders: readonly Shader[],
  settings: Settings,
): Partial<Settings> | undefined {
  const [shader, fragment] = ["geometry", "fragment"].map((wanted) => shaders.find(({ stage }) => stage === wanted));
  const at = placeOfStage(description, "geometry");
  if (!shader || !at) return undefined;
  checkLimits(v, shader, at);
  const isTessellated = settings.corners !== undefined;
  if (isTessellated) checkInput(v, shader, { ...settings, topology: "patch_list" }, at);
  else if (!description.dynamicState.includes("primitive_topology")) checkInput(v, shader, settings, at);
  if (fragment?.reflection.builtInInputs.has("PrimitiveId") && !shader.reflection.builtInOutputs.has("PrimitiveId")) {
    const message = `shader "${fragment.name}" reads gl_PrimitiveID, which geometry shader "${shader.name}" does not write`;
    v.broke("VkGraphicsPipelineCreateInfo-pStages-00740", at, message, {
      help: "add gl_PrimitiveID = gl_PrimitiveIDIn",
    });
  }
  return { corners: geometryInterfaceOf(shader).outputCorners };
}
