import {
  broadcast,
  defineKernel,
  defineRecord,
  forRange,
  type Int,
  int,
  type Kernel,
  laneInQuad,
  load,
  perLane,
  QUAD,
  store,
  variable,
} from "../../../jit/build/mod.ts";
import { QUADS_PER_TILE, VECTOR_BYTES } from "../../../kernels/abi/screen.ts";
import { QUEUE_BYTES, QUEUED_QUAD_BYTES } from "../../../kernels/abi/tile-scratch.ts";
import { readQuad } from "../../../kernels/tile/queued-quad.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { pixelsInBlock, quadOffset, quadPlace, rateAt, twoTo, unpackRate } from "./rates.ts";

/** Two by two fragments of one triangle, which are shaded together as a quad of pixels otherwise is. */
export const BlockRecord = defineRecord({
  /** For each fragment, a bit for each of its samples. */
  coverage: ["int", 4],
  triangle: "int",
  /** The offset of its first quad in a plane. */
  quad: "int",
  rate: "int",
});

/**
 * Gives where in the scratch memory blocks lie, and a kernel `(scratch, fragmentStage, start, end)` that gathers a run of
 * queued quads into them and returns their number. Blocks keep the order of their triangles.
 */
export function gatherBlocksKernel(samples: number, memory: ScratchLayout): { blocks: number; gather: Kernel } {
  const blocks = memory.reserve((QUEUE_BYTES / QUEUED_QUAD_BYTES) * BlockRecord.bytes);
  // By first quad, the latest block there. It is never cleared: an entry counts only if its block agrees.
  const latest = memory.reserve(4 * QUADS_PER_TILE);

  const gather = defineKernel(QUAD, (scratch, fragmentStage, start, end) => {
    const count = variable(int(0));
    const blockAt = (number: Int) => BlockRecord.at(scratch.add(number.mul(BlockRecord.bytes)), blocks);
    forRange(0, end.sub(start), QUEUED_QUAD_BYTES, (offset) => {
      const { triangle, quad, coverage } = readQuad(start.add(offset), samples);
      const packed = rateAt(scratch, fragmentStage, quad);
      const rate = unpackRate(packed);
      const place = quadPlace(quad);
      const corner = place.map((at, axis) => at.shr(rate.shifts[axis]).shl(rate.shifts[axis]));
      const first = quadOffset(corner);

      const entry = scratch.add(first.divUnsigned(VECTOR_BYTES / 4));
      const guess = load.word(entry, latest).minUnsigned(count.get());
      const known = blockAt(guess);
      const isKnown = guess.lt(count.get()).and(known.quad.get().eq(first)).and(known.triangle.get().eq(triangle));
      const number = isKnown.select(guess, count.get());
      const block = blockAt(number);
      const pixels = pixelsInBlock(
        rate,
        place.map((at, axis) => at.sub(corner[axis])),
        samples,
      );
      const bits = samplesOfPixels(coverage, samples).mul(twoTo(pixels.firstSample));
      const added = [0, 1, 2, 3].map((pixel) =>
        broadcast(bits, pixel).and(broadcast(pixels.lane, pixel).eq(laneInQuad()).mask),
      );
      block.coverage.setQuad(added.reduce((a, b) => a.or(b), block.coverage.getQuad().and(isKnown.mask)));
      block.triangle.set(triangle);
      block.quad.set(first);
      block.rate.set(packed);
      store.word(entry, number, latest);
      count.update((so) => so.max(number.add(1)));
    });
    return count.get();
  });
  return { blocks, gather };
}

/** Turns a queued quad's four bits for each sample into a lane for each pixel, with a bit for each sample. */
function samplesOfPixels(coverage: Int, samples: number): Int {
  const bitOf = (sample: number) =>
    coverage
      .shr(QUAD * sample)
      .and(perLane([1, 2, 4, 8]))
      .ne(0)
      .mask.and(1 << sample);
  return Array.from({ length: samples }, (_, sample) => bitOf(sample)).reduce((a, b) => a.or(b));
}
