import type { Field } from "../../jit/build/mod.ts";
import {
  type Bool,
  boundedLoop,
  defineKernel,
  forRange,
  type Int,
  int,
  type Kernel,
  laneInQuad,
  loadConstant,
  perLane,
  QUAD,
  variable,
} from "../../jit/build/mod.ts";
import type { TopologyRule } from "../../vulkan/topology.ts";
import { GeometryScratch, VERTEX_CACHE_SIZE } from "../abi/geometry-scratch.ts";
import type { CornerLists } from "../abi/stage-input.ts";
import { type ChunkContext, chunkContext, cornerLists } from "./chunk-context.ts";

export interface AssemblyState {
  readonly rule: TopologyRule;
  readonly corners: CornerLists;
  /** 0 for a draw without indices. */
  readonly indexBytes: 0 | 1 | 2 | 4;
  readonly restart: boolean;
  /** Whether the draw goes past the end of its index buffer, where indices read as zero. */
  readonly overruns: boolean;
}

/**
 * `(scratch, chunk)`: lists the vertices that one instance of a chunk needs, each in a slot, and the slots of each
 * primitive's corners. Returns the number of slots.
 */
export function assembleKernel(state: AssemblyState): Kernel {
  return defineKernel(QUAD, (scratch, chunk) => {
    const context = chunkContext(scratch, chunk);
    const corners = cornerLists(scratch, state.corners);
    const isInOrder = !state.indexBytes && !state.rule.hasEnds;
    return isInOrder ? assembleInOrder(context, corners, state.rule) : assembleIndexed(context, corners, state);
  });
}

/** The corners of a primitive, counted from the start of its strip. */
function cornersOf({ corners, step, alternates, fans }: TopologyRule, primitive: Int): Int[] {
  const elements = corners.map((corner) => primitive.mul(step).add(corner));
  const [a, b, c] = elements;
  if (fans) return [a, b, int(0)];
  if (!alternates) return elements;
  const swap = primitive.and(1).mul(corners[2] - corners[1]);
  return [a, b.add(swap), c.sub(swap)];
}

/** The same for a rule with `hasEnds`. An odd triangle goes round the other way. */
function cornersWithNeighbours(rule: TopologyRule, primitive: Int, isLast: Bool): Int[] {
  const [a, before, b, after, c, beside] = cornersOf(rule, primitive);
  const others = [primitive.eq(0).select(int(1), before), b, isLast.select(after.sub(1), after), c, beside];
  const isOdd = primitive.and(1).ne(0);
  return [a, ...others.map((element, i) => isOdd.select(others[others.length - 1 - i], element))];
}

function assembleInOrder({ chunk, lists }: ChunkContext, corners: readonly Field<Int>[], rule: TopologyRule): Int {
  const [first, count] = [chunk.stripPrimitive.get(), chunk.primitiveCount.get()];
  // The chunk's vertices are consecutive, but for a fan's centre, which takes slot 0 from a vertex that is not needed.
  const lowest = first.mul(rule.step);
  forRange(0, count, QUAD, (primitive) => {
    cornersOf(rule, first.add(primitive).add(laneInQuad())).forEach((element, i) => {
      corners[i].setQuad(element.constant === 0 ? element : element.sub(lowest), primitive);
    });
  });
  const slotCount = count.sub(1).mul(rule.step).add(rule.first);
  const indices = chunk.baseVertex.get().add(lowest).add(laneInQuad());
  forRange(0, slotCount, QUAD, (slot) => lists.vertexIndices.setQuad(indices.add(slot), slot));
  if (rule.fans) lists.vertexIndices.set(chunk.baseVertex.get(), 0);
  return slotCount;
}

/** Empties as much of the vertex cache as the chunk can use, and gives the bits of an index that pick its entry. */
function clearCache({ chunk, lists }: ChunkContext): Int {
  const mask = int(-1)
    .shr(chunk.primitiveCount.get().shl(2).leadingZeros())
    .min(VERTEX_CACHE_SIZE - 1);
  // An index whose low bits are not an entry's number never looks there.
  forRange(0, mask, 2, (entry) => lists.cache.setQuad(entry.add(perLane([0, 0, 1, 1])).not(), entry.shl(1)));
  return mask;
}

function assembleIndexed(
  context: ChunkContext,
  corners: readonly Field<Int>[],
  { rule, indexBytes, restart, overruns }: AssemblyState,
): Int {
  const { scratch, chunk, lists } = context;
  const loadIndex = indexBytes === 4 ? loadConstant.word : indexBytes === 2 ? loadConstant.half : loadConstant.byte;
  const indexAt = (element: Int) => {
    if (!indexBytes) return element;
    const address = chunk.indices.get().add(element.mul(indexBytes));
    return loadIndex(overruns ? element.ltUnsigned(chunk.indexCount.get()).select(address, int(0)) : address);
  };
  const isRestart = (element: Int) => indexAt(element).eq(2 ** (8 * indexBytes) - 1);
  /** Whether the strip has no primitive after the one that starts at this element. */
  const endsAfter = (start: Int) => {
    const lastOfDraw = chunk.vertexCount.get().sub(1);
    const further = [0, 1].map((i) => start.add(rule.first + i));
    const restarts = restart ? further.map((element) => isRestart(element.minUnsigned(lastOfDraw))) : [];
    return restarts.reduce((a, b) => a.or(b), further[1].gtUnsigned(lastOfDraw));
  };

  const slotCount = variable(int(0));
  const cacheMask = clearCache(context);
  // Without a branch. No load waits for the count either, so the look-ups overlap.
  const slotFor = (index: Int) => {
    const { cache } = GeometryScratch.at(scratch.add(index.and(cacheMask).shl(3)));
    const next = slotCount.get();
    const isNew = cache.get(0).ne(index);
    const slot = isNew.select(next, cache.get(1));
    cache.set(index, 0);
    cache.set(slot, 1);
    lists.vertexIndices.set(index, next);
    slotCount.set(next.sub(isNew.mask));
    return slot;
  };

  const [stripStart, inStrip] = [variable(chunk.stripStart.get()), variable(chunk.stripPrimitive.get())];
  const scanned = variable(stripStart.get().add(inStrip.get().mul(rule.step)));
  /** Moves on to the next strip until the next primitive is whole. The device has counted that there is one. */
  const skipRestarts = () =>
    boundedLoop(({ exitIf }) => {
      const element = scanned.get();
      exitIf(element.sub(stripStart.get()).geUnsigned(inStrip.get().mul(rule.step).add(rule.first)));
      const restarts = isRestart(element);
      scanned.set(element.add(1));
      stripStart.update((start) => restarts.select(element.add(1), start));
      inStrip.update((primitive) => restarts.select(int(0), primitive));
    });

  forRange(0, chunk.primitiveCount.get(), 1, (primitive) => {
    if (restart) skipRestarts();
    const elements = rule.hasEnds
      ? cornersWithNeighbours(rule, inStrip.get(), endsAfter(stripStart.get().add(inStrip.get().mul(rule.step))))
      : cornersOf(rule, inStrip.get());
    elements.forEach((element, i) => {
      corners[i].set(slotFor(indexAt(stripStart.get().add(element)).add(chunk.baseVertex.get())), primitive);
    });
    inStrip.update((number) => number.add(1));
  });
  return slotCount.get();
}
