import {
  any,
  type Bool,
  broadcast,
  choose,
  defineRecord,
  type Float,
  type Four,
  forRange,
  type Int,
  int,
  laneInQuad,
  load,
  loadConstant,
  QUAD,
  rarely,
  store,
  swizzle,
  variable,
  when,
} from "../../../jit/build/mod.ts";
import { Double, double } from "../../../shader/translate/values/double.ts";
import { BOX_BYTES, type Box, emptyBox, halfAreaAt, loadBox, storeBox, union } from "./box.ts";
import { type BuildView, ExtentRecord } from "./records.ts";

const MOST_BINS = 16;
/** Splits of fewer primitives try only the axis along which they spread most. They are most of a build's time. */
const EVERY_AXIS_FROM = 512;
const LANES = [0, 1, 2, 3];

/** Some consecutive primitives of the order, and half the surface of their box. */
export interface Stretch {
  readonly start: Int;
  readonly end: Int;
  readonly area: Double;
}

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

/** By axis: a centre's bin is its distance from `lowest`, times `scale`, which is a double. */
const AxesRecord = defineRecord({ lowest: ["float", QUAD], scaleLow: ["int", QUAD], scaleHigh: ["int", QUAD] });

export const SPLITTER_BYTES = MOST_BINS * BinRecord.bytes + AxesRecord.bytes;

/** A way to split: before `bin` of `axis`. */
interface Plane {
  readonly cost: Double;
  /** The axis and the bin as one number. Of planes that cost the same, the lowest wins. */
  readonly key: Int;
  readonly nearArea: Double;
  readonly farArea: Double;
}

const NO_KEY = 3 * MOST_BINS;

const wordsOf = ({ cost, key, nearArea, farArea }: Plane) => [...cost.words, key, ...nearArea.words, ...farArea.words];

const planeOf = ([a, b, key, c, d, e, f]: readonly Int[]): Plane => ({
  cost: new Double([a, b]),
  key,
  nearArea: new Double([c, d]),
  farArea: new Double([e, f]),
});

const either = (isFirst: Bool, first: Plane, second: Plane) =>
  planeOf(wordsOf(first).map((word, i) => isFirst.select(word, wordsOf(second)[i])));

function cheapestOfQuad(planes: Plane): Plane {
  const against = (plane: Plane, lanes: Four<number>) => {
    const other = planeOf(wordsOf(plane).map((word) => swizzle(word, lanes)));
    return either(other.cost.lt(plane.cost).or(other.cost.eq(plane.cost).and(other.key.lt(plane.key))), other, plane);
  };
  return planeOf(wordsOf(against(against(planes, [2, 3, 0, 1]), [1, 0, 3, 2])).map((word) => broadcast(word, 0)));
}

/** Single precision is three times as fast, and settles the bin of every centre that is not close to a border. */
function binning(lowest: Float, scale: Double): (centres: Float) => Int {
  const roughScale = scale.toFloat();
  // It is far enough from both ends of the floats to be rounded as usual.
  const isSound = roughScale.gt(2 ** -100).and(roughScale.lt(2 ** 100));
  return (centres) => {
    const rough = centres.sub(lowest).mul(roughScale).max(0.5);
    const isClear = rough
      .sub(rough.round())
      .abs()
      .gt(2 ** -16)
      .and(isSound);
    const exact = () => [Double.fromFloat(centres).sub(Double.fromFloat(lowest)).mul(scale).trunc().toFloat()];
    return choose(rarely(any(isClear.not())), exact, () => [rough.trunc()])[0].roundToInt();
  };
}

/** Boxes that a loop gathers. */
function growingBox() {
  const [lower, upper] = [variable(emptyBox().lower), variable(emptyBox().upper)];
  return (box: Box): Box => {
    const grown = union({ lower: lower.get(), upper: upper.get() }, box);
    lower.set(grown.lower);
    upper.set(grown.upper);
    return grown;
  };
}

/**
 * Splits primitives in two by the binned surface area heuristic (Wald, "On fast Construction of SAH-based BVHs", 2007).
 * Bins and costs are worked out in double precision, in which no difference of floats overflows.
 */
export class Splitter {
  readonly #build: BuildView;
  readonly #memory: Int;
  readonly #axes;

  /** `memory` is `SPLITTER_BYTES` of the thread's own. */
  constructor(build: BuildView, memory: Int) {
    this.#build = build;
    this.#memory = memory;
    this.#axes = AxesRecord.at(memory, MOST_BINS * BinRecord.bytes);
  }

