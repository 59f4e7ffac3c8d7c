/** Each shader stage, with the extension of its GLSL files and the names of its SPIR-V execution model. Those of a pipeline are in order. */
const STAGES = {
  vertex: { extension: "vert", models: ["Vertex"] },
  tessellation_control: { extension: "tesc", models: ["TessellationControl"] },
  tessellation_evaluation: { extension: "tese", models: ["TessellationEvaluation"] },
  geometry: { extension: "geom", models: ["Geometry"] },
  task: { extension: "task", models: ["TaskNV", "TaskEXT"] },
  mesh: { extension: "mesh", models: ["MeshNV", "MeshEXT"] },
  fragment: { extension: "frag", models: ["Fragment"] },
  compute: { extension: "comp", models: ["GLCompute"] },
  raygen: { extension: "rgen", models: ["RayGenerationNV"] },
  any_hit: { extension: "rahit", models: ["AnyHitNV"] },
  closest_hit: { extension: "rchit", models: ["ClosestHitNV"] },
  miss: { extension: "rmiss", models: ["MissNV"] },
  intersection: { extension: "rint", models: ["IntersectionNV"] },
  callable: { extension: "rcall", models: ["CallableNV"] },
};

/** `VkShaderStageFlagBits` */
export type Stage = keyof typeof STAGES;

/** All that Rastrum runs. */
export const SHADER_STAGES = Object.keys(STAGES) as Stage[];

/** That of a stage's GLSL files, without the dot. */
export const extensionOf = (stage: Stage): string => STAGES[stage].extension;

/** The stage of a SPIR-V execution model, if Rastrum has it. */
export const stageOfModel = (model: string): Stage | undefined =>
  SHADER_STAGES.find((stage) => STAGES[stage].models.includes(model));

/** The stage that a name such as `sky.frag` or `sky.frag.spv` tells. That of `grass.mesh.frag` is the last. */
export function stageOfFile(name: string): Stage | undefined {
  const [, ...parts] = name.toLowerCase().split(".");
  const stageOf = (part?: string) => SHADER_STAGES.find((stage) => extensionOf(stage) === part);
  return stageOf(parts.at(-1)) ?? (/^\w+$/.test(parts.at(-1) ?? "") ? stageOf(parts.at(-2)) : undefined);
}

/** Whether a stage's invocations come in groups that can wait for each other. */
export const hasBarriers = (stage: Stage): boolean =>
  ["compute", "task", "mesh", "tessellation_control"].includes(stage);

/** The kind of pipeline that has a stage. */
export const bindPointOf = (stage: Stage): "graphics" | "compute" | "ray_tracing" =>
  stage === "compute"
    ? stage
    : SHADER_STAGES.indexOf(stage) < SHADER_STAGES.indexOf("compute")
      ? "graphics"
      : "ray_tracing";
