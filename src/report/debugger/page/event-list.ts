import type { FrameEvent } from "../capture.ts";
import { clamp, element, onKeys } from "./dom.ts";
import type { Model } from "./model.ts";

/** In CSS pixels. Rows of one height can be made only as they scroll into sight. */
const ROW_HEIGHT = 26;
const ROWS_AT_ONCE = 100;
const PAGE_ROWS = 20;
const DEEPEST_INDENT = 6;

/** An event, or without one the heading of a debug label. */
interface Row {
  readonly event?: number;
  readonly label?: string;
  readonly depth: number;
}

const searchText = ({ command, draw, subject, labels, place }: FrameEvent) =>
  [command, draw === undefined ? "" : `draw ${draw}`, subject, ...labels, place].join("\n").toLowerCase();

function rowsOf(events: readonly FrameEvent[], filter: string): Row[] {
  let open: readonly string[] = [];
  let passLabels = 0;
  return events.flatMap((each, event) => {
    const { labels, isInPass, kind } = each;
    if (kind === "pass") passLabels = labels.length;
    if (filter && !searchText(each).includes(filter)) return [];
    const differing = labels.findIndex((label, i) => label !== open[i]);
    open = labels;
    const headings = labels.map((label, i) => ({ label, depth: i + Number(isInPass && i >= passLabels) }));
    return [...(differing < 0 ? [] : headings.slice(differing)), { event, depth: labels.length + Number(isInPass) }];
  });
}

/** The passes, draws and other work of the frame, with a filter. */
export class EventList {
  readonly element: HTMLElement;
  readonly filter = element("input", { type: "search", placeholder: "Filter", "aria-label": "Filter the commands" });
  readonly #model: Model;
  readonly #box = element("div", { class: "events", role: "listbox", tabindex: 0, "aria-label": "Commands" });
  readonly #track = element("div", { role: "presentation" });
  #rows: Row[] = [];
  /** Those that pass the filter. */
  #events: number[] = [];

  constructor(model: Model) {
    this.#model = model;
    this.element = element("nav", {}, this.filter, this.#box);
    this.#box.append(this.#track);
    this.#box.addEventListener("scroll", () => this.#draw());
    this.#box.addEventListener("click", ({ target }) => {
      const event = target instanceof Element && target.closest<HTMLElement>("[data-event]")?.dataset.event;
      if (event) void model.choose({ event: Number(event) });
    });
    this.filter.addEventListener("input", () => this.#applyFilter());
    const enter = () => {
      this.step(0);
      this.#box.focus();
    };
    onKeys(this.filter, { Enter: enter, ArrowDown: enter });
    const steps = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: PAGE_ROWS,
      PageUp: -PAGE_ROWS,
      End: Infinity,
      Home: -Infinity,
    };
    onKeys(this.#box, Object.fromEntries(Object.entries(steps).map(([key, by]) => [key, () => this.step(by)])));
    model.on("choice", () => this.#reveal());
    this.#applyFilter();
  }

  /** Chooses the event so many further on, of those that pass the filter. */
  step(by: number): void {
    const [events, { event }] = [this.#events, this.#model.choice];
    const from = by < 0 ? events.filter((each) => each < event).length : events.findLastIndex((each) => each <= event);
    if (events.length > 0) void this.#model.choose({ event: events[clamp(from + by, 0, events.length - 1)] });
  }

  #applyFilter(): void {
    this.#rows = rowsOf(this.#model.frame.events, this.filter.value.trim().toLowerCase());
    this.#events = this.#rows.flatMap(({ event }) => event ?? []);
    this.#track.style.height = `${this.#rows.length * ROW_HEIGHT}px`;
    this.#reveal();
  }

  #reveal(): void {
    const box = this.#box;
    const row = this.#rows.findIndex(({ event }) => event === this.#model.choice.event);
    // One row more stays in sight on both sides, since the one above may be its label.
    box.scrollTop = clamp(box.scrollTop, (row + 2) * ROW_HEIGHT - box.clientHeight, (row - 1) * ROW_HEIGHT);
    box.setAttribute("aria-activedescendant", row < 0 ? "" : `event-${this.#model.choice.event}`);
    this.#draw();
  }

  #draw(): void {
    const first = Math.max(Math.floor(this.#box.scrollTop / ROW_HEIGHT) - PAGE_ROWS / 2, 0);
    const rows = this.#rows.slice(first, first + ROWS_AT_ONCE).map((row, i) => this.#row(row, first + i));
    this.#track.replaceChildren(...(rows.length > 0 ? rows : [element("p", { class: "quiet" }, "Nothing matches.")]));
  }

  #row({ event, label, depth }: Row, position: number): HTMLElement {
    const style = `top:${position * ROW_HEIGHT}px;padding-left:${8 + 10 * Math.min(depth, DEEPEST_INDENT)}px`;
    if (event === undefined) return element("div", { class: "row label", role: "presentation", style }, label);
    const { events } = this.#model.frame;
    const { kind, draw, command, subject, stop, isBlank, arguments: given } = events[event];
    const attributes = {
      id: `event-${event}`,
      class: `row ${kind}${stop === event ? "" : " unpictured"}`,
      role: "option",
      style,
      title: `${command} ${given}`,
      "data-event": event,
      "aria-selected": event === this.#model.choice.event,
      "aria-posinset": event + 1,
      "aria-setsize": events.length,
    };
    return element(
      "div",
      attributes,
      draw !== undefined && element("span", { class: "ordinal" }, String(draw)),
      element("b", {}, kind === "draw" ? subject : kind === "pass" ? "pass" : command),
      element("span", { class: "quiet" }, kind === "draw" ? given : subject || given),
      isBlank && element("span", { class: "blank", title: "No fragment of it passed" }, "blank"),
    );
  }
}
