import type { Kernel } from "../ir/nodes.ts";
import { prune } from "../passes/prune.ts";
import { inferRates } from "../passes/rates.ts";
import { simplify } from "../passes/simplify.ts";
import { parameter } from "./lanes.ts";
import { append, currentTrace, trace } from "./trace.ts";
import { Int, int } from "./values.ts";

/**
 * Runs `write` to record a kernel of 4, 8 or 16 lanes, and optimises it. Plain TypeScript in `write` runs now, so
 * state that is known costs nothing later. The arguments and the result are uniform.
 */
export function defineKernel(lanes: number, write: (a: Int, b: Int, c: Int, d: Int) => unknown): Kernel {
  const { root, callees } = trace(lanes, () => {
    const result = write(parameter(0), parameter(1), parameter(2), parameter(3));
    const { root: label, region } = currentTrace();
    append({ kind: "exit", label, region, values: [(result instanceof Int ? result : int(0)).node] });
  });
  const kernel = { lanes, root: prune(simplify(root)), callees };
  inferRates(kernel);
  return kernel;
}

/** How many instructions have been recorded so far, for a limit on size. */
export const tracedSize = (): number => currentTrace().size;
