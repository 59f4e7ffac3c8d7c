import type { Draw, DrawArguments } from "../../commands/command-buffer.ts";
import type { BufferAddress } from "../../commands/resources.ts";
import { QUAD } from "../../jit/ir/constants.ts";
import { MAX_CHUNK_PRIMITIVES } from "../../kernels/abi/graphics.ts";
import { primitiveCount, type TopologyRule } from "../../vulkan/topology.ts";
import type { LinkContext } from "../link-context.ts";
import type { LinkedDraw } from "./link-draw.ts";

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

/** Bounds what a chunk makes, since all the chunks after one that runs out of bins are run again. */
const MOST_MADE_IN_A_CHUNK = 1 << 17;
/** Enough for many threads to end at about the same time. */
const AMPLIFIED_CHUNKS = 128;

/** The most primitives for a chunk, out of so many, where shaders make more of each. */
function amplifiedChunk(
  { pixelWatch }: LinkContext,
  { pipeline: { amplification } }: LinkedDraw,
  total: number,
): number {
  if (amplification === undefined) return Infinity;
  // A pixel's history takes the primitive from the chunk.
  if (pixelWatch) return 1;
  return Math.min(
    Math.ceil(MOST_MADE_IN_A_CHUNK / amplification),
    QUAD * Math.ceil(total / (QUAD * AMPLIFIED_CHUNKS) || 1),
  );
}

/** A long instance is cut into even parts, and short instances share a chunk. */
export function cutDraw(linker: LinkContext, draw: LinkedDraw, drawArguments: DrawArguments): Cut {
  const { rule, stages } = draw.pipeline;
  const { maxVertices, maxPrimitives } = stages[0].input;
  const { count, instanceCount, first } = drawArguments;
  const bound = draw.operation.indices;
  const indexCount = bound?.range
    ? Math.min(Math.max(Math.floor(bound.range.size / bound.indexBytes) - first, 0), count)
    : 0;
  const indices = bound?.range && indexCount > 0 ? linker.addressOf(bound.range) + first * bound.indexBytes : 0;

  // Those that go through the vertex cache may miss it at every corner.
  const isCached = bound !== undefined || rule.hasEnds;
  const slotsPerPrimitive = isCached ? rule.corners.length : rule.step;
  const room = Math.min(maxPrimitives, amplifiedChunk(linker, draw, primitiveCount(rule, count) * instanceCount));
  const mostPrimitives = Math.min(
    room,
    bound ? indexedChunk(count * instanceCount) : UNSHARED_CHUNK,
    Math.floor((maxVertices - rule.first) / slotsPerPrimitive),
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

  const slots = Math.ceil((isCached ? primitives * slotsPerPrimitive : count) / QUAD) * QUAD;
  const fitting =
    primitives > primitivesPerChunk ? 1 : Math.min(Math.min(UNSHARED_CHUNK, room) / primitives, maxVertices / slots);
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

type Indices = Uint8Array | Uint16Array | Uint32Array;

/** A primitive's place among the indices. */
interface StripPlace {
  readonly stripStart: number;
  readonly stripPrimitive: number;
}

/**
 * Walks the strips of a draw with primitive restart, so that chunks can start anywhere in it. Gives the number of
 * primitives, and the place of every `chunkSize`th. Indices past the end of `indices` are zeros.
 */
function findStrips(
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

/** Gives the unsigned word that lies `offset` bytes after a place, now. */
export type WordReader = (place: BufferAddress, offset: number) => number;

/** How many sets of arguments a draw has: one, unless it is indirect. */
export function drawCount({ parameters }: Draw, read: WordReader): number {
  if (parameters.from !== "buffer") return 1;
  return Math.min(parameters.drawCount, parameters.count ? read(parameters.count, 0) : Infinity);
}

/** One set of them, from the command or from memory. */
export function drawArguments({ parameters, indices }: Draw, drawIndex: number, read: WordReader): DrawArguments {
  if (parameters.from === "command") return parameters;
  if (parameters.from === "byteCount") {
    const { counter, counterOffset, vertexStride, instanceCount, firstInstance } = parameters;
    const count = Math.floor(Math.max(read(counter, 0) - counterOffset, 0) / vertexStride);
    return { count, instanceCount, first: 0, vertexOffset: 0, firstInstance };
  }
  if (parameters.from === "grid") throw new Error("a draw of workgroups has no vertices to count");
  const word = (i: number) => read(parameters.commands, drawIndex * parameters.stride + 4 * i);
  return {
    count: word(0),
    instanceCount: word(1),
    first: word(2),
    vertexOffset: indices ? word(3) | 0 : 0,
    firstInstance: word(indices ? 4 : 3),
  };
}
