import type { DrawArguments } from "../../commands/command-buffer.ts";
import { QUAD } from "../../jit/ir/constants.ts";
import { MAX_CHUNK_PRIMITIVES } from "../../kernels/abi/graphics.ts";
import { primitiveCount } from "../../vulkan/topology.ts";
import type { Linker } from "../linker.ts";
import type { LinkedDraw } from "./link-draw.ts";
import { findStrips, type StripPlace } from "./strips.ts";

const INDEX_ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array };

/** In primitives, where chunks share no vertices and so small ones lose nothing. */
const UNSHARED_CHUNK = 2048;

/** A vertex is shaded once in each chunk that uses it, so large is good, as long as threads have many to share. */
const indexedChunk = (indices: number) =>
  Math.min(Math.max(Math.floor(indices / 128), UNSHARED_CHUNK), MAX_CHUNK_PRIMITIVES);

/** How one set of a draw's arguments divides into chunks. */
export interface Cut {
  readonly drawArguments: DrawArguments;
  /** The address of the first index, and how many of the draw's lie in the bound range. */
  readonly indices: number;
  readonly indexCount: number;
  readonly overruns: boolean;
  /** In one instance. */
  readonly primitives: number;
  readonly primitivesPerChunk: number;
  readonly instancesPerChunk: number;
  /** With primitive restart, where each chunk of an instance starts. */
  readonly starts?: readonly StripPlace[];
}

/** Whether cutting a draw has to look at its indices. */
export const restarts = ({ operation }: LinkedDraw): boolean =>
  operation.indices !== undefined && operation.state.primitiveRestartEnable;

/** A long instance is cut into even parts, and short instances share a chunk. */
export function cutDraw(linker: Linker, draw: LinkedDraw, drawArguments: DrawArguments): Cut {
  const { rule, pipeline } = draw;
  const { count, instanceCount, first } = drawArguments;
  const bound = draw.operation.indices;
  const indexCount = bound?.range
    ? Math.min(Math.max(Math.floor(bound.range.size / bound.indexBytes) - first, 0), count)
    : 0;
  const indices = bound?.range && indexCount > 0 ? linker.addressOf(bound.range) + first * bound.indexBytes : 0;

  const slotsPerPrimitive = bound ? rule.corners.length : rule.step;
  const mostPrimitives = Math.min(
    bound ? indexedChunk(count * instanceCount) : UNSHARED_CHUNK,
    Math.floor((pipeline.maxChunkVertices - rule.first) / slotsPerPrimitive),
  );
  const unbroken = primitiveCount(rule, count);
  // Even parts, so that the last is not a crumb.
  const primitivesPerChunk = Math.ceil(unbroken / Math.max(Math.ceil(unbroken / mostPrimitives), 1));
  const { primitives, starts } =
    bound && restarts(draw) && unbroken > 0
      ? findStrips(
          rule,
          new INDEX_ARRAYS[bound.indexBytes](linker.heap.bytes.buffer, indices, indexCount),
          count,
          primitivesPerChunk,
        )
      : { primitives: unbroken, starts: undefined };

  const slots = Math.ceil(Math.min(count, primitives * slotsPerPrimitive + rule.first) / QUAD) * QUAD;
  const fitting =
    primitives > primitivesPerChunk ? 1 : Math.min(UNSHARED_CHUNK / primitives, pipeline.maxChunkVertices / slots);
  const overruns = bound !== undefined && indexCount < count;
  return {
    drawArguments,
    indices,
    indexCount,
    overruns,
    primitives,
    primitivesPerChunk,
    instancesPerChunk: Math.max(Math.floor(fitting), 1),
    starts,
  };
}