  /** Rearranges the order. Neither part is empty. One that is not `byArea`, or whose centres coincide, is halved. */
  split(whole: Stretch, byArea: Bool): readonly [Stretch, Stretch] {
    const { start, end, area } = whole;
    const none = { cost: double(Number.POSITIVE_INFINITY), key: int(NO_KEY), nearArea: area, farArea: area };
    const best = wordsOf(none).map((word) => variable(word));
    const current = () => planeOf(best.map((word) => word.get()));
    const size = end.sub(start);
    const binCount = size.shr(2).add(4).min(MOST_BINS);
    when(byArea, () => {
      const widest = this.#measureAxes(whole, binCount);
      const triesAll = size.ge(EVERY_AXIS_FROM);
      forRange(triesAll.select(int(0), widest), triesAll.select(int(3), widest.add(1)), 1, (axis) => {
        const scale = new Double([this.#axes.scaleLow.get(axis), this.#axes.scaleHigh.get(axis)]);
        when(scale.lt(Number.POSITIVE_INFINITY), () => {
          this.#fill(whole, axis, scale, binCount);
          this.#sweep(binCount);
          forRange(1, binCount, QUAD, (first) => {
            const bin = first.add(laneInQuad()).min(binCount.sub(1));
            const plane = this.#planeBefore(bin, axis, size);
            const cheaper = either(plane.cost.lt(current().cost), plane, current());
            for (const [i, word] of wordsOf(cheaper).entries()) best[i].set(word);
          });
        });
      });
    });
    const { key, nearArea, farArea } = cheapestOfQuad(current());
    const middle = variable(start.add(end).shr(1));
    when(key.ne(NO_KEY), () => middle.set(this.#partition(whole, key)));
    return [
      { start, end: middle.get(), area: nearArea },
      { start: middle.get(), end, area: farArea },
    ];
  }

  #placeOf(index: Int): Int {
    return this.#build.order.get().add(index.shl(2));
  }

  #extentOf(index: Int): Int {
    return this.#build.extents.get().add(load.word(this.#placeOf(index)).mul(ExtentRecord.bytes));
  }

  #binAt(bin: Int): Int {
    return this.#memory.add(bin.mul(BinRecord.bytes));
  }

  /** Notes how each axis is cut into bins, and gives the one along which the centres spread most. */
  #measureAxes({ start, end }: Stretch, binCount: Int): Int {
    const [bottom, top] = [variable(emptyBox().lower), variable(emptyBox().upper)];
    forRange(start, end, 1, (index) => {
      const centre = ExtentRecord.constantAt(this.#extentOf(index)).centre.getQuad();
      bottom.update((lowest) => lowest.min(centre));
      top.update((highest) => highest.max(centre));
    });
    const lowest = bottom.get();
    // A little less than all the bins, so that the highest centre is inside the last.
    const scale = Double.fromFloat(binCount.toFloat())
      .mul(0.9999)
      .div(Double.fromFloat(top.get()).sub(Double.fromFloat(lowest)).abs());
    this.#axes.lowest.setQuad(lowest);
    this.#axes.scaleLow.setQuad(scale.words[0]);
    this.#axes.scaleHigh.setQuad(scale.words[1]);
    const [x, y, z] = [0, 1, 2].map((axis) => scale.withWords(scale.words.map((word) => broadcast(word, axis))));
    return z.lt(x.min(y)).select(int(2), y.lt(x).select(int(1), int(0)));
  }

  #fill({ start, end }: Stretch, axis: Int, scale: Double, binCount: Int): void {
    forRange(0, binCount, 1, (bin) => {
      storeBox(this.#binAt(bin), emptyBox());
      BinRecord.at(this.#binAt(bin)).count.set(0);
    });
    const binsOf = binning(this.#axes.lowest.get(axis), scale);
    forRange(start, end, QUAD, (first) => {
      // Lanes past the end repeat the last primitive, and do not count.
      const indices = first.add(laneInQuad()).min(end.sub(1));
      const extents = this.#extentOf(indices);
      const bins = binsOf(ExtentRecord.constantAt(extents).centre.get(axis));
      store.byte(this.#build.bins.get().add(indices.shl(2)).add(axis), bins);
      for (const lane of LANES) {
        const address = broadcast(this.#binAt(bins), lane);
        storeBox(address, union(loadBox(load, address), loadBox(loadConstant, broadcast(extents, lane))));
        const { count } = BinRecord.at(address);
        count.set(count.get().sub(first.add(lane).lt(end).mask));
      }
    });
  }

  /** Gathers what lies on each side of every plane. */
  #sweep(binCount: Int): void {
    const { nearBox, farBox } = BinRecord.offsets;
    const [near, far, nearCount] = [growingBox(), growingBox(), variable(int(0))];
    forRange(1, binCount, 1, (bin) => {
      const [before, after, opposite] = [bin.sub(1), bin, binCount.sub(bin)].map((each) => this.#binAt(each));
      storeBox(after, near(loadBox(load, before)), nearBox);
      storeBox(opposite, far(loadBox(load, opposite)), farBox);
      nearCount.update((count) => count.add(BinRecord.at(before).count.get()));
      BinRecord.at(after).nearCount.set(nearCount.get());
    });
  }

  /** A leaf costs the same, full or not. */
  #planeBefore(bin: Int, axis: Int, size: Int): Plane {
    const address = this.#binAt(bin);
    const { nearBox, farBox } = BinRecord.offsets;
    const [nearArea, farArea] = [nearBox, farBox].map((offset) => halfAreaAt(load, address, offset));
    const leavesFor = (count: Int) => Double.fromFloat(count.sub(1).shr(this.#build.leafShift.get()).add(1).toFloat());
    // The first bin and the last are never empty, so neither side is.
    const nearCount = BinRecord.at(address).nearCount.get();
    const cost = nearArea.mul(leavesFor(nearCount)).add(farArea.mul(leavesFor(size.sub(nearCount))));
    return { cost, key: axis.mul(MOST_BINS).add(bin), nearArea, farArea };
  }

  /** Brings the near primitives to the front, and says where the rest begin. It has no branch, as none could be predicted. */
  #partition({ start, end }: Stretch, key: Int): Int {
    const [bins, firstFar] = [this.#build.bins.get().add(key.divUnsigned(MOST_BINS)), key.remUnsigned(MOST_BINS)];
    const middle = variable(start);
    forRange(start, end, 1, (index) => {
      const isNear = load.byte(bins.add(index.shl(2))).lt(firstFar);
      const [here, there] = [index, index.add(middle.get().sub(index).and(isNear.mask))].map((i) => this.#placeOf(i));
      const [primitive, other] = [load.word(here), load.word(there)];
      store.word(here, other);
      store.word(there, primitive);
      middle.update((count) => count.sub(isNear.mask));
    });
    return middle.get();
  }
}
