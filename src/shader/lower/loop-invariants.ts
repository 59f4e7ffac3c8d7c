import type { Kernel, Region, Value } from "../ir/nodes.ts";

/** A loop with fewer instructions has registers to spare. */
const SMALL_LOOP = 60;

/**
 * The values that a large loop uses and that are computed outside it. None if the kernel can be entered again before
 * it has returned, because the place where they are to be kept would then be overwritten.
 */
export function findLoopInvariants({ root, lanes }: Kernel): Set<Value> {
  const invariants = new Set<Value>();
  let reentrant = false;

  /** Gives the values that a region uses and does not define, and its size. */
  function visit(region: Region): { free: Set<Value>; size: number } {
    const free = new Set<Value>();
    let size = 0;
    for (const item of region.instructions) {
      if (item.kind === "value") {
        reentrant ||= item.op === "barrier" || item.op === "callIndirect";
        for (const arg of item.args) free.add(arg);
        size += lanes / 4;
      } else if (item.kind === "when" || item.kind === "label") {
        const inner = visit(item.body);
        const isLarge = item.kind === "label" && item.repeats && inner.size > SMALL_LOOP;
        for (const value of inner.free) {
          free.add(value);
          if (isLarge) invariants.add(value);
        }
        size += inner.size;
      }
    }
    for (const value of free) if (value.region === region) free.delete(value);
    return { free, size };
  }

  visit(root.body);
  return reentrant ? new Set() : invariants;
}
