import { RAY_STAGES, STAGES, WORKGROUP_STAGES } from "../language/stages.ts";
import { meshCapability, usesVulkanModel } from "./decorations.ts";
import { enumerant, type Id, stringWords } from "./module.ts";
import type { Writer } from "./writer.ts";

/** The execution mode of each layout qualifier, and the capability that it needs. */
const MODES: Readonly<Record<string, readonly [mode: string, capability?: string]>> = {
  "in points": ["InputPoints"],
  "in lines": ["InputLines"],
  "in lines_adjacency": ["InputLinesAdjacency"],
  "in triangles": ["Triangles"],
  "in triangles_adjacency": ["InputTrianglesAdjacency"],
  "in quads": ["Quads"],
  "in isolines": ["Isolines"],
  "out points": ["OutputPoints"],
  "out line_strip": ["OutputLineStrip"],
  "out triangle_strip": ["OutputTriangleStrip"],
  "out lines": ["OutputLinesEXT"],
  "out triangles": ["OutputTrianglesEXT"],
  equal_spacing: ["SpacingEqual"],
  fractional_even_spacing: ["SpacingFractionalEven"],
  fractional_odd_spacing: ["SpacingFractionalOdd"],
  cw: ["VertexOrderCw"],
  ccw: ["VertexOrderCcw"],
  point_mode: ["PointMode"],
  early_fragment_tests: ["EarlyFragmentTests"],
  post_depth_coverage: ["PostDepthCoverage", "SampleMaskPostDepthCoverage"],
  depth_greater: ["DepthGreater"],
  depth_less: ["DepthLess"],
  depth_unchanged: ["DepthUnchanged"],
  pixel_center_integer: ["PixelCenterInteger"],
  pixel_interlock_ordered: ["PixelInterlockOrderedEXT", "FragmentShaderPixelInterlockEXT"],
  pixel_interlock_unordered: ["PixelInterlockUnorderedEXT", "FragmentShaderPixelInterlockEXT"],
  sample_interlock_ordered: ["SampleInterlockOrderedEXT", "FragmentShaderSampleInterlockEXT"],
  sample_interlock_unordered: ["SampleInterlockUnorderedEXT", "FragmentShaderSampleInterlockEXT"],
  derivative_group_quads: ["DerivativeGroupQuadsNV", "ComputeDerivativeGroupQuadsNV"],
  derivative_group_linear: ["DerivativeGroupLinearNV", "ComputeDerivativeGroupLinearNV"],
  subgroup_uniform_control_flow: ["SubgroupUniformControlFlowKHR"],
  xfb: ["Xfb", "TransformFeedback"],
};

/** An execution mode that is newer than the tables of the grammar. */
const MAXIMALLY_RECONVERGES = 6023;

const COUNTS: Readonly<Record<string, string>> = {
  vertices: "OutputVertices",
  max_vertices: "OutputVertices",
  max_primitives: "OutputPrimitivesEXT",
  invocations: "Invocations",
};

/** Declares the capability that the stage itself needs. */
export function allowStage({ language, module: { capabilities } }: Writer): void {
  const { extensionsUsed } = language;
  if (language.isIn("tesc tese")) capabilities.add("Tessellation");
  else if (language.isIn("geom")) capabilities.add("Geometry");
  else if (language.isIn("task mesh")) capabilities.add(meshCapability(language));
  else if (language.isIn(RAY_STAGES))
    capabilities.add(
      extensionsUsed.has("NV_ray_tracing") && !extensionsUsed.has("EXT_ray_tracing") ? "RayTracingNV" : "RayTracingKHR",
    );
}

/** The modes that the layout gives, and those that GLSL implies. */
function modesOf({ language, module, program: { modes, globals } }: Writer): Map<string, number[]> {
  const chosen = new Map<string, number[]>();
  for (const [name, { value }] of modes) {
    const [mode, capability] = MODES[name] ?? [];
    if (mode || COUNTS[name]) chosen.set(mode ?? COUNTS[name], mode ? [] : [value]);
    if (capability) module.capabilities.add(capability);
  }
  const imply = (mode: string, unless: RegExp, ...operands: number[]) => {
    if (![...chosen.keys()].some((each) => unless.test(each))) chosen.set(mode, operands);
  };
  const uses = (name: string) => globals.some(({ builtIn, isUsed }) => isUsed && builtIn?.name === name);
  if (language.isIn(WORKGROUP_STAGES))
    chosen.set(
      "LocalSize",
      [..."xyz"].map((axis) => modes.get(`local_size_${axis}`)?.value ?? 1),
    );
  if (language.stage === "fragment") chosen.set("OriginUpperLeft", []);
  if (language.stage === "geometry") imply("Invocations", /Invocations/, 1);
  if (language.stage === "tessellation_evaluation") {
    imply("SpacingEqual", /Spacing/);
    imply("VertexOrderCcw", /VertexOrder/);
  }
  if (uses("FragDepth")) chosen.set("DepthReplacing", []);
  if (uses("FragStencilRefEXT")) chosen.set("StencilRefReplacingEXT", []);
  if (chosen.has("DerivativeGroupQuadsNV") || chosen.has("DerivativeGroupLinearNV")) {
    module.extensions.add(
      `${language.extensionsUsed.has("KHR_compute_shader_derivatives") ? "KHR" : "NV"}_compute_shader_derivatives`,
    );
  }
  if (chosen.has("PostDepthCoverage")) chosen.set("EarlyFragmentTests", []);
  if (chosen.has("SubgroupUniformControlFlowKHR")) module.extensions.add("KHR_subgroup_uniform_control_flow");
  return chosen;
}

/** Comes last, when all the variables and capabilities are known. */
export function writeEntryPoint(writer: Writer, main: Id): void {
  const { language, module } = writer;
  const { capabilities } = module;
  const { entry } = module.sections;
  const usesRays = capabilities.has("RayQueryKHR") || capabilities.has("RayTracingKHR");
  if (usesRays && language.extensionsUsed.has("EXT_ray_flags_primitive_culling"))
    capabilities.add("RayTraversalPrimitiveCullingKHR");
  if (usesVulkanModel(language)) capabilities.add("VulkanMemoryModel");
  module.write(entry, "MemoryModel", [
    enumerant(
      "AddressingModel",
      capabilities.has("PhysicalStorageBufferAddresses") ? "PhysicalStorageBuffer64" : "Logical",
    ),
    enumerant("MemoryModel", usesVulkanModel(language) ? "Vulkan" : "GLSL450"),
  ]);
  const { model } = STAGES[language.stage];
  const spelt = capabilities.has("MeshShadingNV") ? model.replace("EXT", "NV") : model;
  module.write(
    entry,
    "EntryPoint",
    [enumerant("ExecutionModel", spelt), main, ...stringWords("main")].concat(module.variables),
  );
  if (writer.program.modes.has("maximally_reconverges")) {
    module.extensions.add("KHR_maximal_reconvergence");
    module.write(entry, "ExecutionMode", [main, MAXIMALLY_RECONVERGES]);
  }
  for (const [mode, operands] of modesOf(writer)) {
    module.write(entry, "ExecutionMode", [main, enumerant("ExecutionMode", mode), ...operands]);
  }
}
