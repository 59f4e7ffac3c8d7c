import type { CapturedFrame, FrameEvent, View } from "../capture.ts";
import { type Display, defaultDisplay } from "./display.ts";
import { type Point, Surface } from "./surface.ts";

/** What the user has chosen to see. */
export interface Choice {
  readonly event: number;
  /** Of a view. It lasts through events that have no such view. */
  readonly role?: string;
  /** Counts a view's layers. */
  readonly layer: number;
  readonly highlight: "off" | "covered" | "changed";
  readonly heatScope: "pass" | "draw";
}

/** A view with the chosen layer loaded, and wound to the chosen event. */
export interface ShownView extends View {
  readonly number: number;
  readonly surface: Surface;
}

/** All that the parts of the page show for one choice. */
export interface Moment extends Choice {
  /** The event that the pictures are of. */
  readonly stop?: number;
  readonly views: readonly ShownView[];
  readonly main?: ShownView;
}

/** The pixel whose values are shown. A pinned one does not follow the pointer. */
export interface Cursor {
  readonly point: Point;
  readonly isPinned: boolean;
}

type Change = "choice" | "moment" | "cursor";

export const isHeat = <T extends View>(view: T): view is T & { kind: "overdraw" | "cost" } =>
  view.kind === "overdraw" || view.kind === "cost";

/** Such as `draw 3` or `blitImage`. */
export const eventName = ({ draw, command }: FrameEvent): string => (draw === undefined ? command : `draw ${draw}`);

/** The captured frame, and what of it is on show. The parts of the page change it, and listen to it. */
export class Model {
  readonly frame: CapturedFrame;
  moment: Moment;
  cursor?: Cursor;
  #choice: Choice;
  readonly #patches: Uint8Array<ArrayBuffer>;
  readonly #surfaces = new Map<number, Promise<Surface>>();
  readonly #displays = new Map<string, Display>();
  readonly #listeners: Record<Change, (() => void)[]> = { choice: [], moment: [], cursor: [] };

  constructor(frame: CapturedFrame, patches: Uint8Array<ArrayBuffer>) {
    this.frame = frame;
    this.#patches = patches;
    this.#choice = { event: frame.start, layer: 0, highlight: "off", heatScope: "pass" };
    this.moment = { ...this.#choice, views: [] };
  }

  get choice(): Choice {
    return this.#choice;
  }

  /** A `choice` is told at once, and its `moment` when the pictures are unpacked. */
  on(change: Change, listener: () => void): void {
    this.#listeners[change].push(listener);
  }

  async choose(changes: Partial<Choice> = {}): Promise<void> {
    const choice = { ...this.#choice, ...changes };
    this.#choice = choice;
    this.#tell("choice");
    const { events } = this.frame;
    const { stop } = events[choice.event];
    const views = await Promise.all(
      (stop === undefined ? [] : (events[stop].views ?? [])).map(async (view) => {
        const number = view.surfaces[Math.min(choice.layer, view.surfaces.length - 1)];
        return { ...view, number, surface: await this.#load(number) };
      }),
    );
    // Keys that wait get their turn first, so that one which is held down skips pictures instead of lagging.
    await new Promise((resolve) => setTimeout(resolve));
    if (choice !== this.#choice) return;
    for (const { surface } of views) surface.seek(stop ?? 0);
    const main = views.find(({ role }) => role === choice.role) ?? views.at(0);
    this.moment = { ...choice, stop, views, main };
    this.#tell("moment");
  }

  point(cursor: Cursor | undefined): void {
    this.cursor = cursor;
    this.#tell("cursor");
  }

  /** Each image keeps its own, wherever in the frame it turns up. */
  displayOf({ name, surface }: ShownView): Display {
    return this.#displays.get(name) ?? defaultDisplay(surface.format);
  }

  adjust(view: ShownView, changes: Partial<Display>): void {
    this.#displays.set(view.name, { ...this.displayOf(view), ...changes });
    void this.choose();
  }

  #load(number: number): Promise<Surface> {
    const surface = this.#surfaces.get(number) ?? Surface.load(this.frame.surfaces[number], this.#patches);
    this.#surfaces.set(number, surface);
    return surface;
  }

  #tell(change: Change): void {
    for (const listener of this.#listeners[change]) listener();
  }
}
