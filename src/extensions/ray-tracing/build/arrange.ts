import {
  atomicOnce,
  boundedLoop,
  defineKernel,
  forRange,
  type Int,
  int,
  type Kernel,
  QUAD,
  store,
  variable,
  when,
} from "../../../jit/build/mod.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { Double } from "../../../shader/translate/values/double.ts";
import { RAY_LIMITS } from "../constants.ts";
import { LINK, MAX_DEPTH, NodeRecord, StructureRecord } from "../kernels/tree.ts";
import { BuildRecord, type BuildView, LARGEST_SUBTREE, SpanRecord } from "./records.ts";
import { SPLITTER_BYTES, Splitter, type Stretch } from "./splitter.ts";

/** From here on spans are quartered whatever their shape, which brings the largest down to leaves in time. */
const LAST_FREE_DEPTH = MAX_DEPTH - Math.ceil((32 - Math.clz32(RAY_LIMITS.maxPrimitiveCount)) / 2);

const spanAt = (list: Int, index: Int) => SpanRecord.at(list.add(index.mul(SpanRecord.bytes)));
type SpanView = ReturnType<typeof spanAt>;

const sizeOf = ({ start, end }: Stretch) => end.sub(start);
const fitsLeaf = (build: BuildView, stretch: Stretch) => sizeOf(stretch).le(int(1).shl(build.leafShift.get()));

const read = ({ start, end, area }: SpanView): Stretch => ({
  start: start.get(),
  end: end.get(),
  area: new Double([area.get(0), area.get(1)]),
});

function write(span: SpanView, { start, end, area }: Stretch): void {
  span.start.set(start);
  span.end.set(end);
  for (const [i, word] of area.words.entries()) span.area.set(word, i);
}

/** Splits the heaviest part until there are four, or all fit into leaves. Gives the number of `parts`. */
function divide(build: BuildView, splitter: Splitter, parts: Int, whole: Stretch, depth: Int): Int {
  const isFree = depth.lt(LAST_FREE_DEPTH);
  const count = variable(int(1));
  write(spanAt(parts, int(0)), whole);
  boundedLoop(({ exitIf }) => {
    const [heaviest, mostHigh, mostLow] = [-1, -1, 0].map((word) => variable(int(word)));
    forRange(0, count.get(), 1, (i) => {
      const part = read(spanAt(parts, i));
      // Doubles that are not negative are in the order of their bits.
      const [low, high] = [part.area.words[0].and(isFree.mask), isFree.select(part.area.words[1], sizeOf(part))];
      const isHeavier = high.gt(mostHigh.get()).or(high.eq(mostHigh.get()).and(low.gtUnsigned(mostLow.get())));
      when(fitsLeaf(build, part).not().and(isHeavier), () => {
        heaviest.set(i);
        mostHigh.set(high);
        mostLow.set(low);
      });
    });
    const chosen = heaviest.get();
    exitIf(chosen.lt(0));
    const halves = splitter.split(read(spanAt(parts, chosen)), isFree);
    forRange(chosen.add(1), count.get(), 1, (step) => {
      const from = count.get().add(chosen).sub(step);
      write(spanAt(parts, from.add(1)), read(spanAt(parts, from)));
    });
    for (const [i, half] of halves.entries()) write(spanAt(parts, chosen.add(i)), half);
    count.update((each) => each.add(1));
    exitIf(count.get().eq(QUAD));
  });
  return count.get();
}

/**
 * `(scratch, build, job)`: decides the shape of the tree over one span. Threads take nodes as they come, so where a node
 * lies depends on them; what it holds does not, and a node always lies after its parent.
 */
export function arrangeTreeKernel(_: undefined, memory: ScratchLayout): Kernel {
  const sizes = [SPLITTER_BYTES, QUAD * SpanRecord.bytes, QUAD * MAX_DEPTH * SpanRecord.bytes];
  const offsets = sizes.map((bytes) => memory.reserve(bytes));
  return defineKernel(QUAD, (scratch, buildAddress, job) => {
    const build = BuildRecord.constantAt(buildAddress);
    const [splitterMemory, parts, stack] = offsets.map((offset) => scratch.add(offset));
    const splitter = new Splitter(build, splitterMemory);
    const waiting = variable(int(0));
    const next = variable(build.spans.get().add(job.mul(SpanRecord.bytes)));
    boundedLoop(({ exitIf }) => {
      const span = SpanRecord.at(next.get());
      const [whole, depth] = [read(span), span.depth.get()];
      const number = atomicOnce("add", StructureRecord.at(build.structure.get()).nodeCount.address(), 1);
      const address = build.nodes.get().add(number.mul(NodeRecord.bytes));
      const { children } = NodeRecord.at(address);
      store.word(span.link.get(), address);
      children.setQuad(int(LINK.empty));

      const count = divide(build, splitter, parts, whole, depth);
      // The last goes onto the stack first, so that nodes lie in the order of their leaves.
      forRange(0, count, 1, (step) => {
        const child = count.sub(step).sub(1);
        const part = read(spanAt(parts, child));
        const leave = (list: Int, index: Int) => {
          const pending = spanAt(list, index);
          write(pending, part);
          pending.depth.set(depth.add(1));
          pending.link.set(children.address(child));
        };
        const leaf = build.leaves.get().add(part.start.mul(build.leafBytes.get()));
        when(
          fitsLeaf(build, part),
          () => children.set(leaf.add(build.leafTag.get()).add(sizeOf(part)).sub(1), child),
          () =>
            when(
              sizeOf(whole).gt(LARGEST_SUBTREE),
              () => leave(build.nextSpans.get(), atomicOnce("add", build.nextSpanCount.address(), 1)),
              () => {
                leave(stack, waiting.get());
                waiting.update((each) => each.add(1));
              },
            ),
        );
      });
      exitIf(waiting.get().eq(0));
      waiting.update((each) => each.sub(1));
      next.set(stack.add(waiting.get().mul(SpanRecord.bytes)));
    });
  });
}
