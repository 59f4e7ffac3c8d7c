/** Lanes come in quads: one SIMD vector, which in a fragment shader is 2×2 pixels. */
export const QUAD = 4;

/** Memory below this address is always zero: a load that is out of bounds is pointed there. */
export const ZERO_PAGE_BYTES = 65536;

/** What a kernel returns when the time limit has passed. Its callers then return the same, at once. */
export const STOPPED = -0x80000000;
