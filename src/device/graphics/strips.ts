import { primitiveCount, type TopologyRule } from "../../vulkan/topology.ts";

type Indices = Uint8Array | Uint16Array | Uint32Array;

/** A primitive's place among the indices. */
export interface StripPlace {
  readonly stripStart: number;
  readonly stripPrimitive: number;
}

/**
 * Walks the strips of a draw with primitive restart, so that chunks can start anywhere in it. Gives the number of
 * primitives, and the place of every `chunkSize`th. Indices past the end of `indices` are zeros.
 */
export function findStrips(
  rule: TopologyRule,
  indices: Indices,
  count: number,
  chunkSize: number,
): { primitives: number; starts: StripPlace[] } {
  const restart = 2 ** (8 * indices.BYTES_PER_ELEMENT) - 1;
  const starts: StripPlace[] = [];
  let primitives = 0;
  for (let stripStart = 0; stripStart < count; ) {
    const found = indices.indexOf(restart, stripStart);
    const end = found < 0 ? count : found;
    const after = primitives + primitiveCount(rule, end - stripStart);
    while (starts.length * chunkSize < after)
      starts.push({ stripStart, stripPrimitive: starts.length * chunkSize - primitives });
    primitives = after;
    stripStart = end + 1;
  }
  return { primitives, starts };
}
