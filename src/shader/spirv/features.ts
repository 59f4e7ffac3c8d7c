import { checkLimit, unsupported } from "./spirv-errors.ts";

const CAPABILITIES = `
Matrix Shader Linkage Float16 Float64 Int8 Int16 Int64 ClipDistance CullDistance SampleRateShading InterpolationFunction
DerivativeControl TransformFeedback DrawParameters DeviceGroup MultiView DemoteToHelperInvocation UniformDecoration
Sampled1D Image1D SampledCubeArray ImageCubeArray SampledBuffer ImageBuffer ImageMSArray InputAttachment ImageQuery
ImageGatherExtended MinLod StorageImageMultisample StorageImageExtendedFormats StorageImageReadWithoutFormat
StorageImageWriteWithoutFormat StorageBuffer16BitAccess UniformAndStorageBuffer16BitAccess StoragePushConstant16
StorageInputOutput16 StorageBuffer8BitAccess UniformAndStorageBuffer8BitAccess StoragePushConstant8
WorkgroupMemoryExplicitLayoutKHR WorkgroupMemoryExplicitLayout8BitAccessKHR WorkgroupMemoryExplicitLayout16BitAccessKHR
VariablePointersStorageBuffer VariablePointers VulkanMemoryModel VulkanMemoryModelDeviceScope
ShaderNonUniform RuntimeDescriptorArray DenormPreserve SignedZeroInfNanPreserve RoundingModeRTE ExpectAssumeKHR
GroupNonUniform GroupNonUniformVote GroupNonUniformArithmetic GroupNonUniformBallot GroupNonUniformShuffle
GroupNonUniformShuffleRelative GroupNonUniformClustered GroupNonUniformQuad GroupNonUniformRotateKHR
Tessellation TessellationPointSize Geometry GeometryPointSize GeometryStreams
MultiViewport ShaderLayer ShaderViewportIndex ShaderViewportIndexLayerEXT ShaderViewportIndexLayerNV
MeshShadingNV MeshShadingEXT FragmentShadingRateKHR FragmentDensityEXT
RayQueryKHR RayTracingKHR RayTracingNV RayTraversalPrimitiveCullingKHR RayCullMaskKHR
PhysicalStorageBufferAddresses Int64Atomics Int64ImageEXT AtomicFloat16AddEXT AtomicFloat32AddEXT AtomicFloat64AddEXT
AtomicFloat16MinMaxEXT AtomicFloat32MinMaxEXT AtomicFloat64MinMaxEXT SparseResidency
ImageRect SampledRect ShaderClockKHR ComputeDerivativeGroupQuadsNV ComputeDerivativeGroupLinearNV
FragmentShaderPixelInterlockEXT FragmentShaderSampleInterlockEXT RayTracingOpacityMicromapKHR
RayTracingPositionFetchKHR RayQueryPositionFetchKHR QuadControlKHR ReplicatedCompositesEXT FloatControls2
SubgroupBallotKHR SubgroupVoteKHR DotProduct DotProductInputAll DotProductInput4x8Bit DotProductInput4x8BitPacked`;

const EXTENSIONS = `
KHR_storage_buffer_storage_class KHR_16bit_storage KHR_8bit_storage KHR_variable_pointers KHR_vulkan_memory_model
KHR_multiview KHR_shader_draw_parameters KHR_device_group KHR_terminate_invocation KHR_non_semantic_info KHR_no_integer_wrap_decoration
KHR_float_controls KHR_shader_ballot KHR_subgroup_vote KHR_subgroup_rotate KHR_subgroup_uniform_control_flow
KHR_maximal_reconvergence
KHR_integer_dot_product KHR_expect_assume KHR_workgroup_memory_explicit_layout EXT_descriptor_indexing
EXT_shader_viewport_index_layer NV_mesh_shader EXT_mesh_shader NV_shading_rate KHR_fragment_shading_rate
KHR_ray_query KHR_ray_tracing NV_ray_tracing KHR_ray_cull_mask
KHR_physical_storage_buffer EXT_physical_storage_buffer EXT_shader_image_int64 EXT_shader_atomic_float_add
EXT_shader_atomic_float16_add EXT_shader_atomic_float_min_max KHR_maximal_reconvergence EXT_fragment_invocation_density
KHR_shader_clock NV_compute_shader_derivatives KHR_compute_shader_derivatives EXT_fragment_shader_interlock
KHR_ray_tracing_position_fetch KHR_quad_control EXT_replicated_composites KHR_float_controls2 KHR_relaxed_extended_instruction
EXT_opacity_micromap AMD_gpu_shader_int16 AMD_gpu_shader_half_float
EXT_demote_to_helper_invocation GOOGLE_decorate_string GOOGLE_hlsl_functionality1 GOOGLE_user_type`;

