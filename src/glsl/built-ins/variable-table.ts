import { ANY_DESKTOP, type Needs } from "../language/language.ts";
import { RAY_STAGES, WORKGROUP_STAGES } from "../language/stages.ts";

/** Built-in variables that are available alike. A row has a type, a name, the SPIR-V built-in, and any qualifiers. */
export interface VariableGroup {
  readonly storage: "in" | "out";
  readonly stages: string;
  readonly rows: string;
  readonly needs?: Needs;
  readonly capability?: string;
  /** The block that they are members of, and after a space its instance, which is an array. */
  readonly block?: string;
}

const GRAPHICS = "vert tesc tese geom frag task mesh";
const WITH_RAY = "rint rahit rchit rmiss";
const WITH_PRIMITIVE = "rint rahit rchit";
const GEOMETRY = `${ANY_DESKTOP} es320 EXT_geometry_shader`;
const SAMPLES = "400 es320 ARB_sample_shading OES_sample_variables";
const MESHES = "EXT_mesh_shader NV_mesh_shader";
const RAYS = "EXT_ray_tracing NV_ray_tracing";

type Details = Pick<VariableGroup, "needs" | "capability" | "block">;

const input = (stages: string, rows: string, details?: Details): VariableGroup => ({
  storage: "in",
  stages,
  rows,
  ...details,
});
const output = (stages: string, rows: string, details?: Details): VariableGroup => ({
  storage: "out",
  stages,
  rows,
  ...details,
});

const distances = (make: typeof input, stages: string, block?: string) => [
  make(stages, "float[] gl_ClipDistance ClipDistance", {
    needs: `${ANY_DESKTOP} EXT_clip_cull_distance ${MESHES}`,
    capability: "ClipDistance",
    block,
  }),
  make(stages, "float[] gl_CullDistance CullDistance", {
    needs: `450 ARB_cull_distance EXT_clip_cull_distance ${MESHES}`,
    capability: "CullDistance",
    block,
  }),
];

function perVertex(make: typeof input, stage: string, block: string): VariableGroup[] {
  const part = stage === "geom" ? "Geometry" : stage.startsWith("tes") ? "Tessellation" : undefined;
  const pointSize = part && {
    needs: `${ANY_DESKTOP} EXT_${part.toLowerCase()}_point_size`,
    capability: `${part}PointSize`,
  };
  return [
    make(stage, "vec4 gl_Position Position", { block }),
    make(stage, "float gl_PointSize PointSize", { block, ...pointSize }),
    ...distances(make, stage, block),
  ];
}

const perPrimitive = (vendor: string) => {
  const block = `gl_MeshPerPrimitive${vendor} gl_MeshPrimitives${vendor}`;
  const rows = `
int  gl_PrimitiveID    PrimitiveId    perprimitive
int  gl_Layer          Layer          perprimitive`;
  return [
    output("mesh", rows, { block }),
    output("mesh", "int gl_ViewportIndex ViewportIndex perprimitive", { block, capability: "MultiViewport" }),
  ];
};

const masks = (name: string) =>
  ["Eq", "Ge", "Gt", "Le", "Lt"].map((each) => `uvec4 ${name.replace("@", each)} Subgroup${each}Mask flat`).join("\n");

/** A row for each of the two ray tracing extensions, from one whose name lacks its suffix. */
const rays = (stages: string, rows: string) =>
  ["EXT", "NV"].map((vendor) =>
    input(stages, rows.replace(/gl_\w+/g, `$&${vendor}`), { needs: `${vendor}_ray_tracing` }),
  );

