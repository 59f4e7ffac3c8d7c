import { abbreviated, grouped } from "../../../base/quantities.ts";
import { bitmapOf, highlighting, type Marks, marksOf } from "./bitmap.ts";
import { channelLetters, colorsOf, type Range, rangeOf } from "./display.ts";
import { button, clamp, element, refill } from "./dom.ts";
import { countsOf, type Heat, heatOf } from "./heat.ts";
import { eventName, isHeat, type Model, type Moment, type ShownView } from "./model.ts";
import { Lens, Pane, type PaneContent } from "./pane.ts";
import type { Point } from "./surface.ts";
import { overlayMenus, toolbar } from "./toolbar.ts";
import { valueText } from "./value-text.ts";

/** The longer side of a thumbnail's bitmap. */
const THUMBNAIL_PIXELS = 144;
const HEAT_TITLES = { overdraw: "Overdraw", cost: "Shading cost" };

/** How a view's pixels are coloured now. */
interface Coloring {
  readonly colorOf: (pixel: number) => number;
  readonly range?: Range;
  readonly heat?: Heat;
}

const extentOf = ({ surface: { history } }: ShownView): Point => [history.width, history.height];

/** The middle of the page: a thumbnail of each view, the chosen one at large, and the heat maps below it. */
export class Pictures {
  readonly element: HTMLElement;
  readonly pane: Pane;
  readonly lens = new Lens();
  readonly #model: Model;
  readonly #strip = element("div", { class: "strip", role: "group", "aria-label": "Images" });
  readonly #tools = element("div", { class: "tools" });
  readonly #overlays = element("div", { class: "tools overlays" });
  readonly #notice = element("p", { class: "notice" });
  readonly #heatMaps;
  readonly #heatRow: HTMLElement;
  #heats = new Map<ShownView, Heat>();

