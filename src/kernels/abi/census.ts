import { defineRecord } from "../../jit/build/record.ts";
import { LIMITS } from "../../vulkan/limits.ts";

// What a counting run finds out about each chunk. A count is two words, low first. A range is two keys: that of its
// greatest value, and the complement of that of its least. Keys order as unsigned words, so zeros are an empty range.

/** What can take a primitive before it has a sample. One counts under the first that applies. */
export const PRIMITIVE_LOSSES = [
  "rasterizer_discard",
  "not_finite",
  "behind_eye",
  "beside_view",
  "too_near",
  "too_far",
  "clip_distance",
  "no_layer",
  "no_area",
  "face_culling",
  "scissor",
  "too_small",
] as const;

/** What can take a sample that a primitive covers. */
export const SAMPLE_LOSSES = ["depth_bounds", "stencil_test", "depth_test", "fragment_shader"] as const;

export const PrimitiveCensusRecord = defineRecord({
  /** One word each. */
  lost: ["int", PRIMITIVE_LOSSES.length],
  /** Ranges over the finite corners: of x, y, z and w; and of x, y and z divided by a positive w. */
  clip: ["int", 8],
  normalized: ["int", 6],
});

export const SampleCensusRecord = defineRecord({
  covered: ["int", 2],
  lost: ["int", 2 * SAMPLE_LOSSES.length],
  /** Ranges over the samples that failed a test. The stored words are their own keys. */
  depth: ["int", 2],
  storedDepth: ["int", 2],
  storedStencil: ["int", 2],
});

export const ColorCensusRecord = defineRecord({
  written: ["int", 2],
  changed: ["int", 2],
  notANumber: ["int", 2],
  /** The range of each channel of the shader's output, without its NaNs. */
  source: ["int", 8],
});

/** Where the parts of a chunk's entry in the table lie. There is a colour's for each location. */
export const CENSUS = {
  samples: PrimitiveCensusRecord.bytes,
  colors: PrimitiveCensusRecord.bytes + SampleCensusRecord.bytes,
  bytes: PrimitiveCensusRecord.bytes + SampleCensusRecord.bytes + LIMITS.maxColorAttachments * ColorCensusRecord.bytes,
};
