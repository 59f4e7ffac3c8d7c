/** Each stage, with the short name that its files and this compiler's tables use, and its SPIR-V execution model. */
export const STAGES = {
  vertex: { short: "vert", model: "Vertex" },
  tessellation_control: { short: "tesc", model: "TessellationControl" },
  tessellation_evaluation: { short: "tese", model: "TessellationEvaluation" },
  geometry: { short: "geom", model: "Geometry" },
  fragment: { short: "frag", model: "Fragment" },
  compute: { short: "comp", model: "GLCompute" },
  task: { short: "task", model: "TaskEXT" },
  mesh: { short: "mesh", model: "MeshEXT" },
  raygen: { short: "rgen", model: "RayGenerationKHR" },
  intersection: { short: "rint", model: "IntersectionKHR" },
  any_hit: { short: "rahit", model: "AnyHitKHR" },
  closest_hit: { short: "rchit", model: "ClosestHitKHR" },
  miss: { short: "rmiss", model: "MissKHR" },
  callable: { short: "rcall", model: "CallableKHR" },
} as const;

export type GlslStage = keyof typeof STAGES;

export const WORKGROUP_STAGES = "comp task mesh";
export const RAY_STAGES = "rgen rint rahit rchit rmiss rcall";

/** Such as "a closest hit shader". */
export const describeStage = (stage: GlslStage): string =>
  `${/^[ai]/.test(stage) ? "an" : "a"} ${stage.replace("_", " ")} shader`;

/** Such as "vertex and fragment shaders", for a list of short names. */
export function describeStages(list: string): string {
  const names = Object.entries(STAGES).flatMap(([stage, { short }]) =>
    list.includes(short) ? stage.replace("_", " ") : [],
  );
  return `${names.join(", ").replace(/, (?!.*,)/, " and ")} shaders`;
}
