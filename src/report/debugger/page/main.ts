// The frame debugger's script. It runs in the browser, so nothing that it imports may import a `node:` module.

import type { CapturedFrame } from "../capture.ts";
import { element, onKeys, refill } from "./dom.ts";
import { eventDetails, eventHeading } from "./event-details.ts";
import { EventList } from "./event-list.ts";
import { isHeat, Model, type ShownView } from "./model.ts";
import { Pictures } from "./pictures.ts";
import { PixelPanel } from "./pixel-panel.ts";
import { inflate } from "./surface.ts";
import { channelChoices, sampleChoices } from "./toolbar.ts";

interface Shortcut {
  /** Two keys go forwards and backwards. */
  readonly keys: readonly string[];
  readonly help: string;
  act(direction: number): unknown;
}

function embedded(id: string): Uint8Array<ArrayBuffer> {
  const text = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

const next = <T>(choices: readonly T[], now: T, direction: number): T =>
  choices[(choices.indexOf(now) + direction + choices.length) % choices.length];

function shortcutsOf(model: Model, list: EventList, { pane }: Pictures, pixel: PixelPanel): Shortcut[] {
  const onMain = (act: (view: ShownView, direction: number) => unknown) => (direction: number) =>
    model.moment.main && act(model.moment.main, direction);
  const onImage = (act: (view: ShownView, direction: number) => unknown) =>
    onMain((view, direction) => !isHeat(view) && act(view, direction));
  const stepPass = (direction: number) => {
    const starts = model.frame.events.flatMap(({ isInPass }, i) => (isInPass ? [] : i));
    const now = model.choice.event;
    const event = direction > 0 ? starts.find((i) => i > now) : starts.findLast((i) => i < now);
    return model.choose({ event: event ?? now });
  };
  return [
    { keys: ["j", "k"], help: "next and previous command", act: (by) => list.step(by) },
    { keys: ["J", "K"], help: "next and previous pass", act: stepPass },
    { keys: ["/"], help: "filter the commands", act: () => list.filter.select() },
    {
      keys: ["i", "I"],
      help: "next and previous image",
      act: onMain((view, by) => model.choose({ role: next(model.moment.views, view, by).role })),
    },
    {
      keys: ["l", "L"],
      help: "layer",
      act: onMain(({ surfaces }, by) => model.choose({ layer: next([...surfaces.keys()], model.choice.layer, by) })),
    },
    {
      keys: ["s", "S"],
      help: "sample",
      act: onImage((view, by) =>
        model.adjust(view, { sample: next(sampleChoices(view), model.displayOf(view).sample, by) }),
      ),
    },
    {
      keys: ["c", "C"],
      help: "channels",
      act: onImage((view, by) =>
        model.adjust(view, { channels: next(channelChoices(view), model.displayOf(view).channels, by) }),
      ),
    },
    {
      keys: ["a"],
      help: "fit the range to the values",
      act: onImage((view) => model.adjust(view, { range: model.displayOf(view).range ? undefined : [0, 1] })),
    },
    {
      keys: ["h"],
      help: "highlight what the draw covered, or changed",
      act: () => model.choose({ highlight: next(["off", "covered", "changed"] as const, model.choice.highlight, 1) }),
    },
    {
      keys: ["d"],
      help: "heat of this draw, or of the pass so far",
      act: () => model.choose({ heatScope: next(["pass", "draw"] as const, model.choice.heatScope, 1) }),
    },
    { keys: ["+", "-"], help: "zoom in and out", act: (by) => pane.zoomBy(2 ** by) },
    { keys: ["0"], help: "fit the picture", act: () => pane.zoomBy(0) },
    {
      keys: ["p"],
      help: "go to the picture, where arrows move the pixel; with Shift, by 10",
      act: () => pane.element.focus(),
    },
    { keys: ["g"], help: "go to a pixel by its position", act: () => pixel.field.select() },
    { keys: ["Escape"], help: "let go of the pixel", act: () => model.point(undefined) },
  ];
}

/** Gives the list of them, which `?` unfolds. */
function installShortcuts(shortcuts: readonly Shortcut[], pictures: Pictures): HTMLElement {
  const rows = shortcuts.map(({ keys, help }) => [
    element(
      "dt",
      {},
      keys.map((key) => element("kbd", {}, key)),
    ),
    element("dd", {}, help),
  ]);
  const summary = element("summary", {}, "Keys");
  const help = element("details", { class: "keys" }, summary, element("dl", {}, rows));
  onKeys(help, { Escape: () => help.removeAttribute("open") });
  const actions = shortcuts.flatMap(({ keys, act }) => keys.map((key, i) => [key, () => act(i === 0 ? 1 : -1)]));
  onKeys(document.body, {
    ...Object.fromEntries(actions),
    "=": () => pictures.pane.zoomBy(2),
    "?": () => help.toggleAttribute("open") && summary.focus(),
  });
  return help;
}

async function start(root: HTMLElement): Promise<void> {
  const frame: CapturedFrame = JSON.parse(new TextDecoder().decode(await inflate(embedded("captured-frame"))));
  const model = new Model(frame, embedded("captured-patches"));
  const [list, pictures] = [new EventList(model), new Pictures(model)];
  const pixel = new PixelPanel(model, pictures.pane);
  const [title, details] = [element("div", { class: "title" }), element("section")];
  const help = installShortcuts(shortcutsOf(model, list, pictures, pixel), pictures);
  for (const field of [list.filter, pixel.field]) onKeys(field, { Escape: () => pictures.pane.element.focus() });
  model.on("choice", () => {
    root.ariaBusy = "true";
    refill(title, eventHeading(frame.events[model.choice.event]));
    refill(details, eventDetails(frame, model.choice.event));
  });
  model.on("moment", () => {
    root.ariaBusy = "false";
  });
  // These lie below the debugger, which fills the window.
  const links = Object.entries({ omissions: "Left out", "scene-0": "Report" }).map(
    ([id, text]) => document.getElementById(id) !== null && element("a", { href: `#${id}` }, text),
  );
  const aside = element("aside", { tabindex: 0, "aria-label": "Pixel, funnel and state" }, pixel.element, details);
  refill(root, element("div", { class: "bar" }, title, links, help), list.element, pictures.element, aside);
  await model.choose();
}

const root = document.getElementById("debugger");
if (root) start(root).catch((error) => refill(root, element("p", {}, `The frame debugger could not start: ${error}`)));
