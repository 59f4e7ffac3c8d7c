import { channelLetters, type Range } from "./display.ts";
import { button, type Child, element, menu } from "./dom.ts";
import { isHeat, type Model, type ShownView } from "./model.ts";

/** The ways to show an image's channels. */
export function channelChoices({ surface }: ShownView): string[] {
  const letters = channelLetters(surface.format);
  return [...new Set([letters.replace("A", ""), letters, ...letters])];
}

/** The samples of a view, after their mean. */
export const sampleChoices = ({ surface }: ShownView): (number | undefined)[] => [
  undefined,
  ...Array(surface.history.samples).keys(),
];

function rangeFields(model: Model, view: ShownView, range: Range): HTMLElement {
  const fields = ["Black point", "White point"].map((label, end) => {
    const value = Number(range[end].toPrecision(6));
    const field = element("input", { value, inputmode: "decimal", "aria-label": label, "data-key": label });
    field.addEventListener("change", () => {
      const typed = Number.parseFloat(field.value);
      model.adjust(view, Number.isFinite(typed) ? { range: end === 0 ? [typed, range[1]] : [range[0], typed] } : {});
    });
    return field;
  });
  const isFitted = !model.displayOf(view).range;
  const fit = () => model.adjust(view, { range: isFitted ? [0, 1] : undefined });
  const auto = button(
    { "data-key": "auto", "aria-pressed": isFitted, title: "Fit the range to the values" },
    fit,
    "Auto",
  );
  return element("span", { class: "range" }, "Range", fields, auto);
}

function displayControls(model: Model, view: ShownView, range: Range): Child {
  const { channels, sample, encodesSrgb } = model.displayOf(view);
  const choices = channelChoices(view);
  const samples = sampleChoices(view).map((each) => [each, String(each ?? "mean")] as const);
  const channelButtons = choices.map((each) =>
    button({ "data-key": each, "aria-pressed": each === channels }, () => model.adjust(view, { channels: each }), each),
  );
  return [
    choices.length > 1 && element("span", { class: "joined", role: "group", "aria-label": "Channels" }, channelButtons),
    samples.length > 2 && menu("Sample", samples, sample, (chosen) => model.adjust(view, { sample: chosen })),
    rangeFields(model, view, range),
    view.surface.format.aspects[0] === "color" &&
      view.surface.format.numeric !== "srgb" &&
      button(
        { "data-key": "curve", "aria-pressed": encodesSrgb, title: "Take the values for linear light" },
        () => model.adjust(view, { encodesSrgb: !encodesSrgb }),
        "sRGB",
      ),
  ];
}

/** The controls of one view. `range` is the one in force, which a heat map lacks. */
export function toolbar(model: Model, view: ShownView, range: Range | undefined): Child {
  const layers = view.surfaces.map((number, i) => [i, String(model.frame.surfaces[number].layer)] as const);
  const layer = Math.min(model.moment.layer, layers.length - 1);
  return [
    layers.length > 1 && menu("Layer", layers, layer, (chosen) => void model.choose({ layer: chosen })),
    range && displayControls(model, view, range),
  ];
}

/** The controls that hold for all views. */
export function overlayMenus(model: Model): Child {
  const { highlight, heatScope, views } = model.moment;
  const highlights = (["off", "covered", "changed"] as const).map((each) => [each, each] as const);
  const scopes = [["pass", "pass so far"] as const, ["draw", "this draw"] as const];
  return [
    menu("Highlight", highlights, highlight, (chosen) => void model.choose({ highlight: chosen })),
    views.some(isHeat) && menu("Heat of", scopes, heatScope, (chosen) => void model.choose({ heatScope: chosen })),
  ];
}
