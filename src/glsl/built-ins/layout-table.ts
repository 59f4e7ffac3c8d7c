import { ANY_DESKTOP, type Needs } from "../language/language.ts";
import { RAY_STAGES, WORKGROUP_STAGES } from "../language/stages.ts";

/** A name that can stand inside `layout(…)`. */
export interface LayoutRule {
  /** The one spelling that the rest of the compiler knows. */
  readonly name: string;
  /**
   * Where it may stand, as entries of storages, a colon and sites. A "default" is a declaration such as
   * `layout(triangles) in;`.
   */
  readonly on: string;
  /** The least and the most that it can be given. Missing if it takes no value. */
  readonly range?: readonly [number, number];
  readonly stages?: string;
  readonly needs?: Needs;
  /** Of one group, a later qualifier replaces an earlier one. */
  readonly group?: string;
}

/** The formats of storage images, in the order of SPIR-V's numbers from 1 on. */
export const IMAGE_FORMATS =
  `rgba32f rgba16f r32f rgba8 rgba8_snorm rg32f rg16f r11f_g11f_b10f r16f rgba16 rgb10_a2 rg16
rg8 r16 r8 rgba16_snorm rg16_snorm rg8_snorm r16_snorm r8_snorm rgba32i rgba16i rgba8i r32i rg32i rg16i rg8i r16i r8i
rgba32ui rgba16ui rgba8ui r32ui rgb10_a2ui rg32ui rg16ui rg8ui r16ui r8ui r64ui r64i`.split(/\s/);

/** Whether every device and GLSL ES have a format. */
export const isBasicFormat = (name: string): boolean => /^(r32|rgba(32|16[fiu]|8))/.test(name);

const ENHANCED = "440 ARB_enhanced_layouts";
const FEEDBACK = { stages: "vert tesc tese geom", needs: ENHANCED };
const PAYLOADS = "rayPayload,rayPayloadIn,callableData,callableDataIn";
const MEMORY = "uniform,buffer,shared,in,out";
const ANY = 2 ** 31 - 1;

const rules = new Map<string, LayoutRule[]>();

function add(names: string, on: string, details: Partial<LayoutRule> = {}): void {
  for (const name of names.split(" ")) {
    rules.set(name.toLowerCase(), [...(rules.get(name.toLowerCase()) ?? []), { name, on, ...details }]);
  }
}

add("location", `in,out:variable,block,member ${PAYLOADS}:variable,block uniform:variable`, { range: [0, 4094] });
add("component", "in,out:variable,member", { range: [0, 3], needs: ENHANCED });
add("index", "out:variable", { range: [0, 1], stages: "frag" });
add("set", "uniform,buffer:variable,block", { range: [0, 62] });
add("binding", "uniform,buffer:variable,block", { range: [0, 65534], needs: "420 es310 ARB_shading_language_420pack" });
add("offset", `${MEMORY}:member`, { range: [0, ANY] });
add("align", `${MEMORY}:block,member`, { range: [1, ANY] });
add("std140 std430", `${MEMORY}:block uniform,buffer,shared:default`, { group: "packing" });
add("scalar", `${MEMORY}:block uniform,buffer,shared:default`, { group: "packing", needs: "EXT_scalar_block_layout" });
add("row_major column_major", `${MEMORY}:block,member uniform,buffer,shared:default`, { group: "matrix" });
add("push_constant", "uniform:block");
add("buffer_reference", "buffer:block", { needs: "EXT_buffer_reference" });
add("buffer_reference_align", "buffer:block", { range: [1, ANY], needs: "EXT_buffer_reference" });
for (const vendor of ["EXT", "NV"]) {
  add(`shaderRecord${vendor}`, "buffer:block", {
    name: "shaderRecord",
    stages: RAY_STAGES,
    needs: `${vendor}_ray_tracing`,
  });
}
add("constant_id", "const:variable", { range: [0, 2046] });
add("input_attachment_index", "uniform:variable", { range: [0, 254] });
for (const format of IMAGE_FORMATS) {
  const needs = format.startsWith("r64") ? "EXT_shader_image_int64" : isBasicFormat(format) ? "" : ANY_DESKTOP;
  add(format, "uniform:variable", { group: "format", needs });
}

