import type { Iteration } from "./command-buffer.ts";

/** Such as `row = 1, i = 4`, outermost first. */
export function describeIteration({ variable, value, outer }: Iteration): string {
  return `${outer ? `${describeIteration(outer)}, ` : ""}${variable} = ${value}`;
}
