// What a fragment costs, as a count of operations that is the same on every run, machine and target.

import { int, variable } from "../../jit/build/mod.ts";
import type { Instrument } from "../../shader/debug/instrument.ts";
import type { ShaderEnvironment, ShaderResult } from "../../shader/environment.ts";
import type { Instruction } from "../../shader/spirv/instructions.ts";
import type { SpirvModule } from "../../shader/spirv/module.ts";
import { leafCount } from "../../shader/spirv/types.ts";
import { grammarTable } from "../../vulkan/spirv/grammar.ts";
import { runShader } from "../run-shader.ts";
import type { FragmentState } from "./fragment-state.ts";

const WEIGHTS = { lookUp: 16, transcendental: 8 };
const ONLY_MOVES = /^(Load|Store|Copy|Composite|VectorShuffle|FunctionCall|Bitcast|SampledImage|Image$)|AccessChain$/;
const LOOKS_UP = /^Image(Sparse)?(Sample|Fetch|Gather|Dref|Read|Write)|^Atomic|^RayQueryProceed/;
const TRANSCENDENTAL = /^(A?([sS]in|[cC]os|[tT]an)h?|Atan2|Pow|Exp2?|Log2?)$/;

function operationsOf(module: SpirvModule, { name: own, type, operands }: Instruction): number {
  const isExtended = own === "ExtInst";
  const name = isExtended ? grammarTable("GLSL.std.450").byValue.get(operands[1])?.name : own;
  if (!name || !type || ONLY_MOVES.test(name)) return name === "ImageWrite" ? WEIGHTS.lookUp : 0;
  if (LOOKS_UP.test(name)) return WEIGHTS.lookUp;
  const results = leafCount(module.type(type));
  if (TRANSCENDENTAL.test(name)) return WEIGHTS.transcendental * results;
  // Each result of these is a sum over the columns of the first operand.
  if (!/^(Dot|Length|Distance|(Matrix|Vector)TimesMatrix|MatrixTimesVector)$/.test(name)) return results;
  const first = module.typeOf(operands[isExtended ? 2 : 0]);
  return results * ("length" in first ? first.length : 1);
}

/** Writes a fragment shader's code. Where the pass keeps a plane of costs, the result has each lane's. */
export function runFragmentShader(state: FragmentState, environment: ShaderEnvironment): ShaderResult {
  if (!state.framebuffer.cost) return runShader(state, environment);
  // One for running at all, so that a shader which only copies shows too.
  const cost = variable(int(1));
  const meter: Instrument = {
    key: "cost",
    isOrdered: false,
    observe: ({ parsed }) => ({
      instruction(_, instruction, write) {
        const result = write();
        cost.update((sum) => sum.add(operationsOf(parsed.module, instruction)));
        return result;
      },
    }),
  };
  const shader = { ...state.shader, instruments: [...(state.shader.instruments ?? []), meter] };
  return { ...runShader({ shader, signature: state.signature }, environment), cost: cost.get() };
}
