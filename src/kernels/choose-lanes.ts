import type { Shader } from "../shader/shader.ts";

const OP_LOOP_MERGE = 246;
const IMAGE_OPS = { first: 87, last: 99 };
const HEADER_WORDS = 5;
/** Beyond this, wide code would outgrow the instruction cache and take too long to compile. */
const LARGE_SHADER_WORDS = 6000;

/**
 * How many invocations to run side by side. More lanes hide latency, which is what a loop of arithmetic waits on. But
 * they spill registers, which image operations have none to spare of.
 */
export function chooseLanes({ words }: Shader): number {
  if (words.length > LARGE_SHADER_WORDS) return 4;
  let loops = false;
  for (let at = HEADER_WORDS; at < words.length; at += words[at] >>> 16) {
    const opcode = words[at] & 0xffff;
    if (opcode >= IMAGE_OPS.first && opcode <= IMAGE_OPS.last) return 8;
    loops ||= opcode === OP_LOOP_MERGE;
  }
  return loops ? 16 : 8;
}