const DISTANCES = { ClipDistance: 8, CullDistance: 8 };
const EVERY_STAGE = {
  DeviceIndex: 1,
  ViewIndex: 1,
  SubgroupSize: 1,
  SubgroupLocalInvocationId: 1,
  ...Object.fromEntries(["Eq", "Ge", "Gt", "Le", "Lt"].map((relation) => [`Subgroup${relation}Mask`, 4])),
};
const WORKGROUP = {
  ...EVERY_STAGE,
  NumWorkgroups: 3,
  WorkgroupId: 3,
  GlobalInvocationId: 3,
  LocalInvocationId: 3,
  LocalInvocationIndex: 1,
  NumSubgroups: 1,
  SubgroupId: 1,
};
const MESH_INPUTS = { ...WORKGROUP, DrawIndex: 1 };
/** The rate has no effect: that takes a combiner, and every pipeline keeps its own rate. */
const IGNORED_RATE = { PrimitiveShadingRateKHR: 1 };
const PER_VERTEX = { ...DISTANCES, Position: 4, PointSize: 1 };
const LAST_OUTPUTS = { ...PER_VERTEX, ...IGNORED_RATE, Layer: 1, ViewportIndex: 1 };
const MESH_OUTPUTS = { ...LAST_OUTPUTS, PrimitiveId: 1 };
const OF_PATCH = { ...EVERY_STAGE, ...PER_VERTEX, PatchVertices: 1, PrimitiveId: 1 };
const LEVELS = { TessLevelOuter: 4, TessLevelInner: 2 };

const OF_LAUNCH = { ...EVERY_STAGE, LaunchIdNV: 3, LaunchSizeNV: 3 };
const OF_RAY = {
  ...OF_LAUNCH,
  WorldRayOriginNV: 3,
  WorldRayDirectionNV: 3,
  RayTminNV: 1,
  RayTmaxNV: 1,
  IncomingRayFlagsNV: 1,
  CullMaskKHR: 1,
};
const OF_PRIMITIVE = {
  ...OF_RAY,
  ObjectRayOriginNV: 3,
  ObjectRayDirectionNV: 3,
  ObjectToWorldNV: 12,
  WorldToObjectNV: 12,
  InstanceId: 1,
  InstanceCustomIndexNV: 1,
  RayGeometryIndexKHR: 1,
  PrimitiveId: 1,
};
const OF_HIT = { ...OF_PRIMITIVE, HitTNV: 1, HitKindNV: 1, HitTriangleVertexPositionsKHR: 9 };

/** The most words that each built-in can have, by execution model and direction. */
const BUILT_INS: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  "RayGenerationNV input": OF_LAUNCH,
  "CallableNV input": OF_LAUNCH,
  "MissNV input": OF_RAY,
  "IntersectionNV input": OF_PRIMITIVE,
  "AnyHitNV input": OF_HIT,
  "ClosestHitNV input": OF_HIT,
  "Vertex input": { ...EVERY_STAGE, VertexIndex: 1, InstanceIndex: 1, BaseVertex: 1, BaseInstance: 1, DrawIndex: 1 },
  "Vertex output": LAST_OUTPUTS,
  "TessellationControl input": { ...OF_PATCH, InvocationId: 1 },
  "TessellationControl output": { ...PER_VERTEX, ...LEVELS },
  "TessellationEvaluation input": { ...OF_PATCH, ...LEVELS, TessCoord: 3 },
  "TessellationEvaluation output": LAST_OUTPUTS,
  "Geometry input": { ...EVERY_STAGE, ...PER_VERTEX, PrimitiveId: 1, InvocationId: 1 },
  "Geometry output": { ...LAST_OUTPUTS, PrimitiveId: 1 },
  "Fragment input": {
    ...EVERY_STAGE,
    ...DISTANCES,
    FragCoord: 4,
    FrontFacing: 1,
    PointCoord: 2,
    HelperInvocation: 1,
    PrimitiveId: 1,
    Layer: 1,
    ViewportIndex: 1,
    SampleId: 1,
    SamplePosition: 2,
    SampleMask: 1,
    FragSizeEXT: 2,
    ShadingRateKHR: 1,
    FragInvocationCountEXT: 1,
  },
  "Fragment output": { FragDepth: 1, SampleMask: 1 },
  "GLCompute input": WORKGROUP,
  "TaskNV input": MESH_INPUTS,
  "TaskNV output": { TaskCountNV: 1 },
  "TaskEXT input": MESH_INPUTS,
  "MeshNV input": MESH_INPUTS,
  "MeshNV output": { ...MESH_OUTPUTS, PrimitiveCountNV: 1, PrimitiveIndicesNV: 1 },
  "MeshEXT input": MESH_INPUTS,
  "MeshEXT output": {
    ...MESH_OUTPUTS,
    CullPrimitiveEXT: 1,
    PrimitivePointIndicesEXT: 1,
    PrimitiveLineIndicesEXT: 2,
    PrimitiveTriangleIndicesEXT: 3,
  },
};

const lists = (list: string, name: string) => list.split(/\s/).includes(name);

/** Refuses a capability that Rastrum lacks, by name. */
export function requireCapability(name: string): void {
  if (!lists(CAPABILITIES, name) && !/Array(Dynamic|NonUniform)Indexing$/.test(name)) {
    unsupported(`the SPIR-V capability ${name}`);
  }
}

/** Refuses an extension that Rastrum lacks, by name. */
export function requireExtension(name: string): void {
  if (!name.startsWith("SPV_") || !lists(EXTENSIONS, name.slice(4))) unsupported(`the SPIR-V extension ${name}`);
}

/** Refuses a built-in that Rastrum lacks in a role such as "Vertex input", by name. */
export function requireBuiltIn(role: string, name: string, words: number): void {
  const most = BUILT_INS[role]?.[name] ?? unsupported(`the built-in ${name}, as a ${role},`);
  checkLimit(`the length of the built-in ${name}`, words, most);
}
