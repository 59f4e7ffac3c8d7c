import type { Shader } from "../shader/shader.ts";

const OP_LOOP_MERGE = 246;
const HEADER_WORDS = 5;
/** Beyond this, wide code would outgrow the instruction cache and take too long to compile. */
const LARGE_SHADER_WORDS = 6000;

/**
 * How many invocations to run side by side. More lanes hide latency, which is what a loop waits on; but they spill
 * registers, and straight-line code gets the same overlap from out-of-order execution.
 */
export function chooseLanes({ words }: Shader): number {
  if (words.length > LARGE_SHADER_WORDS) return 4;
  for (let at = HEADER_WORDS; at < words.length; at += words[at] >>> 16) {
    if ((words[at] & 0xffff) === OP_LOOP_MERGE) return 16;
  }
  return 8;
}
