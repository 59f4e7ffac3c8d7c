// Each list is in the order of Vulkan's numeric values.

const names = <const T extends readonly string[]>(...list: T): T => list;

/** `VkPrimitiveTopology`, without patches. */
export const TOPOLOGIES = names(
  "point_list",
  "line_list",
  "line_strip",
  "triangle_list",
  "triangle_strip",
  "triangle_fan",
  "line_list_with_adjacency",
  "line_strip_with_adjacency",
  "triangle_list_with_adjacency",
  "triangle_strip_with_adjacency",
  "patch_list",
);
export type Topology = (typeof TOPOLOGIES)[number];

/** `VkPolygonMode` */
export const POLYGON_MODES = names("fill", "line", "point");
export type PolygonMode = (typeof POLYGON_MODES)[number];

/** `VkCullModeFlagBits` */
export const CULL_MODES = names("none", "front", "back", "front_and_back");
export type CullMode = (typeof CULL_MODES)[number];

/** `VkFrontFace` */
export const FRONT_FACES = names("counter_clockwise", "clockwise");
export type FrontFace = (typeof FRONT_FACES)[number];

/** `VkCompareOp` */
export const COMPARE_OPS = names(
  "never",
  "less",
  "equal",
  "less_or_equal",
  "greater",
  "not_equal",
  "greater_or_equal",
  "always",
);
export type CompareOp = (typeof COMPARE_OPS)[number];

/** `VkStencilOp` */
export const STENCIL_OPS = names(
  "keep",
  "zero",
  "replace",
  "increment_and_clamp",
  "decrement_and_clamp",
  "invert",
  "increment_and_wrap",
  "decrement_and_wrap",
);
export type StencilOp = (typeof STENCIL_OPS)[number];

/** `VkBlendFactor` */
export const BLEND_FACTORS = names(
  "zero",
  "one",
  "src_color",
  "one_minus_src_color",
  "dst_color",
  "one_minus_dst_color",
  "src_alpha",
  "one_minus_src_alpha",
  "dst_alpha",
  "one_minus_dst_alpha",
  "constant_color",
  "one_minus_constant_color",
  "constant_alpha",
  "one_minus_constant_alpha",
  "src_alpha_saturate",
  "src1_color",
  "one_minus_src1_color",
  "src1_alpha",
  "one_minus_src1_alpha",
);
export type BlendFactor = (typeof BLEND_FACTORS)[number];

/** `VkBlendOp`, without the advanced ones. */
export const BLEND_OPS = names("add", "subtract", "reverse_subtract", "min", "max");
export type BlendOp = (typeof BLEND_OPS)[number];

/** `VkLogicOp` */
export const LOGIC_OPS = names(
  "clear",
  "and",
  "and_reverse",
  "copy",
  "and_inverted",
  "no_op",
  "xor",
  "or",
  "nor",
  "equivalent",
  "invert",
  "or_reverse",
  "copy_inverted",
  "or_inverted",
  "nand",
  "set",
);
export type LogicOp = (typeof LOGIC_OPS)[number];

/** `VkFilter` and `VkSamplerMipmapMode` */
export const FILTERS = names("nearest", "linear");
export type Filter = (typeof FILTERS)[number];

/** `VkSamplerAddressMode` */
export const ADDRESS_MODES = names(
  "repeat",
  "mirrored_repeat",
  "clamp_to_edge",
  "clamp_to_border",
  "mirror_clamp_to_edge",
);
export type AddressMode = (typeof ADDRESS_MODES)[number];

/** `VkBorderColor` */
export const BORDER_COLORS = names(
  "float_transparent_black",
  "int_transparent_black",
  "float_opaque_black",
  "int_opaque_black",
  "float_opaque_white",
  "int_opaque_white",
);
export type BorderColor = (typeof BORDER_COLORS)[number];

/** `VkImageViewType` */
export const VIEW_TYPES = names("1d", "2d", "3d", "cube", "1d_array", "2d_array", "cube_array");
export type ViewType = (typeof VIEW_TYPES)[number];

/** `VkVertexInputRate` */
export const INPUT_RATES = names("vertex", "instance");
export type InputRate = (typeof INPUT_RATES)[number];

/** In the order of their bits, which is also the order of their results. */
export const PIPELINE_STATISTICS = names(
  "input_assembly_vertices",
  "input_assembly_primitives",
  "vertex_shader_invocations",
  "geometry_shader_invocations",
  "geometry_shader_primitives",
  "clipping_invocations",
  "clipping_primitives",
  "fragment_shader_invocations",
  "tessellation_control_shader_patches",
  "tessellation_evaluation_shader_invocations",
  "compute_shader_invocations",
  "task_shader_invocations",
  "mesh_shader_invocations",
);
export type PipelineStatistic = (typeof PIPELINE_STATISTICS)[number];

/** `VkComponentSwizzle` */
export const SWIZZLES = ["identity", "zero", "one", "r", "g", "b", "a"] as const;
/** What a shader gets as red, green, blue and alpha. */
export type Components = readonly Exclude<(typeof SWIZZLES)[number], "identity">[];
export const IDENTITY_COMPONENTS: Components = ["r", "g", "b", "a"];
