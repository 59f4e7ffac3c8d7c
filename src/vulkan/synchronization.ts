const VERTEX_INPUT = ["index_input", "vertex_attribute_input"] as const;
const FRAGMENT_TESTS = ["early_fragment_tests", "late_fragment_tests"] as const;
const TRANSFERS = ["copy", "resolve", "blit", "clear"] as const;
const PRE_RASTERIZATION = [
  "vertex_shader",
  "tessellation_control_shader",
  "tessellation_evaluation_shader",
  "geometry_shader",
  "task_shader",
  "mesh_shader",
] as const;
const SHADERS = [...PRE_RASTERIZATION, "fragment_shader", "compute_shader", "ray_tracing_shader"] as const;
const STRUCTURES = ["acceleration_structure_build", "acceleration_structure_copy"] as const;
const NOT_GRAPHICS = ["compute_shader", "ray_tracing_shader", "command_process", ...STRUCTURES, ...TRANSFERS] as const;
const GRAPHICS = [
  "draw_indirect",
  ...VERTEX_INPUT,
  ...PRE_RASTERIZATION,
  "transform_feedback",
  "shading_rate_image",
  "fragment_shader",
  ...FRAGMENT_TESTS,
  "color_attachment_output",
  "conditional_rendering",
] as const;
const SINGLE_STAGES = [...GRAPHICS, ...NOT_GRAPHICS, "host"] as const;

export type SingleStage = (typeof SINGLE_STAGES)[number];

const STAGE_GROUPS = {
  none: [],
  top_of_pipe: [],
  bottom_of_pipe: [],
  vertex_input: VERTEX_INPUT,
  pre_rasterization_shaders: PRE_RASTERIZATION,
  transfer: TRANSFERS,
  all_transfer: TRANSFERS,
  all_graphics: GRAPHICS,
  all_commands: [...GRAPHICS, ...NOT_GRAPHICS],
} as const;

/** `VkPipelineStageFlagBits2`: single stages, and the names for several. */
export const PIPELINE_STAGES: readonly string[] = [...SINGLE_STAGES, ...Object.keys(STAGE_GROUPS)];

/** The stages that can make each kind of access. Any stage can make those without a list. */
export const ACCESS_STAGES: ReadonlyMap<string, readonly SingleStage[] | undefined> = new Map(
  Object.entries({
    none: undefined,
    memory_read: undefined,
    memory_write: undefined,
    indirect_command_read: ["draw_indirect", "acceleration_structure_build"],
    index_read: ["index_input"],
    vertex_attribute_read: ["vertex_attribute_input"],
    input_attachment_read: ["fragment_shader"],
    uniform_read: SHADERS,
    shader_read: [...SHADERS, "acceleration_structure_build"],
    shader_write: SHADERS,
    shader_sampled_read: SHADERS,
    shader_storage_read: SHADERS,
    shader_storage_write: SHADERS,
    color_attachment_read: ["color_attachment_output"],
    color_attachment_write: ["color_attachment_output"],
    depth_stencil_attachment_read: FRAGMENT_TESTS,
    depth_stencil_attachment_write: FRAGMENT_TESTS,
    acceleration_structure_read: [...SHADERS, ...STRUCTURES],
    acceleration_structure_write: STRUCTURES,
    shader_binding_table_read: ["ray_tracing_shader"],
    transfer_read: [...TRANSFERS, ...STRUCTURES],
    transfer_write: [...TRANSFERS, ...STRUCTURES],
    host_read: ["host"],
    host_write: ["host"],
    conditional_rendering_read: ["conditional_rendering"],
    shading_rate_image_read: ["shading_rate_image"],
    command_process_read: ["command_process"],
    command_process_write: ["command_process"],
    transform_feedback_write: ["transform_feedback"],
    transform_feedback_counter_read: ["transform_feedback", "draw_indirect"],
    transform_feedback_counter_write: ["transform_feedback"],
  } as const),
);

/** A mask with its groups spelt out. */
export function singleStages(stageMask: readonly string[]): string[] {
  const groups: Readonly<Record<string, readonly string[]>> = STAGE_GROUPS;
  return stageMask.flatMap((stage) => groups[stage] ?? stage);
}

/** The orders in which a command goes through its stages. */
const LOGICAL_ORDERS: readonly (readonly string[])[] = [
  GRAPHICS.filter((stage) => !/^(fragment_shader|.*_tests|color_.*|conditional_.*)$/.test(stage)).concat(
    "early_fragment_tests",
    "fragment_shader",
    "late_fragment_tests",
    "color_attachment_output",
  ),
  ["draw_indirect", "compute_shader"],
  ["draw_indirect", "ray_tracing_shader"],
];

/** The stages that one side of a barrier orders: those of its mask, and those logically before or after them. */
export function orderedStages(stageMask: readonly string[], side: "source" | "destination"): Set<string> {
  if (stageMask.includes(side === "source" ? "bottom_of_pipe" : "top_of_pipe")) return new Set(SINGLE_STAGES);
  const stages = singleStages(stageMask);
  const implied = LOGICAL_ORDERS.flatMap((order) =>
    order.filter((_, i) => (side === "source" ? order.slice(i) : order.slice(0, i)).some((s) => stages.includes(s))),
  );
  return new Set([...stages, ...implied]);
}

/** Whether one of the stages in a mask can make an access. */
export function supportsAccess(stageMask: readonly string[], access: string): boolean {
  const stages = singleStages(stageMask);
  return ACCESS_STAGES.get(access)?.some((stage) => stages.includes(stage)) ?? true;
}