  constructor(model: Model) {
    this.#model = model;
    const label = "The picture. The arrow keys move over its pixels.";
    this.pane = new Pane(model, this.lens, { tabindex: 0, role: "application", "aria-label": label });
    this.#heatMaps = (["overdraw", "cost"] as const).map((kind) => {
      const pane = new Pane(model, this.lens, { role: "img", "aria-label": HEAT_TITLES[kind] });
      const [caption, legend] = [element("figcaption"), element("div")];
      return { kind, pane, caption, legend, figure: element("figure", {}, caption, pane.element, legend) };
    });
    this.#heatRow = element(
      "div",
      { class: "heat" },
      this.#heatMaps.map(({ figure }) => figure),
    );
    const zoom = element("output", { class: "zoom", "aria-live": "off" });
    const tellZoom = () => zoom.replaceChildren(model.moment.main ? `${Math.round(100 * this.pane.scale)}%` : "");
    this.lens.listeners.push(tellZoom);
    const zooming = element(
      "div",
      { class: "zooming" },
      zoom,
      button({ "aria-label": "Zoom out" }, () => this.pane.zoomBy(1 / 2), "−"),
      button({ "aria-label": "Zoom in" }, () => this.pane.zoomBy(2), "+"),
      button({}, () => this.pane.zoomBy(0), "Fit"),
    );
    const stage = element("div", { class: "stage" }, this.pane.element, zooming);
    const top = element("div", { class: "top" }, this.#strip, this.#overlays);
    this.element = element("div", { class: "pictures" }, top, this.#tools, this.#notice, stage, this.#heatRow);
    model.on("moment", () => {
      this.#show(model.moment);
      tellZoom();
    });
  }

  #show(moment: Moment): void {
    const { views, main, heatScope, stop } = moment;
    const only = heatScope === "draw" ? stop : undefined;
    this.#heats = new Map(
      views.flatMap((view) => (isHeat(view) ? [[view, heatOf(view.kind, countsOf(view.surface, only))]] : [])),
    );
    refill(
      this.#strip,
      views.map((view) => this.#thumbnail(view, view === main)),
    );
    this.#revealThumbnail();
    const coloring = main && this.#coloringOf(main);
    refill(this.#tools, main && toolbar(this.#model, main, coloring?.range));
    refill(this.#overlays, main && overlayMenus(this.#model));
    this.#notice.textContent = this.#noticeOf(moment);
    this.#heatRow.hidden = this.#heats.size === 0;
    this.pane.show(main && coloring && this.#contentOf(main, coloring, this.#marksOf(moment)));
    for (const { kind, pane, caption, legend } of this.#heatMaps) {
      const view = views.find((each) => each.kind === kind);
      const heat = view && this.#heats.get(view);
      if (!view || !heat) continue;
      pane.show(this.#contentOf(view, this.#coloringOf(view)));
      const { length } = heat.counts;
      const figures = `mean ${abbreviated(heat.total / length)}, most ${grouped(heat.most)}`;
      refill(
        caption,
        element("b", {}, HEAT_TITLES[kind]),
        ` ${kind === "cost" ? "operations" : "fragments"}: ${figures}`,
      );
      refill(legend, heat.legend());
    }
  }

  #revealThumbnail(): void {
    const strip = this.#strip;
    const { offsetLeft = 0, offsetWidth = 0 } = strip.querySelector<HTMLElement>('[aria-pressed="true"]') ?? {};
    strip.scrollLeft = clamp(strip.scrollLeft, offsetLeft + offsetWidth - strip.clientWidth, offsetLeft);
  }

  #noticeOf({ event, stop, since, main }: Moment): string {
    const { events } = this.#model.frame;
    if (stop === undefined || !main)
      return events[event].isUnpictured ? "Its pictures were left out, to bound this file." : "It uses no image.";
    const { stride } = main.surface.history;
    const together = `The pictures are those after ${eventName(events[stop])}, and show the changes from ${eventName(events[since])} on as one.`;
    const thinned = `One pixel of each ${stride}×${stride} is kept of this image.`;
    return [since < stop && together, stride > 1 && thinned].filter(Boolean).join(" ");
  }

  #coloringOf(view: ShownView, step = 1): Coloring {
    const heat = this.#heats.get(view);
    if (heat) return { heat, colorOf: (pixel) => heat.colorOf(heat.counts[pixel]) };
    const display = this.#model.displayOf(view);
    const range = rangeOf(view.surface, display, step);
    return { range, colorOf: colorsOf(view.surface, display, range) };
  }

  #marksOf({ highlight, views, main, stop = 0 }: Moment): Marks | undefined {
    if (highlight === "off" || !main) return undefined;
    if (highlight === "changed") return marksOf(main.surface, stop);
    const overdraw = main.kind === "bound" ? undefined : views.find(({ kind }) => kind === "overdraw");
    if (!overdraw) return undefined;
    // The counts also change where a pass sets them back.
    const isDrawn = this.#model.frame.events[stop].kind !== "pass";
    return marksOf(overdraw.surface, isDrawn ? stop : -1);
  }

  #contentOf(view: ShownView, { colorOf, heat }: Coloring, marks?: Marks): PaneContent {
    const { surface } = view;
    const { views, main = view } = this.#model.moment;
    // The counts end where the render area does, and are shown in the place that they have in the attachments.
    const framing = (each: ShownView) => extentOf(isHeat(each) ? views[0] : each);
    const { channels, sample = 0 } = this.#model.displayOf(view);
    const letters = channelLetters(surface.format);
    return {
      bitmap: bitmapOf(surface, marks ? highlighting(surface, colorOf, marks) : colorOf),
      stride: surface.history.stride,
      extent: framing(view),
      marks,
      hasCursor: main.kind !== "bound" || String(framing(view)) === String(framing(main)),
      textsAt: (point) =>
        heat
          ? [grouped(heat.counts[surface.pixelAt(point)])]
          : surface
              .samplesOf(surface.bytesAt(point))
              [sample].filter((_, i) => channels.includes(letters[i]))
              .map((value) => valueText(surface.format, value)),
    };
  }

  #thumbnail(view: ShownView, isMain: boolean): HTMLElement {
    const { surface, role, name, kind } = view;
    const step = Math.ceil(Math.max(surface.columns, surface.rows) / THUMBNAIL_PIXELS);
    const { format, width, height } = surface.history;
    const title = isHeat(view) ? role : `${name}: ${format}, ${width}×${height}`;
    return button(
      { class: kind, title, "data-key": role, "aria-pressed": isMain },
      () => void this.#model.choose({ role }),
      bitmapOf(surface, this.#coloringOf(view, step).colorOf, step),
      element("b", {}, name || role),
      element("span", {}, name ? role : "heat map"),
    );
  }
}
