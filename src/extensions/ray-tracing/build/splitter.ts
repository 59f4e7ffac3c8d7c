import {
  type Bool,
  ballot,
  choose,
  defineRecord,
  type Four,
  forRange,
  type Int,
  int,
  laneInQuad,
  load,
  QUAD,
  store,
  swizzle,
  variable,
} from "../../../jit/build/mod.ts";
import { Double } from "../../../shader/translate/values/double.ts";
import { BINS_BYTES, Bins, binning, MOST_BINS } from "./bins.ts";
import { emptyBox, loadBox } from "./box.ts";
import { type BuildView, ExtentRecord } from "./records.ts";

/** Splits of fewer primitives try only the axis along which they spread most. They are most of a build's time. */
const EVERY_AXIS_FROM = 512;

/** Some consecutive primitives of the order, and half the surface of their box. */
export interface Stretch {
  readonly start: Int;
  readonly end: Int;
  readonly area: Double;
}

/** For each axis, what `binning` takes. */
const AxesRecord = defineRecord({
  lowest: ["float", QUAD],
  scaleLow: ["int", QUAD],
  scaleHigh: ["int", QUAD],
  roughScale: ["float", QUAD],
});

export const SPLITTER_BYTES = BINS_BYTES + AxesRecord.bytes;

function exchange(unit: "word" | "quad", [here, there]: readonly Int[], offset: number): void {
  const [first, second] = [load[unit](here, offset), load[unit](there, offset)];
  store[unit](here, second, offset);
  store[unit](there, first, offset);
}

/** Splits primitives in two by the binned surface area heuristic (Wald, "On fast Construction of SAH-based BVHs", 2007). */
export class Splitter {
  readonly #build: BuildView;
  readonly #memory: Int;
  readonly #axes;

  /** `memory` is `SPLITTER_BYTES` of the thread's own. */
  constructor(build: BuildView, memory: Int) {
    this.#build = build;
    this.#memory = memory;
    this.#axes = AxesRecord.at(memory, BINS_BYTES);
  }

  /** Rearranges the order and the extents. Neither part is empty. One that is not `byArea`, or whose centres coincide, is halved. */
  split(whole: Stretch, byArea: Bool): readonly [Stretch, Stretch] {
    const { start, end, area } = whole;
    const size = end.sub(start);
    const binCount = size.shr(2).add(4).min(MOST_BINS);
    const axes = this.#chooseAxes(whole, binCount).and(byArea.mask);
    const bins = new Bins(this.#memory, { size, binCount, axes, leafShift: this.#build.leafShift.get() });
    const byPlane = () => {
      bins.forEachAxis((axis) => this.#fill(bins, whole, axis));
      const key = bins.cheapest();
      return [...bins.areasAt(key).flatMap(({ words }) => words), this.#partition(whole, key)];
    };
    const [a, b, c, d, middle] = choose(axes.ne(0), byPlane, () => [
      ...area.words,
      ...area.words,
      start.add(end).shr(1),
    ]);
    return [
      { start, end: middle, area: new Double([a, b]) },
      { start: middle, end, area: new Double([c, d]) },
    ];
  }

  #placeOf(index: Int): Int {
    return this.#build.order.get().add(index.shl(2));
  }

  #extentOf(index: Int): Int {
    return this.#build.extents.get().add(index.mul(ExtentRecord.bytes));
  }

  /** Notes how each axis is cut into bins, and gives a bit for each that is to be tried. */
  #chooseAxes({ start, end }: Stretch, binCount: Int): Int {
    const [bottom, top] = [variable(emptyBox().lower), variable(emptyBox().upper)];
    forRange(start, end, 1, (index) => {
      const centre = ExtentRecord.at(this.#extentOf(index)).centre.getQuad();
      bottom.update((lowest) => lowest.min(centre));
      top.update((highest) => highest.max(centre));
    });
    const [lowest, highest] = [bottom.get(), top.get()];
    const spread = Double.fromFloat(highest).sub(Double.fromFloat(lowest)).abs();
    // A little less than all the bins, so that the highest centre is inside the last.
    const scale = Double.fromFloat(binCount.toFloat()).mul(0.9999).div(spread);
    this.#axes.lowest.setQuad(lowest);
    this.#axes.scaleLow.setQuad(scale.words[0]);
    this.#axes.scaleHigh.setQuad(scale.words[1]);
    this.#axes.roughScale.setQuad(scale.toFloat());

    const of = (axes: Four<number>) => scale.withWords(scale.words.map((word) => swizzle(word, axes)));
    const wider = ballot(of([1, 2, 2, 2]).lt(of([0, 0, 1, 1])));
    // Its bits say that y is wider than x, z than x, and z than y.
    const widest = wider.and(0b110).eq(0b110).select(int(0b100), wider.and(1).add(1));
    return ballot(lowest.lt(highest)).and(end.sub(start).ge(EVERY_AXIS_FROM).select(int(0b111), widest));
  }

  #fill(bins: Bins, { start, end }: Stretch, axis: Int): void {
    const { lowest, scaleLow, scaleHigh, roughScale } = this.#axes;
    const binsOf = binning(
      lowest.get(axis),
      new Double([scaleLow.get(axis), scaleHigh.get(axis)]),
      roughScale.get(axis),
    );
    bins.fill(axis, (put) =>
      forRange(start, end, QUAD, (first) => {
        // Lanes past the end repeat the last primitive.
        const indices = first.add(laneInQuad()).min(end.sub(1));
        const found = binsOf(ExtentRecord.at(this.#extentOf(indices)).centre.get(axis));
        store.byte(this.#build.bins.get().add(indices.shl(2)).add(axis), found);
        put(
          found,
          (lane) => loadBox(load, this.#extentOf(first.add(lane).min(end.sub(1)))),
          (lane) => first.add(lane).lt(end).mask.neg(),
        );
      }),
    );
  }

  /** Brings the near primitives to the front, and says where the rest begin. It has no branch, as none could be predicted. */
  #partition({ start, end }: Stretch, key: Int): Int {
    const [bins, firstFar] = [this.#build.bins.get().add(key.divUnsigned(MOST_BINS)), key.remUnsigned(MOST_BINS)];
    const middle = variable(start);
    forRange(start, end, 1, (index) => {
      const isNear = load.byte(bins.add(index.shl(2))).lt(firstFar);
      const pair = [index, index.add(middle.get().sub(index).and(isNear.mask))];
      exchange(
        "word",
        pair.map((each) => this.#placeOf(each)),
        0,
      );
      const extents = pair.map((each) => this.#extentOf(each));
      for (const offset of Object.values(ExtentRecord.offsets)) exchange("quad", extents, offset);
      middle.update((count) => count.sub(isNear.mask));
    });
    return middle.get();
  }
}
