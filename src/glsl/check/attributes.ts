import { attempt } from "../language/report.ts";
import type { Control } from "../language/tree.ts";
import type { AttributeSyntax } from "../parse/syntax.ts";
import type { Context } from "./context.ts";
import { checkFixedInteger } from "./expressions.ts";

/** The bit of each hint in SPIR-V's masks. Those of loops from 8 on take a number. */
const HINTS = {
  selection: new Map(Object.entries({ flatten: 1, branch: 2, dont_flatten: 2 })),
  loop: new Map(
    Object.entries({
      unroll: 1,
      loop: 2,
      dont_unroll: 2,
      dependency_infinite: 4,
      dependency_length: 8,
      min_iterations: 16,
      max_iterations: 32,
      iteration_multiple: 64,
      peel_count: 128,
      partial_count: 256,
    }),
  ),
};
const FIRST_WITH_NUMBER = 8;

/** The hints of `[[unroll]]` and its kin. */
export function checkAttributes(
  context: Context,
  attributes: readonly AttributeSyntax[],
  on: keyof typeof HINTS,
): Control {
  const { language, report } = context;
  const numbers = new Map<number, number>();
  let mask = 0;
  for (const { at, operands } of attributes) {
    language.require("EXT_control_flow_attributes", at, "an attribute");
    const bit = HINTS[on].get(at.text);
    const wanted = Number(bit !== undefined && bit >= FIRST_WITH_NUMBER);
    if (!bit) report.warn(at, `the attribute "${at.text}" means nothing on this statement`);
    else if (operands.length !== wanted)
      report.warn(at, `"${at.text}" takes ${wanted ? "one number" : "no arguments"}`);
    else {
      // Of two hints that contradict each other, the later holds.
      mask = (bit < 4 ? mask & ~3 : mask) | bit;
      const [, number] = (wanted && attempt(() => checkFixedInteger(context, operands[0], `"${at.text}"`))) || [];
      if (number === undefined) continue;
      const least = /length|multiple/.test(at.text) ? 1 : 0;
      if (number < least) report.error(at, `"${at.text}" must be at least ${least}`);
      numbers.set(bit, Number(number));
    }
  }
  return [mask, ...[...numbers].sort(([a], [b]) => a - b).map(([, number]) => number)];
}
