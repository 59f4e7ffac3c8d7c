import type { Kernel } from "../ir/nodes.ts";
import { optimize } from "../passes/pipeline.ts";
import { parameter } from "./lanes.ts";
import { append, currentTrace, trace } from "./trace.ts";
import { Int, int } from "./values.ts";

type KernelWriter = (a: Int, b: Int, c: Int, d: Int) => unknown;

/** The kernel as `write` records it, before any pass. */
export function traceKernel(lanes: number, write: KernelWriter): Kernel {
  const { root, callees, tables } = trace(lanes, () => {
    const result = write(parameter(0), parameter(1), parameter(2), parameter(3));
    const { root: label, region } = currentTrace();
    append({ kind: "exit", label, region, values: [(result instanceof Int ? result : int(0)).node] });
  });
  return { lanes, root, callees, tables };
}

/**
 * Runs `write` to record a kernel, and optimises it. Its lanes are a power of two, from 4 to 64. Plain TypeScript in
 * `write` runs now, so state that is known costs nothing later. The arguments and the result are uniform.
 */
export const defineKernel = (lanes: number, write: KernelWriter): Kernel => optimize(traceKernel(lanes, write));

/** How many instructions have been recorded so far, for a limit on size. */
export const tracedSize = (): number => currentTrace().size;
