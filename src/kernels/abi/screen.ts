// The screen's units, and its division into tiles and quads.

export const SUBPIXEL_BITS = 8;
export const SUBPIXELS = 1 << SUBPIXEL_BITS;

/**
 * Vertices inside this band, in pixels, need no clipping at the sides. It is as wide as it can be while an edge
 * function, stepped across a tile, still fits in 32 bits.
 */
export const GUARD_BAND = { min: -4096, max: 20480 };

export const TILE_BITS = 6;
export const TILE_SIZE = 1 << TILE_BITS;
export const QUADS_PER_ROW = TILE_SIZE / 2;
export const QUADS_PER_TILE = QUADS_PER_ROW * QUADS_PER_ROW;

/** The size of one SIMD vector, and so of a quad in a plane of a tile. */
export const VECTOR_BYTES = 16;
