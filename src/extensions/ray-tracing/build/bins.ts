import {
  any,
  type Bool,
  ballot,
  broadcast,
  choose,
  defineRecord,
  type Float,
  type Four,
  float,
  forRange,
  type Int,
  int,
  laneInQuad,
  load,
  QUAD,
  rarely,
  reduceQuad,
  swizzle,
  variable,
  when,
} from "../../../jit/build/mod.ts";
import { Double, double } from "../../../shader/translate/values/double.ts";
import { select } from "../../../shader/translate/values/leaves.ts";
import { BOX_BYTES, type Box, emptyBox, halfAreaAt, loadBox, roughHalfAreaAt, storeBox, union } from "./box.ts";

// Which plane is cheapest is defined in double precision, in which no difference of floats overflows. Single precision
// is several times as fast, so it is tried first, and trusted wherever its answer is not close.

export const MOST_BINS = 16;
/** A plane lies before a bin, and has that bin's key: its number plus `MOST_BINS` times its axis. */
const NO_KEY = 3 * MOST_BINS;

/** One of the equal parts of the range that centres have along an axis. */
const BinRecord = defineRecord({
  /** Round its own primitives; then round those of all bins before it, and of itself and all after it. */
  box: ["float", BOX_BYTES / 4],
  nearBox: ["float", BOX_BYTES / 4],
  farBox: ["float", BOX_BYTES / 4],
  count: "int",
  nearCount: "int",
  /** A size that is a power of two makes indexing a shift. */
  padding: ["int", 4],
});
const { nearBox: NEAR_BOX, farBox: FAR_BOX } = BinRecord.offsets;

export const BINS_BYTES = NO_KEY * BinRecord.bytes;

/** Far enough from both ends of the floats to be rounded as usual. */
const isOrdinary = (value: Float) => value.gt(2 ** -100).and(value.lt(2 ** 100));

/** Gives the bin of each centre: its distance from `lowest`, times `scale`. */
export function binning(lowest: Float, scale: Double, roughScale: Float): (centres: Float) => Int {
  return (centres) => {
    const rough = centres.sub(lowest).mul(roughScale).max(0.5);
    const toBorder = rough.sub(rough.round()).abs();
    const isClear = toBorder.gt(2 ** -16).and(isOrdinary(roughScale));
    const exact = () => [Double.fromFloat(centres).sub(Double.fromFloat(lowest)).mul(scale).trunc().toFloat()];
    return choose(rarely(any(isClear.not())), exact, () => [rough.trunc()])[0].roundToInt();
  };
}

/** Boxes that a loop gathers. */
function growingBox(): (box: Box) => Box {
  const [lower, upper] = [variable(emptyBox().lower), variable(emptyBox().upper)];
  return (box) => {
    const grown = union({ lower: lower.get(), upper: upper.get() }, box);
    lower.set(grown.lower);
    upper.set(grown.upper);
    return grown;
  };
}

/** What is being split. */
export interface Binned {
  readonly size: Int;
  /** Along each axis. */
  readonly binCount: Int;
  /** A bit for each axis that is tried. */
  readonly axes: Int;
  readonly leafShift: Int;
}

/** The bins of one split, and the planes between them. */
export class Bins {
  readonly #memory: Int;
  readonly #binned: Binned;

  /** `memory` is `BINS_BYTES` of the thread's own. */
  constructor(memory: Int, binned: Binned) {
    this.#memory = memory;
    this.#binned = binned;
  }

  forEachAxis(visit: (axis: Int) => void): void {
    const { axes } = this.#binned;
    forRange(axes.trailingZeros(), int(32).sub(axes.leadingZeros()), 1, (axis) =>
      when(axes.shr(axis).and(1).ne(0), () => visit(axis)),
    );
  }