add("xfb_buffer", "out:variable,block,member,default", { range: [0, 3], ...FEEDBACK });
add("xfb_stride", "out:variable,block,member,default", { range: [0, 256], ...FEEDBACK });
add("xfb_offset", "out:variable,block,member", { range: [0, 8190], ...FEEDBACK });
add("stream", "out:variable,block,member,default", { range: [0, 3], stages: "geom", needs: ANY_DESKTOP });

add("num_views", "in:default", { range: [1, ANY], stages: "vert", needs: "OVR_multiview" });

add("vertices", "out:default", { range: [1, 32], stages: "tesc" });
add("triangles quads isolines", "in:default", { stages: "tese", group: "primitive" });
add("equal_spacing fractional_even_spacing fractional_odd_spacing", "in:default", { stages: "tese", group: "spacing" });
add("cw ccw", "in:default", { stages: "tese", group: "order" });
add("point_mode", "in:default", { stages: "tese" });

add("points", "in,out:default", { stages: "geom", group: "primitive" });
add("lines lines_adjacency triangles triangles_adjacency", "in:default", { stages: "geom", group: "primitive" });
add("line_strip triangle_strip", "out:default", { stages: "geom", group: "primitive" });
add("invocations", "in:default", { range: [1, 127], stages: "geom", needs: "400 es310 ARB_gpu_shader5" });
add("max_vertices", "out:default", { range: [0, 256], stages: "geom mesh" });
add("max_primitives", "out:default", { range: [0, 512], stages: "mesh" });
add("points lines triangles", "out:default", { stages: "mesh", group: "primitive" });

add("origin_upper_left pixel_center_integer", "in:gl_FragCoord", { stages: "frag", needs: ANY_DESKTOP });
add("depth_any depth_greater depth_less depth_unchanged", "out:gl_FragDepth", {
  stages: "frag",
  group: "depth",
  needs: `${ANY_DESKTOP} EXT_conservative_depth`,
});
add("early_fragment_tests", "in:default", { stages: "frag" });
add("post_depth_coverage", "in:default", { stages: "frag", needs: "EXT_post_depth_coverage ARB_post_depth_coverage" });
for (const unit of ["pixel", "sample"]) {
  add(`${unit}_interlock_ordered ${unit}_interlock_unordered`, "in:default", {
    stages: "frag",
    needs: "ARB_fragment_shader_interlock",
    group: "interlock",
  });
}
add(
  `multiply screen overlay darken lighten colordodge colorburn hardlight softlight difference exclusion hsl_hue
hsl_saturation hsl_color hsl_luminosity all_equations`
    .replace("\n", " ")
    .replace(/\w+/g, "blend_support_$&"),
  "out:default",
  { stages: "frag", needs: "es320 KHR_blend_equation_advanced" },
);

add("local_size_x local_size_y local_size_z", "in:default", {
  range: [1, 1024],
  stages: WORKGROUP_STAGES,
  needs: "430 es310 ARB_compute_shader",
});
add("local_size_x_id local_size_y_id local_size_z_id", "in:default", { range: [0, ANY], stages: WORKGROUP_STAGES });
for (const vendor of ["NV", "KHR"]) {
  for (const name of ["derivative_group_quads", "derivative_group_linear"]) {
    const needs = `${vendor}_compute_shader_derivatives`;
    add(name + vendor, "in:default", {
      name,
      stages: vendor === "NV" ? "comp" : WORKGROUP_STAGES,
      needs,
      group: "derivatives",
    });
  }
}
add("primitive_culling", "none:default", { needs: "EXT_ray_flags_primitive_culling" });

/** By name in lower case, since case does not matter here. A name has a rule for each meaning that it has. */
export const LAYOUT_RULES: ReadonlyMap<string, readonly LayoutRule[]> = rules;
