import type { Span } from "../../base/diagnostic.ts";
import { placeOfStage } from "../../commands/objects/create-pipeline.ts";
import type { Settings } from "../../commands/objects/settings.ts";
import type { Validator } from "../../commands/validator.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import type { Shader } from "../../shader/shader.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Stage } from "../../vulkan/stages.ts";
import { meshInterfaceOf } from "./mesh-interface.ts";

const VERTEX_ONLY_STATES: Partial<Record<string, string>> = {
  primitive_topology: "VkGraphicsPipelineCreateInfo-pDynamicStates-07065",
  vertex_input_binding_stride: "VkGraphicsPipelineCreateInfo-pDynamicStates-07065",
  primitive_restart_enable: "VkGraphicsPipelineCreateInfo-pDynamicStates-07066",
  patch_control_points: "VkGraphicsPipelineCreateInfo-pDynamicStates-07066",
  vertex_input: "VkGraphicsPipelineCreateInfo-pDynamicStates-07067",
};

const OUTPUT_RULES = {
  NV: { vertices: "RuntimeSpirv-MeshNV-07113", primitives: "RuntimeSpirv-MeshNV-07114" },
  EXT: { vertices: "RuntimeSpirv-MeshEXT-07115", primitives: "RuntimeSpirv-MeshEXT-07116" },
};

/** Checks what does not depend on the shaders' code. */
export function checkMeshState(v: Validator, description: PipelineDescription): void {
  const { stages, dynamicState, at } = description;
  const [task, mesh] = [placeOfStage(description, "task"), placeOfStage(description, "mesh")];
  if (!task && !mesh) return;
  const other = stages.find(({ stage }) => !["task", "mesh", "fragment"].includes(stage));
  if (other) {
    const message = `a pipeline has a ${other.stage} shader or task and mesh shaders, not both`;
    v.refuse("VkGraphicsPipelineCreateInfo-pStages-02095", other.at, message);
  }
  if (mesh) v.needFeature("meshShader", "VkPipelineShaderStageCreateInfo-stage-02091", mesh, "a mesh shader");
  if (task) v.needFeature("taskShader", "VkPipelineShaderStageCreateInfo-stage-02092", task, "a task shader");
  for (const state of dynamicState) {
    const rule = VERTEX_ONLY_STATES[state];
    if (rule) v.broke(rule, at("dynamicState"), `${state} cannot be dynamic beside a mesh shader`);
  }
}

function checkFragmentInputs(v: Validator, mesh: Shader, { name, reflection }: Shader, at: Span): void {
  if (reflection.builtInInputs.has("PrimitiveId") && !mesh.reflection.builtInOutputs.has("PrimitiveId")) {
    const message = `shader "${name}" reads gl_PrimitiveID, which mesh shader "${mesh.name}" does not write`;
    v.broke("VkGraphicsPipelineCreateInfo-PrimitiveId-06264", at, message);
  }
  const { primitiveLocations } = meshInterfaceOf(mesh);
  for (const input of reflection.inputs) {
    if (!input.used || input.interpolation === "flat" || !primitiveLocations.includes(input.location)) continue;
    const message = `input "${input.name}" of shader "${name}" is interpolated, but "${mesh.name}" writes it per primitive`;
    v.broke("RuntimeSpirv-OpVariable-08746", at, message, { help: "declare it perprimitiveEXT in both shaders" });
  }
}

/** Checks that the stages fit together, and gives the state that the mesh shader decides. */
export function linkMeshStages(
  v: Validator,
  description: PipelineDescription,
  shaders: readonly Shader[],
): Partial<Settings> | undefined {
  const [task, mesh, fragment] = ["task", "mesh", "fragment"].map((wanted) =>
    shaders.find(({ stage }) => stage === wanted),
  );
  if (!mesh) return undefined;
  const at = (stage: Stage) => placeOfStage(description, stage) ?? description.at();
  const { form, topology, maxVertices, maxPrimitives } = meshInterfaceOf(mesh);
  if (task && meshInterfaceOf(task).form !== form) {
    const message = `the mesh shader is of the ${form} extension, but the task shader is not`;
    v.broke("VkGraphicsPipelineCreateInfo-TaskNV-07063", at("task"), message);
  }
  const rules = OUTPUT_RULES[form];
  v.needAtMost(maxVertices, LIMITS.maxMeshOutputVertices, rules.vertices, at("mesh"), "max_vertices");
  v.needAtMost(maxPrimitives, LIMITS.maxMeshOutputPrimitives, rules.primitives, at("mesh"), "max_primitives");
  if (fragment) checkFragmentInputs(v, mesh, fragment, at("fragment"));
  return { topology, primitiveRestartEnable: false };
}
