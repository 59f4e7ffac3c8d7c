import { abbreviated, counted, grouped } from "../../../base/quantities.ts";
import { type Marks, marksOf } from "./bitmap.ts";
import { channelLetters } from "./display.ts";
import { button, type Child, clamp, element, refill } from "./dom.ts";
import { eventName, isHeat, type Model, type Moment, type ShownView } from "./model.ts";
import { Painter, type Painting } from "./painter.ts";
import { Lens, Pane, type PaneContent } from "./pane.ts";
import type { Point } from "./surface.ts";
import { overlayMenus, toolbar } from "./toolbar.ts";
import { valueText } from "./value-text.ts";

const HEAT_TITLES = { overdraw: "Overdraw", cost: "Shading cost" };
const HEAT_UNITS = { overdraw: "fragments", cost: "operations" };

const zoomText = (scale: number) => (scale < 10 ? `${Math.round(100 * scale)}%` : `${Math.round(scale)}×`);

const extentOf = ({ surface: { history } }: ShownView): Point => [history.width, history.height];

/** The middle of the page: a thumbnail of each view, the chosen one at large, and the heat maps below it. */
export class Pictures {
  readonly element: HTMLElement;
  readonly pane: Pane;
  readonly #lens = new Lens();
  readonly #model: Model;
  readonly #strip = element("div", { class: "strip", role: "group", "aria-label": "Images" });
  readonly #tools = element("div", { class: "tools" });
  readonly #overlays = element("div", { class: "tools overlays" });
  readonly #notices = element("div", { class: "notices" });
  readonly #heatMaps;
  readonly #heatRow: HTMLElement;
  readonly #painter: Painter;

  constructor(model: Model) {
    this.#model = model;
    this.#painter = new Painter(model);
    const label = "The picture. The arrow keys move over its pixels.";
    this.pane = new Pane(model, this.#lens, { tabindex: 0, role: "application", "aria-label": label });
    this.#heatMaps = (["overdraw", "cost"] as const).map((kind) => {
      const pane = new Pane(model, this.#lens, { role: "img", "aria-label": HEAT_TITLES[kind] });
      const [caption, legend] = [element("figcaption"), element("div")];
      return { kind, pane, caption, legend, figure: element("figure", {}, caption, pane.element, legend) };
    });
    this.#heatRow = element(
      "div",
      { class: "heat" },
      this.#heatMaps.map(({ figure }) => figure),
    );
    const zoom = element("output", { class: "zoom", "aria-live": "off" });
    const tellZoom = () => zoom.replaceChildren(model.moment.main ? zoomText(this.pane.scale) : "");
    this.#lens.listeners.push(tellZoom);
    const zooming = element(
      "div",
      { class: "zooming" },
      zoom,
      button({ "aria-label": "Zoom out" }, () => this.pane.zoomBy(1 / 2), "−"),
      button({ "aria-label": "Zoom in" }, () => this.pane.zoomBy(2), "+"),
      button({}, () => this.pane.zoomBy(0), "Fit"),
    );
    const stage = element("div", { class: "stage" }, this.pane.element, this.#notices);
    const controls = element("div", { class: "top" }, this.#tools, zooming);
    const top = element("div", { class: "top" }, this.#strip, this.#overlays);
    this.element = element("div", { class: "pictures" }, top, controls, stage, this.#heatRow);
    model.on("moment", () => {
      this.#show(model.moment);
      tellZoom();
    });
  }

  #show(moment: Moment): void {
    const { views, main } = moment;
    this.#painter.begin();
    const thumbnails = views.map((view) => this.#thumbnail(view, view === main));
    refill(this.#strip, thumbnails);
    this.#revealThumbnail();
    const marks = this.#marksOf(moment);
    const painting = main && this.#painter.whole(main, marks);
    refill(this.#tools, main && toolbar(this.#model, main, painting?.range));
    refill(this.#overlays, main && overlayMenus(this.#model));
    refill(this.#notices, this.#noticesOf(moment));
    this.#heatRow.hidden = !views.some(isHeat);
    this.pane.show(main && painting && this.#contentOf(main, painting, marks));
    for (const { kind, pane, caption, legend } of this.#heatMaps) {
      const view = views.find((each) => each.kind === kind);
      const map = view && this.#painter.whole(view);
      if (!view || !map?.heat) continue;
      pane.show(this.#contentOf(view, map));
      const { total, counts, most } = map.heat;
      const figures = ` ${HEAT_UNITS[kind]}: mean ${abbreviated(total / counts.length)}, most ${grouped(most)}`;
      refill(caption, element("b", {}, HEAT_TITLES[kind]), figures);
      refill(legend, map.heat.legend());
    }
  }

  #revealThumbnail(): void {
    const strip = this.#strip;
    const { offsetLeft = 0, offsetWidth = 0 } = strip.querySelector<HTMLElement>('[aria-pressed="true"]') ?? {};
    strip.scrollLeft = clamp(strip.scrollLeft, offsetLeft + offsetWidth - strip.clientWidth, offsetLeft);
  }

  #noticesOf({ event, stop, main }: Moment): Child {
    const { events } = this.#model.frame;
    const notice = (text: string) => element("span", {}, text);
    if (stop === undefined || !main)
      return notice(
        events[event].isUnpictured ? "Its pictures were left out, to bound this file." : "It uses no image.",
      );
    const [{ span = 1 }, { stride }] = [events[stop], main.surface.history];
    const { count, first } = this.#painter.nonFinite(main);
    const find = () => this.pane.goTo(main.surface.pointOf(first));
    return [
      span > 1 && notice(`As after ${eventName(events[stop])}: ${grouped(span)} commands share these pictures.`),
      stride > 1 && notice(`One pixel of each ${stride}×${stride} is kept.`),
      count > 0 && button({ "data-key": "find" }, find, `NaN or ∞ in ${counted(count, "pixel")}: go to the first`),
    ];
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

  #contentOf(view: ShownView, { bitmap, heat }: Painting, marks?: Marks): PaneContent {
    const { surface } = view;
    const { main = view } = this.#model.moment;
    const { channels, sample = 0 } = this.#model.displayOf(view);
    const letters = channelLetters(surface.format);
    return {
      bitmap,
      stride: surface.history.stride,
      extent: extentOf(view),
      marks,
      hasCursor: main.kind !== "bound" || String(extentOf(view)) === String(extentOf(main)),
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
    const { format, width, height } = surface.history;
    const title = isHeat(view) ? role : `${name}: ${format}, ${width}×${height}`;
    return button(
      { class: kind, title, "data-key": role, "aria-pressed": isMain },
      () => void this.#model.choose({ role }),
      this.#painter.thumbnail(view),
      element("b", {}, name || role),
      element("span", {}, name ? role : "heat map"),
    );
  }
}
