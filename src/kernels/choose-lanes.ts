// How many invocations of a shader run side by side.
import { type Kernel, QUAD, type Traits } from "../jit/build/mod.ts";
import { estimateBytes } from "../jit/passes/estimate-bytes.ts";
import type { Shader } from "../shader/shader.ts";

const [OP_FUNCTION, OP_LOOP_MERGE] = [54, 246];
const OP_SOURCE = 3;
/** `OpString`, `OpLine` and `OpNoLine`. */
const POSITION_OPS = [7, 8, 317];
const IMAGE_OPS = { first: 87, last: 99 };
const HEADER_WORDS = 5;
/** Beyond this, wide code would outgrow the instruction cache and take too long to compile. */
const LARGE_SHADER_WORDS = 6000;
/** Bun never optimises a function of more than 100,000 bytes, which then takes three times as long. */
const LARGEST_ESTIMATE = 86_000;
const LIGHT_INSTRUCTIONS = 80;

/** Source positions do not count, so that a shader has the same lanes while it is debugged. */
function survey({ words }: Shader) {
  const found = { loops: false, usesImages: false, instructions: 0, words: HEADER_WORDS };
  for (let at = HEADER_WORDS; at < words.length; at += words[at] >>> 16) {
    const opcode = words[at] & 0xffff;
    if (POSITION_OPS.includes(opcode)) continue;
    found.words += opcode === OP_SOURCE ? 3 : words[at] >>> 16;
    found.usesImages ||= opcode >= IMAGE_OPS.first && opcode <= IMAGE_OPS.last;
    found.loops ||= opcode === OP_LOOP_MERGE;
    if (found.instructions > 0 || opcode === OP_FUNCTION) found.instructions++;
  }
  return found;
}

/**
 * For registers of one quad. More lanes hide latency, which is what a loop of arithmetic waits on. But they spill
 * registers, which image operations have none to spare of.
 */
export function chooseLanes(shader: Shader): number {
  const { loops, usesImages, words } = survey(shader);
  if (words > LARGE_SHADER_WORDS) return 4;
  return loops && !usesImages ? 16 : 8;
}

/** Defines a shader's kernel with so many lanes, or with fewer if it would be too large. No target has a say in that. */
export function fitLanes(shader: Shader, lanes: number, define: (lanes: number, shader: Shader) => Kernel): Kernel {
  // Nor has an instrument.
  if (shader.instruments) return define(fitLanes({ ...shader, instruments: undefined }, lanes, define).lanes, shader);
  const kernel = define(lanes, shader);
  const fitting = (lanes * LARGEST_ESTIMATE) / estimateBytes(kernel);
  return fitting >= lanes || lanes === QUAD ? kernel : define(fitting >= 2 * QUAD ? 2 * QUAD : QUAD, shader);
}

/**
 * For wider registers, and only for a shader whose results cannot show the order of its invocations. Two registers for
 * each value are up to 1.5 times as fast as one, and four spill too much.
 */
export function wideLanes({ words }: Shader, { registerLanes }: Traits): number | undefined {
  if (registerLanes === QUAD) return undefined;
  return words.length > LARGE_SHADER_WORDS ? registerLanes : 2 * registerLanes;
}

/** Whether it does so little that finding its quads and its inputs is much of the work. */
export function isLight(shader: Shader): boolean {
  const { loops, usesImages, instructions } = survey(shader);
  return !loops && !usesImages && instructions <= LIGHT_INSTRUCTIONS;
}