export const variableGroups = (): readonly VariableGroup[] => [
  input("vert", "int gl_VertexIndex VertexIndex\nint gl_InstanceIndex InstanceIndex"),
  ...[
    ["", "460"],
    ["ARB", "ARB_shader_draw_parameters"],
  ].flatMap(([suffix, needs]) => [
    input("vert", `int gl_BaseVertex${suffix} BaseVertex\nint gl_BaseInstance${suffix} BaseInstance`, {
      needs,
      capability: "DrawParameters",
    }),
    input("vert task mesh", `int gl_DrawID${suffix} DrawIndex`, { needs, capability: "DrawParameters" }),
  ]),
  ...["vert", "tese", "geom"].flatMap((stage) => perVertex(output, stage, "gl_PerVertex")),
  ...["tesc", "tese", "geom"].flatMap((stage) => perVertex(input, stage, "gl_PerVertex gl_in")),
  ...perVertex(output, "tesc", "gl_PerVertex gl_out"),
  ...["Layer", "ViewportIndex"].map((name) =>
    output("vert tese", `int gl_${name} ${name}`, {
      needs: "ARB_shader_viewport_layer_array",
      capability: `Shader${name}`,
    }),
  ),
  output("vert geom", "int gl_PrimitiveShadingRateEXT PrimitiveShadingRateKHR", {
    needs: "EXT_fragment_shading_rate",
    capability: "FragmentShadingRateKHR",
  }),

  input("tesc tese", "int gl_PatchVerticesIn PatchVertices\nint gl_PrimitiveID PrimitiveId"),
  input("tesc geom", "int gl_InvocationID InvocationId"),
  input("vert frag", "uint gl_ViewID_OVR ViewIndex flat", { needs: "OVR_multiview", capability: "MultiView" }),
  input("tese", "vec3 gl_TessCoord TessCoord"),
  ...[output, input].map((make) =>
    make(
      make === output ? "tesc" : "tese",
      `
float[4]  gl_TessLevelOuter  TessLevelOuter  patch
float[2]  gl_TessLevelInner  TessLevelInner  patch`,
    ),
  ),

  input("geom", "int gl_PrimitiveIDIn PrimitiveId"),
  output("geom", "int gl_PrimitiveID PrimitiveId\nint gl_Layer Layer"),
  output("geom", "int gl_ViewportIndex ViewportIndex", {
    needs: "410 ARB_viewport_array",
    capability: "MultiViewport",
  }),

  input(
    "frag",
    `
vec4  gl_FragCoord    FragCoord
bool  gl_FrontFacing  FrontFacing
vec2  gl_PointCoord   PointCoord`,
  ),
  ...distances(input, "frag"),
  input("frag", "bool gl_HelperInvocation HelperInvocation", { needs: "450 es310" }),
  input("frag", "int gl_PrimitiveID PrimitiveId flat\nint gl_Layer Layer flat", {
    needs: GEOMETRY,
    capability: "Geometry",
  }),
  input("frag", "int gl_ViewportIndex ViewportIndex flat", { needs: "430", capability: "MultiViewport" }),
  input("frag", "int gl_SampleID SampleId flat\nvec2 gl_SamplePosition SamplePosition", {
    needs: SAMPLES,
    capability: "SampleRateShading",
  }),
  input("frag", "int[] gl_SampleMaskIn SampleMask flat", { needs: `${SAMPLES} ARB_gpu_shader5` }),
  output("frag", "int[] gl_SampleMask SampleMask", { needs: SAMPLES }),
  output("frag", "float gl_FragDepth FragDepth"),
  output("frag", "int gl_FragStencilRefARB FragStencilRefEXT", {
    needs: "ARB_shader_stencil_export",
    capability: "StencilExportEXT",
  }),
  input("frag", "int gl_ShadingRateEXT ShadingRateKHR flat", {
    needs: "EXT_fragment_shading_rate",
    capability: "FragmentShadingRateKHR",
  }),
  input("frag", "ivec2 gl_FragSizeEXT FragSizeEXT flat\nint gl_FragInvocationCountEXT FragInvocationCountEXT flat", {
    needs: "EXT_fragment_invocation_density",
    capability: "FragmentDensityEXT",
  }),
  input("frag", "ivec2 gl_FragmentSizeNV FragSizeEXT flat\nint gl_InvocationsPerPixelNV FragInvocationCountEXT flat", {
    needs: "NV_shading_rate_image",
    capability: "FragmentDensityEXT",
  }),
  ...["EXT", "NV"].map((vendor) =>
    input("frag", `vec3 gl_BaryCoord${vendor} BaryCoordKHR\nvec3 gl_BaryCoordNoPersp${vendor} BaryCoordNoPerspKHR`, {
      needs: `${vendor}_fragment_shader_barycentric`,
      capability: "FragmentBarycentricKHR",
    }),
  ),

  input(
    WORKGROUP_STAGES,
    `
uvec3  gl_NumWorkGroups         NumWorkgroups
uvec3  gl_WorkGroupID           WorkgroupId
uvec3  gl_LocalInvocationID     LocalInvocationId
uvec3  gl_GlobalInvocationID    GlobalInvocationId
uint   gl_LocalInvocationIndex  LocalInvocationIndex`,
  ),
  input("", "int gl_DeviceIndex DeviceIndex flat", { needs: "EXT_device_group", capability: "DeviceGroup" }),
  input(GRAPHICS, "int gl_ViewIndex ViewIndex flat", { needs: "EXT_multiview", capability: "MultiView" }),

  ...[
    ["", "uint gl_SubgroupSize SubgroupSize flat\nuint gl_SubgroupInvocationID SubgroupLocalInvocationId flat"],
    [WORKGROUP_STAGES, "uint gl_NumSubgroups NumSubgroups\nuint gl_SubgroupID SubgroupId"],
  ].map(([stages, rows]) => input(stages, rows, { needs: "KHR_shader_subgroup_basic", capability: "GroupNonUniform" })),
  input("", masks("gl_Subgroup@Mask"), { needs: "KHR_shader_subgroup_ballot", capability: "GroupNonUniformBallot" }),
  input(
    "",
    `${masks("gl_SubGroup@MaskARB")}
uint  gl_SubGroupSizeARB        SubgroupSize               flat
uint  gl_SubGroupInvocationARB  SubgroupLocalInvocationId  flat`,
    { needs: "ARB_shader_ballot", capability: "SubgroupBallotKHR" },
  ),

  ...["EXT", "NV"].flatMap((vendor) => [
    ...perVertex(output, "mesh", `gl_MeshPerVertex${vendor} gl_MeshVertices${vendor}`),
    ...perPrimitive(vendor),
  ]),
  output("mesh", "bool gl_CullPrimitiveEXT CullPrimitiveEXT perprimitive", {
    block: "gl_MeshPerPrimitiveEXT gl_MeshPrimitivesEXT",
  }),
  output("mesh", "int gl_PrimitiveShadingRateEXT PrimitiveShadingRateKHR perprimitive", {
    needs: "EXT_fragment_shading_rate",
    capability: "FragmentShadingRateKHR",
    block: "gl_MeshPerPrimitiveEXT gl_MeshPrimitivesEXT",
  }),
  output(
    "mesh",
    `
uint[]   gl_PrimitivePointIndicesEXT     PrimitivePointIndicesEXT
uvec2[]  gl_PrimitiveLineIndicesEXT      PrimitiveLineIndicesEXT
uvec3[]  gl_PrimitiveTriangleIndicesEXT  PrimitiveTriangleIndicesEXT`,
    { needs: "EXT_mesh_shader" },
  ),
  output("mesh", "uint gl_PrimitiveCountNV PrimitiveCountNV\nuint[] gl_PrimitiveIndicesNV PrimitiveIndicesNV", {
    needs: "NV_mesh_shader",
  }),
  output("task", "uint gl_TaskCountNV TaskCountNV", { needs: "NV_mesh_shader" }),

  ...rays(RAY_STAGES, "uvec3 gl_LaunchID LaunchIdKHR\nuvec3 gl_LaunchSize LaunchSizeKHR"),
  ...rays(
    WITH_RAY,
    `
vec3   gl_WorldRayOrigin     WorldRayOriginKHR
vec3   gl_WorldRayDirection  WorldRayDirectionKHR
float  gl_RayTmin            RayTminKHR
float  gl_RayTmax            RayTmaxKHR
uint   gl_IncomingRayFlags   IncomingRayFlagsKHR`,
  ),
  ...rays(
    WITH_PRIMITIVE,
    `
int     gl_InstanceCustomIndex  InstanceCustomIndexKHR
vec3    gl_ObjectRayOrigin      ObjectRayOriginKHR
vec3    gl_ObjectRayDirection   ObjectRayDirectionKHR
mat4x3  gl_ObjectToWorld        ObjectToWorldKHR
mat4x3  gl_WorldToObject        WorldToObjectKHR`,
  ),
  ...rays("rahit rchit", "uint gl_HitKind HitKindKHR"),
  input("rahit rchit", "float gl_HitTNV HitTNV", { needs: "NV_ray_tracing" }),
  input(WITH_PRIMITIVE, "int gl_PrimitiveID PrimitiveId\nint gl_InstanceID InstanceId", { needs: RAYS }),
  input(WITH_PRIMITIVE, "int gl_GeometryIndexEXT RayGeometryIndexKHR", { needs: "EXT_ray_tracing" }),
  input(WITH_RAY, "uint gl_CullMaskEXT CullMaskKHR", { needs: "EXT_ray_cull_mask", capability: "RayCullMaskKHR" }),
];

