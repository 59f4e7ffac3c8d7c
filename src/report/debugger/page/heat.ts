import { grouped } from "../../../base/quantities.ts";
import { HEAT_BANDS, heatBand, heatBandLabel } from "../../heat-map.ts";
import { cssColor } from "./display.ts";
import { element } from "./dom.ts";
import type { Surface } from "./surface.ts";

/** A count for each pixel, and how it is coloured. */
export interface Heat {
  readonly counts: Uint32Array;
  readonly most: number;
  readonly total: number;
  colorOf(count: number): number;
  legend(): HTMLElement;
}

/** Rises in lightness all the way, so it reads without colour vision too. */
const COST_RAMP = [
  [12, 10, 30],
  [70, 16, 108],
  [150, 40, 104],
  [222, 82, 58],
  [250, 166, 20],
  [252, 252, 170],
];

const word = ([r, g, b]: readonly number[]) => r | (g << 8) | (b << 16) | (255 << 24);

const COST_COLORS = Array.from({ length: 256 }, (_, step) => {
  const along = (step / 256) * (COST_RAMP.length - 1);
  const [from, to] = COST_RAMP.slice(Math.floor(along));
  return word(from.map((value, i) => Math.round(value + (to[i] - value) * (along % 1))));
});
const BAND_COLORS = HEAT_BANDS.map(({ color }) => word(color));

/** The counts since the pass began; or only what an event added, to a surface that is wound to it. */
export function countsOf(surface: Surface, only?: number): Uint32Array {
  const sums = new Uint32Array(surface.bytes.buffer);
  if (only === undefined) return sums;
  const added = new Uint32Array(sums.length);
  surface.forEachChange(only, (pixel, before, after, at) => {
    added[pixel] = Math.max(after.getUint32(at, true) - before.getUint32(at, true), 0);
  });
  return added;
}

function overdrawLegend(): HTMLElement {
  const bands = BAND_COLORS.map((color, i) =>
    element("span", { style: `border-color:${cssColor(color)}` }, heatBandLabel(i)),
  );
  return element("div", { class: "bands" }, bands);
}

function costLegend(most: number): HTMLElement {
  const ticks = [0, most / 4, most].map((count) =>
    element("span", {}, grouped(count < 10 ? count : Math.round(count))),
  );
  const stops = COST_RAMP.map((color) => cssColor(word(color)));
  return element("div", { class: "ramp", style: `border-image:linear-gradient(90deg,${stops}) 1` }, ticks);
}

/** Cost goes by its square root, or a few pixels under many layers would leave all the others dark. */
export function heatOf(kind: "overdraw" | "cost", counts: Uint32Array): Heat {
  let [most, total] = [0, 0];
  for (let i = 0; i < counts.length; i++) {
    total += counts[i];
    if (counts[i] > most) most = counts[i];
  }
  const found = { counts, most, total };
  if (kind === "overdraw")
    return { ...found, colorOf: (count) => BAND_COLORS[heatBand(count)], legend: overdrawLegend };
  const colorOf = (count: number) => COST_COLORS[Math.round(255 * Math.sqrt(count / (most || 1)))];
  return { ...found, colorOf, legend: () => costLegend(most) };
}
