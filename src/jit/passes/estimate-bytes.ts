import { QUAD } from "../ir/constants.ts";
import { type Kernel, type Value, variesByQuad, variesInQuad, walk } from "../ir/nodes.ts";

// For one quad, with the spills and the loads of constants that go with it.
const PLAIN_BYTES = 13;
const GATHER_BYTES = 48;
const SCATTER_BYTES = 100;

function bytesOf({ op, args }: Value): number {
  if (op === "atomic") return 2 * SCATTER_BYTES;
  if (!/^(load|store)\d/.test(op) || !args.some(variesInQuad)) return PLAIN_BYTES;
  return op.startsWith("load") ? GATHER_BYTES : SCATTER_BYTES;
}

/**
 * How large a kernel's own function is with a quad in each register, to within a fifth or so. The lanes of shaders that
 * write memory follow from it, and with them the order of their writes: so it is fixed, whatever a target does.
 */
export function estimateBytes(kernel: Kernel): number {
  const quads = kernel.lanes / QUAD;
  let bytes = 0;
  walk(kernel.root.body, (item) => {
    if (item.kind === "value") bytes += bytesOf(item) * (variesByQuad(item) || item.mobility === "effect" ? quads : 1);
    else if (item.kind === "exit") bytes += PLAIN_BYTES * quads * item.values.length;
    else bytes += 2 * PLAIN_BYTES * quads;
  });
  return bytes;
}
