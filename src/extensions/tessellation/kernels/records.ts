import { defineRecord } from "../../../jit/build/mod.ts";
import { LIST_SLACK } from "../../../kernels/abi/geometry-scratch.ts";
import { builtInWords, PRIMITIVE_ID } from "../../../kernels/abi/vertex-layout.ts";
import { LIMITS } from "../../../vulkan/limits.ts";

// What the device and the kernels of tessellation agree on.

const MOST_SEGMENTS = LIMITS.maxTessellationGenerationLevel;

export const MAX_PATCH_VERTICES = (MOST_SEGMENTS + 1) ** 2;
export const MAX_PATCH_PRIMITIVES = 2 * MOST_SEGMENTS ** 2;
export const MAX_CHUNK_PATCHES = 64;

/** A round ends with the patch that brings it to so many vertices, which then stay in the cache until the sink. */
export const ROUND_VERTICES = 1024;

export const OUTER_LEVELS = builtInWords("TessLevelOuter", 4);
export const INNER_LEVELS = builtInWords("TessLevelInner", 2);

/** The record of every patch has these, and then the control shader's own. */
export const PATCH_WORDS = [...OUTER_LEVELS, ...INNER_LEVELS, PRIMITIVE_ID];

/** The control stage's own: where in the scratch memory the frames of its invocations lie. */
export const ControlRecord = defineRecord({ frames: "int", frameBytes: "int" });

const ROUND_WORDS = ROUND_VERTICES + MAX_PATCH_VERTICES + LIST_SLACK;

/** What the tessellator has made in a round. Its primitives are in the next stage's lists of corners. */
export const RoundScratch = defineRecord({
  slots: "int",
  primitives: "int",
  /** By slot, in the tessellator's fixed point. */
  u: ["int", ROUND_WORDS],
  v: ["int", ROUND_WORDS],
  /** By patch: its first slot, and the one past its last. */
  starts: ["int", MAX_CHUNK_PATCHES],
  ends: ["int", MAX_CHUNK_PATCHES],
});
