import { load, store } from "../../../jit/build/mod.ts";
import type { Rehearsal } from "../../../kernels/rehearse.ts";
import { rayInterface } from "../ray-interface.ts";
import type { LaneWord } from "./environment.ts";
import { pipelineDialect } from "./pipeline-instructions.ts";

const STAGES = ["raygen", "intersection", "any_hit", "closest_hit", "miss", "callable"];

/** A pipeline in which no other shader ever runs. */
export const rehearsal: Rehearsal = (shader, memory) => {
  if (!STAGES.includes(shader.stage)) return undefined;
  const { payloadWords, attributeWords } = rayInterface(shader);
  const word: LaneWord = { get: () => load.word(memory.address), set: (value) => store.word(memory.address, value) };
  return pipelineDialect({
    payload: new Array(payloadWords).fill(word),
    attributes: new Array(attributeWords).fill(word),
    shaderRecord: () => memory,
    trace: (_ray, _records, payload) => payload,
    executeCallable: (_index, payload) => payload,
    report: () => ({ accepted: word.get().ne(0), ended: word.get().eq(0) }),
    decide() {},
  });
};
