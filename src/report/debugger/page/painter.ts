import { bitmapOf, highlighting, type Marks } from "./bitmap.ts";
import { colorsOf, findNonFinite, type Range, rangeOf } from "./display.ts";
import { countsOf, type Heat, heatOf } from "./heat.ts";
import { isHeat, type Model, type ShownView } from "./model.ts";

/** The longer side of a thumbnail's bitmap. */
const THUMBNAIL_PIXELS = 144;

/** A view in colours. A heat map has `heat`, and any other the `range` that is in force. */
export interface Painting {
  readonly bitmap: HTMLCanvasElement;
  readonly range?: Range;
  readonly heat?: Heat;
}

/** Colours the views of the model's moment. What the moment before had too is not worked out again. */
export class Painter {
  readonly #model: Model;
  #kept = new Map<string, unknown>();
  #earlier = new Map<string, unknown>();

  constructor(model: Model) {
    this.#model = model;
  }

  /** Forgets what the last moment did not use. */
  begin(): void {
    [this.#earlier, this.#kept] = [this.#kept, new Map()];
  }

  whole(view: ShownView, marks?: Marks): Painting {
    return marks ? this.#paint(view, 1, marks) : this.#remember("whole", view, () => this.#paint(view, 1));
  }

  /** Each role has a canvas of its own, since one cannot be in two places of the page. */
  thumbnail(view: ShownView): HTMLCanvasElement {
    const step = Math.ceil(Math.max(view.surface.columns, view.surface.rows) / THUMBNAIL_PIXELS);
    return this.#remember(`thumbnail ${view.role}`, view, () => this.#paint(view, step).bitmap);
  }

  nonFinite(view: ShownView): ReturnType<typeof findNonFinite> {
    return this.#remember("non-finite", view, () => findNonFinite(view.surface));
  }

  #paint(view: ShownView, step: number, marks?: Marks): Painting {
    const { surface } = view;
    const draw = (colorOf: (pixel: number) => number) =>
      bitmapOf(surface, marks ? highlighting(surface, colorOf, marks) : colorOf, step);
    if (isHeat(view)) {
      const heat = this.#remember("heat", view, () => heatOf(view.kind, countsOf(surface, this.#onlyOf(view))));
      return { heat, bitmap: draw((pixel) => heat.colorOf(heat.counts[pixel])) };
    }
    const display = this.#model.displayOf(view);
    const range = rangeOf(surface, display, step);
    return { range, bitmap: draw(colorsOf(surface, display, range)) };
  }

  /** The event to whose share a heat map is kept. */
  #onlyOf(view: ShownView): number | undefined {
    const { heatScope, stop } = this.#model.moment;
    return isHeat(view) && heatScope === "draw" ? stop : undefined;
  }

  #remember<T>(purpose: string, view: ShownView, make: () => T): T {
    const { number, surface } = view;
    const key = JSON.stringify([purpose, number, surface.version, this.#onlyOf(view), this.#model.displayOf(view)]);
    const made = (this.#kept.get(key) ?? this.#earlier.get(key) ?? make()) as T;
    this.#kept.set(key, made);
    return made;
  }
}
