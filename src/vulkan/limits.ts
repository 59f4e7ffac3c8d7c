/** What the device offers, under the names of `VkPhysicalDeviceLimits` and its extensions. */
export const LIMITS = {
  maxVertexInputBindings: 32,
  maxVertexInputAttributes: 32,
  maxVertexInputBindingStride: 2048,
  maxVertexInputAttributeOffset: 2047,
  maxImageDimension: 16384,
  maxImageArrayLayers: 2048,
  maxColorAttachments: 8,
  maxFragmentDualSrcAttachments: 1,
  maxBoundDescriptorSets: 32,
  maxPushConstantsSize: 256,
  /** For uniform, storage and texel buffers alike, and for a resource in its memory. */
  minOffsetAlignment: 4,
  maxSamplerLodBias: 16,
  maxSamplerAnisotropy: 16,
  /** The least and the greatest. */
  texelOffsets: [-8, 7],
  texelGatherOffsets: [-32, 31],
  interpolationOffsets: [-0.5, 0.5],
  maxCombinedClipAndCullDistances: 8,
  maxViewports: 16,
  maxFramebufferLayers: 2048,
  maxMultiviewViewCount: 32,
  maxViewportDimension: 16384,
  /** Viewports lie between minus this and one less than it. */
  viewportBound: 32768,
  maxComputeWorkGroupCount: 65535,
  maxComputeWorkGroupInvocations: 1024,
  maxComputeSharedMemorySize: 65536,
  subgroupSize: 4,
  maxTessellationPatchSize: 32,
  maxTessellationGenerationLevel: 64,
  maxGeometryShaderInvocations: 32,
  maxGeometryOutputVertices: 1024,
  /** Along an axis, and in all: for task and mesh workgroups alike. */
  maxMeshWorkGroupCount: 65535,
  maxMeshWorkGroupTotalCount: 1 << 22,
  maxMeshOutputVertices: 256,
  maxMeshOutputPrimitives: 512,
  maxTaskPayloadSize: 16384,
  /** In pixels, both ways. */
  shadingRateTexelSize: 16,
  shadingRatePaletteSize: 16,
  shadingRateMaxCoarseSamples: 16,
  maxIndirectCommandsLayoutTokenCount: 64,
  maxTransformFeedbackStreams: 4,
  maxTransformFeedbackBuffers: 4,
  maxTransformFeedbackBufferDataStride: 2048,
} as const;

/** The most that one `vkCmdUpdateBuffer` writes. */
export const MOST_UPDATE_BYTES = 65536;

/** Those that an image may have. */
export const SAMPLE_COUNTS: readonly number[] = [1, 2, 4, 8];
