import type { Span } from "../../base/diagnostic.ts";
import { UnsupportedError } from "../../base/errors.ts";
import { closest } from "../../base/suggest.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Word } from "./scanner.ts";

/** Members of Vulkan's feature and property structs, and Amber's names for subgroup operations and stages. */
const FEATURES = `
robustBufferAccess robustBufferAccess2 robustImageAccess robustImageAccess2 nullDescriptor fullDrawIndexUint32
imageCubeArray independentBlend sampleRateShading dualSrcBlend logicOp multiDrawIndirect drawIndirectFirstInstance
depthClamp depthBiasClamp depthClampZeroOne fillModeNonSolid depthBounds wideLines largePoints alphaToOne
samplerAnisotropy samplerMirrorClampToEdge occlusionQueryPrecise pipelineStatisticsQuery indexTypeUint8
primitiveTopologyListRestart vertexAttributeInstanceRateDivisor vertexAttributeInstanceRateZeroDivisor transformFeedback
vertexPipelineStoresAndAtomics fragmentStoresAndAtomics shaderImageGatherExtended shaderStorageImageExtendedFormats
shaderStorageImageMultisample shaderStorageImageReadWithoutFormat shaderStorageImageWriteWithoutFormat
shaderClipDistance shaderCullDistance shaderResourceMinLod shaderDrawParameters runtimeDescriptorArray
shaderFloat16 shaderFloat64 shaderInt8 shaderInt16 shaderInt64 shaderIntegerDotProduct
storageBuffer8BitAccess uniformAndStorageBuffer8BitAccess storagePushConstant8
storageBuffer16BitAccess uniformAndStorageBuffer16BitAccess storagePushConstant16 storageInputOutput16
variablePointers variablePointersStorageBuffer vulkanMemoryModel vulkanMemoryModelDeviceScope
scalarBlockLayout uniformBufferStandardLayout shaderZeroInitializeWorkgroupMemory maintenance4
workgroupMemoryExplicitLayout workgroupMemoryExplicitLayoutScalarBlockLayout
workgroupMemoryExplicitLayout8BitAccess workgroupMemoryExplicitLayout16BitAccess
shaderDemoteToHelperInvocation shaderTerminateInvocation shaderExpectAssume
subgroupSizeControl computeFullSubgroups shaderSubgroupExtendedTypes shaderSubgroupUniformControlFlow shaderSubgroupRotate
bufferDeviceAddress shaderResourceResidency accelerationStructure rayTracingPipeline rayTracingPipelineTraceRaysIndirect
rayTraversalPrimitiveCulling rayQuery shaderMaximalReconvergence shaderQuadControl shaderReplicatedComposites
shaderFloatControls2 rayTracingPositionFetch shaderSubgroupClock shaderDeviceClock fragmentShaderPixelInterlock
fragmentShaderSampleInterlock computeDerivativeGroupQuads computeDerivativeGroupLinear
textureCompressionBC textureCompressionETC2 textureCompressionASTC_LDR
geometryShader geometryStreams tessellationShader shaderTessellationAndGeometryPointSize primitiveTopologyPatchListRestart
multiViewport multiview multiviewGeometryShader multiviewTessellationShader shaderOutputLayer shaderOutputViewportIndex
basic vote arithmetic ballot shuffle shuffleRelative clustered quad vertex tessellationControl tessellationEvaluation geometry
fragment compute`;

const FEATURE_FAMILIES = [
  /^shader\w+Array(Dynamic|NonUniform)Indexing$/,
  /^shader(SignedZeroInfNanPreserve|DenormPreserve|RoundingModeRTE)Float(16|32|64)$/,
  /^shader(Buffer|Shared|Image)Int64Atomics$/,
  /^shader((Buffer|Shared)Float(16|32|64)|ImageFloat32)Atomic(s|Add|MinMax)$/,
];

/** Without `VK_` and the vendor. */
const EXTENSIONS = `
get_physical_device_properties2 maintenance1 maintenance2 maintenance3 maintenance4 spirv_1_4 debug_utils
storage_buffer_storage_class 8bit_storage 16bit_storage shader_float16_int8 shader_float_controls variable_pointers
vulkan_memory_model relaxed_block_layout scalar_block_layout uniform_buffer_standard_layout descriptor_indexing
workgroup_memory_explicit_layout zero_initialize_workgroup_memory shader_draw_parameters shader_non_semantic_info
shader_terminate_invocation shader_demote_to_helper_invocation shader_integer_dot_product shader_expect_assume
shader_subgroup_ballot shader_subgroup_vote shader_subgroup_rotate shader_subgroup_extended_types
shader_subgroup_uniform_control_flow subgroup_size_control decorate_string hlsl_functionality1 user_type
index_type_uint8 primitive_topology_list_restart vertex_attribute_divisor transform_feedback depth_clamp_zero_one
sampler_mirror_clamp_to_edge 4444_formats robustness2 image_robustness shader_maximal_reconvergence
multiview shader_viewport_index_layer buffer_device_address shader_atomic_int64 shader_image_atomic_int64 shader_atomic_float shader_atomic_float2
shader_quad_control shader_replicated_composites shader_float_controls2 shader_relaxed_extended_instruction shader_clock
fragment_shader_interlock compute_shader_derivatives ray_tracing_position_fetch
acceleration_structure ray_tracing_pipeline ray_query pipeline_library deferred_host_operations`;

const namesIn = (list: string) => list.trim().split(/\s+/);

/** Takes the name of a feature, perhaps after that of its struct, or of an extension. Refuses what Rastrum lacks. */
export function requireSupport({ text, at }: Word): void {
  const extension = /^VK_[A-Z]+_(.+)/.exec(text)?.[1];
  const name = extension ?? text.slice(text.lastIndexOf(".") + 1);
  const known = namesIn(extension ? EXTENSIONS : FEATURES);
  if (known.includes(name) || FEATURE_FAMILIES.some((family) => family.test(name))) return;
  const near = closest(name, known);
  const help =
    near && Math.abs(near.length - name.length) < 2 ? `did you mean "${text.replace(name, near)}"?` : undefined;
  throw new UnsupportedError(`the ${extension ? "extension" : "feature"} ${text} is not supported`, { at, help });
}

/** Refuses any size but the device's. */
export function requireSubgroupSize(size: number, at: Span): void {
  if (size === LIMITS.subgroupSize) return;
  throw new UnsupportedError(`a subgroup size of ${size} is not supported: it is always ${LIMITS.subgroupSize}`, {
    at,
  });
}
