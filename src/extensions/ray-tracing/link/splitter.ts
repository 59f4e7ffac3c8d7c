import { BOX_WORDS, clearBox, growBox, halfArea } from "./box.ts";

const MOST_BINS = 16;
/** Splits of fewer primitives try only the axis along which they spread most. They are most of a build's time. */
const EVERY_AXIS_FROM = 512;

/** Some consecutive primitives of the order, and half the surface of their box. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly area: number;
}

/** Equal parts of the range that the centres of a span have along an axis. */
interface Bins {
  readonly count: number;
  readonly axis: number;
  readonly lowest: number;
  readonly scale: number;
}

interface Plane {
  readonly cost: number;
  readonly bins: Bins;
  /** The first bin on its far side. */
  readonly bin: number;
  readonly nearArea: number;
  readonly farArea: number;
}

/** Splits primitives in two by the binned surface area heuristic (Wald, "On fast Construction of SAH-based BVHs", 2007). */
export class Splitter {
  readonly #boxes: Float32Array;
  readonly #order: Int32Array;
  readonly #leafSize: number;
  readonly #centres: Float32Array;
  readonly #binBoxes = new Float32Array(MOST_BINS * BOX_WORDS);
  readonly #binCounts = new Int32Array(MOST_BINS);
  readonly #farAreas = new Float64Array(MOST_BINS);
  readonly #swept = new Float32Array(BOX_WORDS);

  /** `order` holds the numbers of the primitives, and is rearranged. */
  constructor(boxes: Float32Array, order: Int32Array, leafSize: number) {
    this.#boxes = boxes;
    this.#order = order;
    this.#leafSize = leafSize;
    this.#centres = new Float32Array(3 * order.length);
    for (let i = 0; i < order.length; i++) {
      for (let axis = 0; axis < 3; axis++) {
        // An empty box has no centre, and any will do.
        this.#centres[3 * i + axis] = (boxes[BOX_WORDS * i + axis] + boxes[BOX_WORDS * i + axis + 3]) / 2 || 0;
      }
    }
  }

  /** Neither part is empty. */
  split(span: Stretch): readonly Stretch[] {
    const size = span.end - span.start;
    const axes = [this.#binsAlong(span, 0), this.#binsAlong(span, 1), this.#binsAlong(span, 2)];
    const widest = axes.reduce((a, b) => (b.scale < a.scale ? b : a));
    let best: Plane | undefined;
    for (const bins of size < EVERY_AXIS_FROM ? [widest] : axes) {
      if (bins.scale === Number.POSITIVE_INFINITY) continue;
      this.#fill(span, bins);
      best = this.#sweep(bins, size, best);
    }
    if (!best) return halve(span);
    const middle = this.#partition(span, best);
    return [
      { start: span.start, end: middle, area: best.nearArea },
      { start: middle, end: span.end, area: best.farArea },
    ];
  }

  #binsAlong({ start, end }: Stretch, axis: number): Bins {
    let lowest = this.#centres[3 * this.#order[start] + axis];
    let highest = lowest;
    for (let i = start + 1; i < end; i++) {
      const centre = this.#centres[3 * this.#order[i] + axis];
      if (centre < lowest) lowest = centre;
      if (centre > highest) highest = centre;
    }
    const count = Math.min(4 + ((end - start) >> 2), MOST_BINS);
    // A little less than all the bins, so that the highest centre is inside the last.
    return { count, axis, lowest, scale: (count * 0.9999) / (highest - lowest) };
  }

  #binOf(primitive: number, { axis, lowest, scale }: Bins): number {
    return ((this.#centres[3 * primitive + axis] - lowest) * scale) | 0;
  }

  #fill({ start, end }: Stretch, bins: Bins): void {
    for (let bin = 0; bin < bins.count; bin++) {
      clearBox(this.#binBoxes, BOX_WORDS * bin);
      this.#binCounts[bin] = 0;
    }
    for (let i = start; i < end; i++) {
      const primitive = this.#order[i];
      const bin = this.#binOf(primitive, bins);
      this.#binCounts[bin]++;
      growBox(this.#binBoxes, BOX_WORDS * bin, this.#boxes, BOX_WORDS * primitive);
    }
  }

  /** Gives the cheapest plane between the bins, unless `best` is cheaper. A leaf costs the same, full or not. */
  #sweep(bins: Bins, size: number, best: Plane | undefined): Plane | undefined {
    const swept = this.#swept;
    clearBox(swept, 0);
    for (let bin = bins.count - 1; bin > 0; bin--) {
      growBox(swept, 0, this.#binBoxes, BOX_WORDS * bin);
      this.#farAreas[bin] = halfArea(swept, 0);
    }
    clearBox(swept, 0);
    let cheapest = best;
    // The first bin and the last are never empty.
    for (let bin = 1, near = 0; bin < bins.count; bin++) {
      growBox(swept, 0, this.#binBoxes, BOX_WORDS * (bin - 1));
      near += this.#binCounts[bin - 1];
      const nearArea = halfArea(swept, 0);
      const farArea = this.#farAreas[bin];
      const cost = nearArea * Math.ceil(near / this.#leafSize) + farArea * Math.ceil((size - near) / this.#leafSize);
      if (!cheapest || cost < cheapest.cost) cheapest = { cost, bins, bin, nearArea, farArea };
    }
    return cheapest;
  }

  #partition({ start, end }: Stretch, { bins, bin }: Plane): number {
    const order = this.#order;
    let middle = start;
    for (let i = start; i < end; i++) {
      const primitive = order[i];
      if (this.#binOf(primitive, bins) >= bin) continue;
      order[i] = order[middle];
      order[middle++] = primitive;
    }
    return middle;
  }
}

/** Splits by number alone. */
export function halve({ start, end, area }: Stretch): readonly Stretch[] {
  const middle = (start + end) >>> 1;
  return [
    { start, end: middle, area },
    { start: middle, end, area },
  ];
}
