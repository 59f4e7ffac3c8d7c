const SUBGROUP = "KHR_shader_subgroup";
const TYPES = "EXT_shader_explicit_arithmetic_types";
const WIDTHS = ["int8", "int16", "int32", "int64", "float16", "float32", "float64"];

const FOR_BOTH = `
GOOGLE_include_directive GOOGLE_cpp_style_line_directive ${SUBGROUP}_basic KHR_memory_scope_semantics
EXT_shader_non_constant_global_initializers EXT_shader_image_load_formatted EXT_post_depth_coverage
EXT_control_flow_attributes EXT_nonuniform_qualifier EXT_shader_16bit_storage EXT_shader_8bit_storage
EXT_samplerless_texture_functions EXT_scalar_block_layout EXT_fragment_invocation_density EXT_buffer_reference
EXT_demote_to_helper_invocation EXT_terminate_invocation EXT_debug_printf EXT_device_group EXT_multiview
EXT_null_initializer EXT_shared_memory_block EXT_subgroup_uniform_control_flow EXT_shader_integer_mix
EXT_fragment_shading_rate EXT_shader_image_int64 EXT_shader_atomic_int64 EXT_shader_atomic_float
EXT_shader_atomic_float2 EXT_shader_realtime_clock EXT_texture_shadow_lod EXT_expect_assume EXT_integer_dot_product
EXT_spec_constant_composites EXT_texture_offset_non_const EXT_fragment_shader_barycentric EXT_mesh_shader NV_mesh_shader
EXT_ray_tracing EXT_ray_query EXT_ray_flags_primitive_culling EXT_ray_cull_mask NV_ray_tracing NV_shading_rate_image
NV_compute_shader_derivatives KHR_compute_shader_derivatives KHR_blend_equation_advanced OES_standard_derivatives
OES_texture_3D EXT_frag_depth EXT_shader_texture_lod EXT_shadow_samplers EXT_blend_func_extended
EXT_shader_io_blocks EXT_gpu_shader5 EXT_texture_buffer EXT_texture_cube_map_array EXT_geometry_point_size
EXT_tessellation_point_size EXT_primitive_bounding_box OES_primitive_bounding_box EXT_shader_implicit_conversions
EXT_clip_cull_distance OES_sample_variables OES_shader_image_atomic OES_shader_multisample_interpolation
OES_texture_storage_multisample_2d_array NV_shader_noperspective_interpolation
EXT_conservative_depth EXT_draw_instanced EXT_nontemporal_keyword EXT_maximal_reconvergence OVR_multiview
${["int8", "int16", "int64", "float16"].map((type) => `EXT_shader_subgroup_extended_types_${type}`).join(" ")}`;

const FOR_DESKTOP = `
ARB_separate_shader_objects ARB_shading_language_420pack ARB_shading_language_include ARB_shading_language_packing
ARB_explicit_attrib_location ARB_explicit_uniform_location ARB_enhanced_layouts ARB_compute_shader
ARB_tessellation_shader ARB_gpu_shader5 ARB_gpu_shader_fp64 ARB_gpu_shader_int64 ARB_vertex_attrib_64bit
ARB_texture_rectangle ARB_texture_gather ARB_texture_cube_map_array ARB_texture_multisample ARB_texture_query_lod
ARB_texture_query_levels ARB_shader_texture_lod ARB_shader_texture_image_samples ARB_shader_image_load_store
ARB_shader_image_size ARB_shader_atomic_counters ARB_shader_storage_buffer_object ARB_uniform_buffer_object
ARB_shader_bit_encoding ARB_shader_draw_parameters ARB_shader_group_vote ARB_shader_ballot ARB_shader_clock
ARB_shader_stencil_export ARB_shader_viewport_layer_array ARB_viewport_array ARB_derivative_control ARB_sample_shading
ARB_sparse_texture2 ARB_post_depth_coverage ARB_fragment_shader_interlock ARB_draw_instanced
ARB_fragment_coord_conventions ARB_conservative_depth ARB_cull_distance ARB_arrays_of_arrays EXT_texture_array
AMD_shader_trinary_minmax`;

/** The extensions that turn others on. Tables name only the last of such a chain. */
const IMPLIED: Readonly<Record<string, readonly string[]>> = {
  [TYPES]: WIDTHS.map((width) => `${TYPES}_${width}`),
  ...Object.fromEntries(WIDTHS.map((width) => [`${TYPES}_${width}`, []])),
  ...Object.fromEntries(
    ["vote", "arithmetic", "ballot", "shuffle", "shuffle_relative", "rotate", "clustered", "quad"].map((part) => [
      `${SUBGROUP}_${part}`,
      [`${SUBGROUP}_basic`],
    ]),
  ),
  ...Object.fromEntries(
    ["int8", "int16", "int64", "float16"].map((type) => [
      `EXT_shader_subgroup_extended_types_${type}`,
      [`${TYPES}_${type}`],
    ]),
  ),
  ...Object.fromEntries(
    `shader_io_blocks gpu_shader5 texture_buffer texture_cube_map_array geometry_shader tessellation_shader
     geometry_point_size tessellation_point_size`
      .split(/\s+/)
      .map((name) => [`OES_${name}`, [`EXT_${name}`]]),
  ),
  EXT_geometry_shader: ["EXT_shader_io_blocks"],
  EXT_tessellation_shader: ["EXT_shader_io_blocks"],
  EXT_buffer_reference2: ["EXT_buffer_reference"],
  EXT_buffer_reference_uvec2: ["EXT_buffer_reference"],
  EXT_control_flow_attributes2: ["EXT_control_flow_attributes"],
  AMD_gpu_shader_half_float: [`${TYPES}_float16`],
  AMD_gpu_shader_int16: [`${TYPES}_int16`],
  NV_shader_atomic_int64: ["EXT_shader_atomic_int64"],
  OVR_multiview2: ["OVR_multiview"],
  NV_viewport_array2: ["ARB_shader_viewport_layer_array"],
  ARB_sparse_texture_clamp: ["ARB_sparse_texture2"],
  NV_fragment_shader_barycentric: [],
  ANDROID_extension_pack_es31a: `KHR_blend_equation_advanced OES_sample_variables OES_shader_image_atomic
    OES_shader_multisample_interpolation OES_texture_storage_multisample_2d_array EXT_geometry_shader EXT_gpu_shader5
    EXT_primitive_bounding_box EXT_tessellation_shader EXT_texture_buffer EXT_texture_cube_map_array`.split(/\s+/),
};

/** Every extension that this compiler knows, without its `GL_`. */
export const EXTENSIONS: ReadonlySet<string> = new Set([
  ...`${FOR_BOTH}${FOR_DESKTOP}`.trim().split(/\s+/),
  ...Object.keys(IMPLIED),
]);

/** An extension and all that it turns on. */
export const withImplied = (name: string): string[] => [name, ...(IMPLIED[name] ?? []).flatMap(withImplied)];

/** Whether the preprocessor defines a macro of an extension's name. */
export const hasMacro = (name: string, es: boolean): boolean =>
  EXTENSIONS.has(name) && (es ? !/^(ARB|AMD)_/.test(name) : !/^(OES|ANDROID)_/.test(name));
