// What a glance at a shader's instructions says about the shape that its kernel should have.
import type { Shader } from "../shader/shader.ts";

const [OP_FUNCTION, OP_LOOP_MERGE] = [54, 246];
const IMAGE_OPS = { first: 87, last: 99 };
const HEADER_WORDS = 5;
/** Beyond this, wide code would outgrow the instruction cache and take too long to compile. */
const LARGE_SHADER_WORDS = 6000;
const LIGHT_INSTRUCTIONS = 80;

function survey({ words }: Shader) {
  const found = { loops: false, usesImages: false, instructions: 0 };
  for (let at = HEADER_WORDS; at < words.length; at += words[at] >>> 16) {
    const opcode = words[at] & 0xffff;
    found.usesImages ||= opcode >= IMAGE_OPS.first && opcode <= IMAGE_OPS.last;
    found.loops ||= opcode === OP_LOOP_MERGE;
    if (found.instructions > 0 || opcode === OP_FUNCTION) found.instructions++;
  }
  return found;
}

/**
 * How many invocations to run side by side. More lanes hide latency, which is what a loop of arithmetic waits on. But
 * they spill registers, which image operations have none to spare of.
 */
export function chooseLanes(shader: Shader): number {
  if (shader.words.length > LARGE_SHADER_WORDS) return 4;
  const { loops, usesImages } = survey(shader);
  return loops && !usesImages ? 16 : 8;
}

/** Whether it does so little that finding its quads and its inputs is much of the work. */
export function isLight(shader: Shader): boolean {
  const { loops, usesImages, instructions } = survey(shader);
  return !loops && !usesImages && instructions <= LIGHT_INSTRUCTIONS;
}
