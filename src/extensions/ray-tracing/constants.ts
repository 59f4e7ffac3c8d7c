/** SPIR-V's `RayFlags`. */
export const RAY_FLAGS = {
  opaque: 0x1,
  noOpaque: 0x2,
  terminateOnFirstHit: 0x4,
  skipClosestHitShader: 0x8,
  cullBackFacing: 0x10,
  cullFrontFacing: 0x20,
  cullOpaque: 0x40,
  cullNoOpaque: 0x80,
  skipTriangles: 0x100,
  skipBoxes: 0x200,
} as const;

/** `VkGeometryInstanceFlagBitsKHR` */
export const INSTANCE_FLAGS = {
  triangle_facing_cull_disable: 0x1,
  triangle_flip_facing: 0x2,
  force_opaque: 0x4,
  force_no_opaque: 0x8,
} as const;

/** The hit attributes of a triangle. */
export const BARYCENTRIC_WORDS = 2;

/** The `HitKindKHR` of a triangle. */
export const HIT_KINDS = { frontFacing: 0xfe, backFacing: 0xff } as const;

/** `VkAccelerationStructureInstanceKHR`, in bytes. Two of its words hold a number of 24 bits below one of 8. */
export const INSTANCE_LAYOUT = {
  transform: 0,
  indexAndMask: 48,
  offsetAndFlags: 52,
  reference: 56,
  bytes: 64,
} as const;

/** Of `VkTransformMatrixKHR`, which is three rows of four floats. */
export const TRANSFORM_BYTES = 48;
/** Of `VkAabbPositionsKHR`. */
export const BOX_BYTES = 24;

/** What the device offers for ray tracing. */
export const RAY_LIMITS = {
  /** Triangles, boxes or instances in one structure. */
  maxPrimitiveCount: 1 << 24,
  maxRayRecursionDepth: 31,
  maxCallableDepth: 16,
  maxRayDispatchInvocationCount: 1 << 30,
  maxRayHitAttributeSize: 32,
  maxRayPayloadSize: 4096,
  maxShaderRecordSize: 4096,
} as const;
