import { RastrumError } from "../../../src/base/errors.ts";
import { compileToSpirv } from "../../../src/glsl/compile.ts";
import { STAGES } from "../../../src/glsl/language/stages.ts";

/** The stage of a short name, such as "frag". */
export const stageOf = (short) => Object.keys(STAGES).find((stage) => STAGES[stage].short === short);

/** The SPIR-V of a text or the error that refuses it, and all that is said of it. Any other failure is thrown. */
export function outcomeOf(text, short = "comp", options = {}) {
  try {
    const { words, warnings } = compileToSpirv({ path: "main", text }, stageOf(short), { positions: true, ...options });
    return { words, diagnostics: warnings };
  } catch (error) {
    if (!(error instanceof RastrumError)) throw error;
    return { error, diagnostics: error.diagnostics };
  }
}