/** Names that SPIR-V has no built-in for: each stands for another, or for a function of it. */
export const DERIVED_VARIABLES: ReadonlyMap<string, readonly [source: string, through?: string]> = new Map([
  ["gl_HitTEXT", ["gl_RayTmaxEXT"]],
  ["gl_ObjectToWorld3x4EXT", ["gl_ObjectToWorldEXT", "transpose"]],
  ["gl_WorldToObject3x4EXT", ["gl_WorldToObjectEXT", "transpose"]],
]);

const RAY_FLAGS = `RayFlagsNone@=0 RayFlagsOpaque@=1 RayFlagsNoOpaque@=2 RayFlagsTerminateOnFirstHit@=4
RayFlagsSkipClosestHitShader@=8 RayFlagsCullBackFacingTriangles@=16 RayFlagsCullFrontFacingTriangles@=32
RayFlagsCullOpaque@=64 RayFlagsCullNoOpaque@=128`;

/** Built-in constants by their type and their needs, each without its `gl_`. The limits are those that glslang gives. */
export const CONSTANT_GROUPS: readonly (readonly [type: string, needs: Needs, entries: string])[] = [
  [
    "int",
    "",
    `MaxVertexAttribs=64 MaxVertexUniformComponents=4096 MaxVertexUniformVectors=128 MaxVertexOutputComponents=64
MaxVertexOutputVectors=16 MaxVaryingFloats=64 MaxVaryingComponents=60 MaxVaryingVectors=8 MaxFragmentInputVectors=15
MaxFragmentInputComponents=128 MaxFragmentUniformComponents=4096 MaxFragmentUniformVectors=16 MaxDrawBuffers=32
MaxVertexTextureImageUnits=32 MaxCombinedTextureImageUnits=80 MaxTextureImageUnits=32 MinProgramTexelOffset=-8
MaxProgramTexelOffset=7 MaxClipDistances=8 MaxCullDistances=8 MaxCombinedClipAndCullDistances=8 MaxSamples=4
MaxViewports=16 MaxImageUnits=8 MaxImageSamples=0 MaxCombinedImageUnitsAndFragmentOutputs=8
MaxCombinedShaderOutputResources=8 MaxVertexImageUniforms=0 MaxTessControlImageUniforms=0
MaxTessEvaluationImageUniforms=0 MaxGeometryImageUniforms=0 MaxFragmentImageUniforms=8 MaxComputeImageUniforms=8
MaxCombinedImageUniforms=8 MaxGeometryInputComponents=64 MaxGeometryOutputComponents=128 MaxGeometryTextureImageUnits=16
MaxGeometryOutputVertices=256 MaxGeometryTotalOutputComponents=1024 MaxGeometryUniformComponents=1024
MaxGeometryVaryingComponents=64 MaxTessControlInputComponents=128 MaxTessControlOutputComponents=128
MaxTessControlTextureImageUnits=16 MaxTessControlUniformComponents=1024 MaxTessControlTotalOutputComponents=4096
MaxTessEvaluationInputComponents=128 MaxTessEvaluationOutputComponents=128 MaxTessEvaluationTextureImageUnits=16
MaxTessEvaluationUniformComponents=1024 MaxTessPatchComponents=120 MaxPatchVertices=32 MaxTessGenLevel=64
MaxComputeUniformComponents=1024 MaxComputeTextureImageUnits=16 MaxComputeAtomicCounters=8
MaxComputeAtomicCounterBuffers=1 MaxVertexAtomicCounters=0 MaxTessControlAtomicCounters=0
MaxTessEvaluationAtomicCounters=0 MaxGeometryAtomicCounters=0 MaxFragmentAtomicCounters=8 MaxCombinedAtomicCounters=8
MaxAtomicCounterBindings=1 MaxVertexAtomicCounterBuffers=0 MaxTessControlAtomicCounterBuffers=0
MaxTessEvaluationAtomicCounterBuffers=0 MaxGeometryAtomicCounterBuffers=0 MaxFragmentAtomicCounterBuffers=1
MaxCombinedAtomicCounterBuffers=1 MaxAtomicCounterBufferSize=16384 MaxTransformFeedbackBuffers=4
MaxTransformFeedbackInterleavedComponents=64`,
  ],
  ["ivec3", "", "MaxComputeWorkGroupCount=65535,65535,65535 MaxComputeWorkGroupSize=1024,1024,64"],
  ["int", "EXT_blend_func_extended", "MaxDualSourceDrawBuffersEXT=1"],
  [
    "int",
    "KHR_memory_scope_semantics",
    `ScopeDevice=1 ScopeWorkgroup=2 ScopeSubgroup=3 ScopeInvocation=4 ScopeQueueFamily=5 ScopeShaderCallEXT=6
SemanticsRelaxed=0 SemanticsAcquire=2 SemanticsRelease=4 SemanticsAcquireRelease=8 SemanticsMakeAvailable=0x2000
SemanticsMakeVisible=0x4000 SemanticsVolatile=0x8000 StorageSemanticsNone=0 StorageSemanticsBuffer=0x40
StorageSemanticsShared=0x100 StorageSemanticsImage=0x800 StorageSemanticsOutput=0x1000`,
  ],
  [
    "int",
    "EXT_fragment_shading_rate",
    `ShadingRateFlag2VerticalPixelsEXT=1 ShadingRateFlag4VerticalPixelsEXT=2 ShadingRateFlag2HorizontalPixelsEXT=4
ShadingRateFlag4HorizontalPixelsEXT=8`,
  ],
  ["uint", "NV_ray_tracing", RAY_FLAGS.replaceAll("@", "NV")],
  ["uint", "EXT_ray_tracing EXT_ray_query", RAY_FLAGS.replaceAll("@", "EXT")],
  ["uint", "EXT_ray_tracing EXT_ray_query", "HitKindFrontFacingTriangleEXT=254 HitKindBackFacingTriangleEXT=255"],
  ["uint", "EXT_ray_flags_primitive_culling", "RayFlagsSkipTrianglesEXT=256 RayFlagsSkipAABBEXT=512"],
  [
    "uint",
    "EXT_ray_query",
    `RayQueryCommittedIntersectionNoneEXT=0 RayQueryCommittedIntersectionTriangleEXT=1
RayQueryCommittedIntersectionGeneratedEXT=2 RayQueryCandidateIntersectionTriangleEXT=0
RayQueryCandidateIntersectionAABBEXT=1 RayQueryCandidateIntersectionEXT=0 RayQueryCommittedIntersectionEXT=1`,
  ],
];
