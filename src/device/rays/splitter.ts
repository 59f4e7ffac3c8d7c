import { BOX_WORDS, clearBox, growBox, halfArea } from "./box.ts";

const MOST_BINS = 16;

/** Some consecutive primitives of the order, and half the surface of their box. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly area: number;
}

interface Plane {
  readonly cost: number;
  readonly axis: number;
  /** The first bin on its far side. */
  readonly bin: number;
  readonly areas: readonly [number, number];
}

/** Splits primitives in two by the binned surface area heuristic (Wald, "On fast Construction of SAH-based BVHs", 2007). */
export class Splitter {
  readonly #boxes: Float32Array;
  readonly #order: Int32Array;
  readonly #leafSize: number;
  readonly #centres: Float32Array;
  // Bins divide the range of the centres along each axis.
  readonly #lowest = new Float64Array(3);
  readonly #scale = new Float64Array(3);
  readonly #binBoxes = new Float32Array(3 * MOST_BINS * BOX_WORDS);
  readonly #binCounts = new Int32Array(3 * MOST_BINS);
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
  split(span: Span): readonly Span[] {
    const bins = Math.min(span.end - span.start, MOST_BINS);
    this.#measure(span, bins);
    this.#fillBins(span, bins);
    let best: Plane | undefined;
    for (let axis = 0; axis < 3; axis++) best = this.#sweep(axis, bins, span.end - span.start, best);
    if (!best) return halve(span);
    const middle = this.#partition(span, best);
    return [
      { start: span.start, end: middle, area: best.areas[0] },
      { start: middle, end: span.end, area: best.areas[1] },
    ];
  }

  #measure({ start, end }: Span, bins: number): void {
    const [order, centres] = [this.#order, this.#centres];
    for (let axis = 0; axis < 3; axis++) {
      let low = centres[3 * order[start] + axis];
      let high = low;
      for (let i = start + 1; i < end; i++) {
        const centre = centres[3 * order[i] + axis];
        if (centre < low) low = centre;
        if (centre > high) high = centre;
      }
      this.#lowest[axis] = low;
      // A little less than all the bins, so that the highest centre is inside the last.
      this.#scale[axis] = high > low ? (bins * 0.9999) / (high - low) : 0;
    }
  }

  #binOf(primitive: number, axis: number): number {
    return ((this.#centres[3 * primitive + axis] - this.#lowest[axis]) * this.#scale[axis]) | 0;
  }

  #fillBins({ start, end }: Span, bins: number): void {
    for (let bin = 0; bin < 3 * bins; bin++) {
      clearBox(this.#binBoxes, BOX_WORDS * bin);
      this.#binCounts[bin] = 0;
    }
    for (let i = start; i < end; i++) {
      const primitive = this.#order[i];
      for (let axis = 0; axis < 3; axis++) {
        const bin = axis * bins + this.#binOf(primitive, axis);
        this.#binCounts[bin]++;
        growBox(this.#binBoxes, BOX_WORDS * bin, this.#boxes, BOX_WORDS * primitive);
      }
    }
  }

  /** Gives the cheapest plane between the bins of an axis, unless `best` is cheaper. A leaf costs the same, full or not. */
  #sweep(axis: number, bins: number, count: number, best: Plane | undefined): Plane | undefined {
    const swept = this.#swept;
    const first = axis * bins;
    clearBox(swept, 0);
    for (let bin = bins - 1; bin > 0; bin--) {
      growBox(swept, 0, this.#binBoxes, BOX_WORDS * (first + bin));
      this.#farAreas[bin] = halfArea(swept, 0);
    }
    clearBox(swept, 0);
    let cheapest = best;
    for (let bin = 1, near = 0; bin < bins; bin++) {
      growBox(swept, 0, this.#binBoxes, BOX_WORDS * (first + bin - 1));
      near += this.#binCounts[first + bin - 1];
      if (near === 0 || near === count) continue;
      const nearArea = halfArea(swept, 0);
      const farArea = this.#farAreas[bin];
      const cost = nearArea * Math.ceil(near / this.#leafSize) + farArea * Math.ceil((count - near) / this.#leafSize);
      if (!cheapest || cost < cheapest.cost) cheapest = { cost, axis, bin, areas: [nearArea, farArea] };
    }
    return cheapest;
  }

  #partition({ start, end }: Span, { axis, bin }: Plane): number {
    const order = this.#order;
    let middle = start;
    for (let i = start; i < end; i++) {
      const primitive = order[i];
      if (this.#binOf(primitive, axis) >= bin) continue;
      order[i] = order[middle];
      order[middle++] = primitive;
    }
    return middle;
  }
}

/** Splits by number alone. */
export function halve({ start, end, area }: Span): readonly Span[] {
  const middle = (start + end) >>> 1;
  return [
    { start, end: middle, area },
    { start: middle, end, area },
  ];
}