  /** `fill` puts four primitives at a time into the bins of an axis. One whose weight is 0 is there already. */
  fill(
    axis: Int,
    fill: (put: (bins: Int, boxOf: (lane: number) => Box, weightOf: (lane: number) => Int) => void) => void,
  ): void {
    const first = axis.mul(MOST_BINS);
    forRange(first, first.add(this.#binned.binCount), 1, (key) => {
      storeBox(this.#at(key), emptyBox());
      BinRecord.at(this.#at(key)).count.set(0);
    });
    fill((bins, boxOf, weightOf) => {
      for (let lane = 0; lane < QUAD; lane++) {
        const address = broadcast(this.#at(first.add(bins)), lane);
        storeBox(address, union(loadBox(load, address), boxOf(lane)));
        const { count } = BinRecord.at(address);
        count.set(count.get().add(weightOf(lane)));
      }
    });
    this.#sweep(first);
  }

  /** The key of the cheapest plane, and of those that cost the same the lowest. Some axis must have been filled. */
  cheapest(): Int {
    const [key, isClear] = this.#roughlyCheapest();
    return choose(
      isClear,
      () => [key],
      () => [this.#exactlyCheapest()],
    )[0];
  }

  /** Half the surfaces of the boxes before a plane and after it. */
  areasAt(key: Int): Double[] {
    const areas = halfAreaAt(
      load,
      this.#at(key).add(
        laneInQuad()
          .and(1)
          .mul(FAR_BOX - NEAR_BOX),
      ),
      NEAR_BOX,
    );
    return [0, 1].map((lane) => areas.withWords(areas.words.map((word) => broadcast(word, lane))));
  }

  #at(key: Int): Int {
    return this.#memory.add(key.mul(BinRecord.bytes));
  }

  /** Gathers what lies on each side of every plane of an axis. */
  #sweep(first: Int): void {
    const { binCount } = this.#binned;
    const [near, far, nearCount] = [growingBox(), growingBox(), variable(int(0))];
    forRange(1, binCount, 1, (bin) => {
      const [before, after, opposite] = [bin.sub(1), bin, binCount.sub(bin)].map((each) => this.#at(first.add(each)));
      storeBox(after, near(loadBox(load, before)), NEAR_BOX);
      storeBox(opposite, far(loadBox(load, opposite)), FAR_BOX);
      nearCount.update((count) => count.add(BinRecord.at(before).count.get()));
      BinRecord.at(after).nearCount.set(nearCount.get());
    });
  }

  /**
   * Visits four planes at a time, with the number of leaves on each side: a leaf costs the same, full or not. A plane
   * after an empty bin is no different from the one before, and is not `isNew`.
   */
  #forEachPlane(visit: (keys: Int, leaves: readonly Float[], isNew: Bool) => void): void {
    const { size, binCount, leafShift } = this.#binned;
    this.forEachAxis((axis) =>
      forRange(1, binCount, QUAD, (first) => {
        const bins = first.add(laneInQuad());
        const keys = axis.mul(MOST_BINS).add(bins.min(binCount.sub(1)));
        // The first bin and the last are never empty, so neither side is.
        const near = BinRecord.at(this.#at(keys)).nearCount.get();
        const leaves = [near, size.sub(near)].map((count) => count.sub(1).shr(leafShift).add(1).toFloat());
        visit(
          keys,
          leaves,
          bins.lt(binCount).and(
            BinRecord.at(this.#at(keys.sub(1)))
              .count.get()
              .ne(0),
          ),
        );
      }),
    );
  }

  #roughlyCheapest(): [key: Int, isClear: Bool] {
    const never = float(Number.POSITIVE_INFINITY);
    const [least, next, key] = [variable(never), variable(never), variable(int(NO_KEY))];
    this.#forEachPlane((keys, [nearLeaves, farLeaves], isNew) => {
      const [near, far] = [NEAR_BOX, FAR_BOX].map((offset) => roughHalfAreaAt(load, this.#at(keys), offset));
      const sum = near.mul(nearLeaves).add(far.mul(farLeaves));
      // One that overflows is given a cost that cannot be trusted.
      const cost = isNew.select(sum.lt(never).select(sum, float(0)), never);
      key.update((known) => cost.lt(least.get()).select(keys, known));
      next.update((known) => known.min(least.get().max(cost)));
      least.update((known) => known.min(cost));
    });
    const lowest = reduceQuad(least.get(), (a, b) => a.min(b));
    // A cost is rounded seven times, each by at most 2⁻²⁴.
    const [close, alsoClose] = [least, next].map((costs) => costs.get().le(lowest.mul(1 + 2 ** -19)));
    const isClear = ballot(close).countOnes().eq(1).and(ballot(alsoClose).eq(0)).and(isOrdinary(lowest));
    return [reduceQuad(key.get().and(close.mask), (a, b) => a.or(b)), isClear];
  }

  #exactlyCheapest(): Int {
    const least = double(Number.POSITIVE_INFINITY).words.map((word) => variable(word));
    const key = variable(int(NO_KEY));
    const current = () => ({ cost: new Double([least[0].get(), least[1].get()]), key: key.get() });
    this.#forEachPlane((keys, leaves) => {
      const [near, far] = [NEAR_BOX, FAR_BOX].map((offset, side) =>
        halfAreaAt(load, this.#at(keys), offset).mul(Double.fromFloat(leaves[side])),
      );
      const best = cheaper(current(), { cost: near.add(far), key: keys });
      for (const [i, word] of best.cost.words.entries()) least[i].set(word);
      key.set(best.key);
    });
    const against = (plane: Plane, lanes: Four<number>) => {
      const cost = plane.cost.withWords(plane.cost.words.map((word) => swizzle(word, lanes)));
      return cheaper(plane, { cost, key: swizzle(plane.key, lanes) });
    };
    return broadcast(against(against(current(), [2, 3, 0, 1]), [1, 0, 3, 2]).key, 0);
  }
}

interface Plane {
  readonly cost: Double;
  readonly key: Int;
}

function cheaper(a: Plane, b: Plane): Plane {
  const isSecond = b.cost.lt(a.cost).or(b.cost.eq(a.cost).and(b.key.lt(a.key)));
  return { cost: select(isSecond, b.cost, a.cost), key: isSecond.select(b.key, a.key) };
}
