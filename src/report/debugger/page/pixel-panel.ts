import { grouped } from "../../../base/quantities.ts";
import { cssColor, defaultDisplay, toner } from "./display.ts";
import { button, type Child, element, refill } from "./dom.ts";
import { countsOf } from "./heat.ts";
import { eventName, isHeat, type Model, type ShownView } from "./model.ts";
import type { Pane } from "./pane.ts";
import type { Point, Surface } from "./surface.ts";
import { hexText, valueText } from "./value-text.ts";

/** Of a longer history, those round the chosen event. */
const MOST_CHANGES = 8;

function swatch({ format }: Surface, [r, g = 0, b = 0]: readonly number[]): Child {
  const { range, encodesSrgb } = defaultDisplay(format);
  const color = range && cssColor(toner(range, encodesSrgb)(r, g, b));
  return color && element("i", { class: "swatch", style: `background:${color}` });
}

function sampleLine(surface: Surface, values: readonly number[], before?: Child): HTMLElement {
  const numbers = values.map((value) => element("span", {}, valueText(surface.format, value), " "));
  return element("span", { class: "values" }, before, swatch(surface, values), numbers);
}

/** The values of the pixel under the cursor in each view, and the commands that changed it. */
export class PixelPanel {
  readonly element: HTMLElement;
  readonly field = element("input", { placeholder: "x, y", "aria-label": "Go to a pixel: its column and its row" });
  readonly #model: Model;
  readonly #pin: HTMLElement;
  readonly #values = element("div", { class: "readout", role: "status" });
  readonly #history = element("div");

  constructor(model: Model, pane: Pane) {
    this.#model = model;
    const toggle = () => model.cursor && model.point({ ...model.cursor, isPinned: !model.cursor.isPinned });
    this.#pin = button({ title: "Keep this pixel while the pointer moves" }, toggle, "Pin");
    this.field.addEventListener("change", () => {
      const [x, y] = (this.field.value.match(/\d+/g) ?? []).map(Number);
      if (y !== undefined) pane.goTo([x, y]);
    });
    const heading = element("div", { class: "heading" }, element("h3", {}, "Pixel"), this.field, this.#pin);
    this.element = element("section", { class: "pixel" }, heading, this.#values, this.#history);
    for (const change of ["cursor", "moment"] as const) model.on(change, () => this.#show());
  }

  #show(): void {
    const { cursor, moment } = this.#model;
    const { main, views } = moment;
    this.element.hidden = !main;
    this.element.classList.toggle("pointed", cursor !== undefined);
    this.field.value = cursor?.point.join(", ") ?? "";
    this.#pin.setAttribute("aria-pressed", String(cursor?.isPinned ?? false));
    // A screen reader would never catch up with the pointer.
    this.#values.setAttribute("aria-live", cursor?.isPinned ? "polite" : "off");
    if (!cursor || !main) {
      refill(this.#values, element("p", { class: "quiet" }, "Point at the picture, or press the arrow keys in it."));
      refill(this.#history);
      return;
    }
    const sizeOf = ({ surface: { history } }: ShownView) => `${history.width} ${history.height}`;
    const isBeside = (view: ShownView) => sizeOf(view) === sizeOf(main) || ![view.kind, main.kind].includes("bound");
    const shown = views.filter((view) => isBeside(view) && view.surface.contains(cursor.point));
    const rows = shown.map((view) => this.#row(view, cursor.point));
    refill(this.#values, rows.length > 0 ? element("table", {}, rows) : "It lies outside this image.");
    refill(this.#history, shown.includes(main) && this.#changes(main, cursor.point));
  }

  #row(view: ShownView, point: Point): HTMLElement {
    const { surface, role, name } = view;
    const kept = surface.pointOf(surface.pixelAt(point));
    const elsewhere = String(kept) !== String(point) && element("small", {}, `at ${kept.join(", ")}`);
    const heading = element("th", { scope: "row", title: role }, name || role, elsewhere);
    const cell = isHeat(view) ? this.#counts(surface, point) : this.#samples(view, point);
    return element("tr", { "data-role": role }, heading, element("td", {}, cell));
  }

  #counts(surface: Surface, point: Point): Child {
    const { moment, frame } = this.#model;
    const count = countsOf(surface)[surface.pixelAt(point)];
    const changes = surface.changesOf(point);
    const own = changes.findIndex(({ event }) => event === moment.stop && frame.events[event].kind !== "pass");
    const added = own < 0 ? 0 : count - (own > 0 ? surface.samplesOf(changes[own - 1].bytes)[0][0] : 0);
    const share =
      added > 0 &&
      ` +${grouped(added)} by ${frame.events[changes[own].event].span === 1 ? "this draw" : "these draws"}`;
    return [element("span", { class: "values count" }, grouped(count)), element("small", {}, share)];
  }

  /** Samples that are all alike are given once. */
  #samples(view: ShownView, point: Point): Child {
    const { surface } = view;
    const [bytes, size] = [surface.bytesAt(point), surface.format.bytes];
    const samples = surface.samplesOf(bytes);
    const patterns = samples.map((_, i) => hexText(bytes.subarray(i * size, (i + 1) * size)));
    const areAlike = new Set(patterns).size === 1;
    const lines = (areAlike ? samples.slice(0, 1) : samples).map((values, i) =>
      sampleLine(surface, values, !areAlike && element("span", { class: "quiet" }, `${i}: `)),
    );
    if (view !== this.#model.moment.main) return lines;
    const { sample = 0 } = this.#model.displayOf(view);
    const which = samples.length === 1 ? "" : areAlike ? "all samples: " : `sample ${sample}: `;
    return [lines, element("small", {}, `${surface.format.name}, ${which}bytes\u00a0${patterns[sample]}`)];
  }

  #changes(view: ShownView, point: Point): Child {
    const [model, { surface }] = [this.#model, view];
    const { frame, moment } = model;
    const changes = isHeat(view) ? [] : surface.changesOf(point);
    const current = changes.findLastIndex(({ event }) => event <= (moment.stop ?? 0));
    const first = Math.max(Math.min(current - MOST_CHANGES / 2, changes.length - MOST_CHANGES), 0);
    const { sample = 0 } = model.displayOf(view);
    const entries = changes.slice(first, first + MOST_CHANGES).map(({ event, isFound, bytes }, i) => {
      const when = isFound ? "before " : frame.events[event].span === 1 ? "" : "up to ";
      const role = frame.events[event].views?.find(({ name }) => name === view.name)?.role;
      return button(
        { "data-key": `${when}${event}`, "aria-current": first + i === current },
        () => void model.choose({ event, role }),
        element("b", {}, when, eventName(frame.events[event])),
        sampleLine(surface, surface.samplesOf(bytes)[sample]),
      );
    });
    const more =
      changes.length > MOST_CHANGES ? `: ${first + 1} to ${first + entries.length} of ${changes.length}` : "";
    // A heat map counts the layers as the pass does, and so does `inspect`.
    const layer = moment.views.find(isHeat)?.surface.history.layer;
    const command = `${frame.inspect} --pixel ${point}${layer ? ` --layer ${layer}` : ""}`;
    return [
      entries.length > 0 && [
        element("h4", {}, `Changes to ${view.name}${more}`),
        element("div", { class: "changes" }, entries),
      ],
      view.kind !== "bound" && layer !== undefined && element("code", { class: "command" }, command),
    ];
  }
}
