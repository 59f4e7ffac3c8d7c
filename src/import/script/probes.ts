import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { CompareOp } from "../../vulkan/enums.ts";
import type { Rect } from "../../vulkan/state.ts";
import { linearToSrgb } from "../../vulkan/texel.ts";
import { channelText } from "./passes.ts";
import { imageFormat } from "./resources.ts";
import { keyOf, nextIsNumber, parseReal } from "./scalars.ts";
import type { Scanner } from "./scanner.ts";
import type { SceneWriter } from "./scene-writer.ts";
import { type Store, sizeOf } from "./store.ts";
import { extentOf, runsOf, typedList, type Value } from "./values.ts";

/** A value passes within `absolute + relative × |wanted|`. */
export interface Tolerance {
  readonly absolute: number;
  readonly relative: number;
}

/** Allows no difference. */
export const EXACT: Tolerance = { absolute: 0, relative: 0 };

/** How near Amber wants a float that is given no tolerance. It is less than one step of a 32-bit float. */
export const AMBER_FLOAT_TOLERANCE: Tolerance = { absolute: 0, relative: 1e-8 };
/** How near Amber wants a channel that is given no tolerance: about half a step of 8 bits. */
export const AMBER_PIXEL_TOLERANCE: Tolerance = { absolute: 0.002, relative: 0 };

/** One for all components or one for each, as amounts or as percentages. */
export function readTolerances(scanner: Scanner): Tolerance[] {
  const tolerances: Tolerance[] = [];
  do {
    const { text, at } = scanner.word("a tolerance");
    const amount = parseReal({ text: text.replace(/%$/, ""), at });
    if (!(amount >= 0 && Number.isFinite(amount))) throw new InputError(`a tolerance cannot be ${amount}`, { at });
    const isRelative = text.endsWith("%") || scanner.accept("%");
    tolerances.push(isRelative ? { absolute: 0, relative: amount / 100 } : { absolute: amount, relative: 0 });
  } while (tolerances.length < 4 && nextIsNumber(scanner));
  return tolerances;
}

/** One component's share of what `readTolerances` gave. */
export function toleranceOf(given: readonly Tolerance[], component: number, fallback: Tolerance): Tolerance {
  return given[given.length === 1 ? 0 : component] ?? fallback;
}

/** To the tools, a probe that cannot be carried out is a test that fails. */
export const failure = (reason: string) => [{ expect: { fail: reason } }];

interface ColorProbe {
  readonly rect: Rect;
  readonly color: readonly number[];
  /** For each channel. */
  readonly tolerances: readonly Tolerance[];
  /** Whether the colour of an sRGB image is given in linear light, and not as it is stored. */
  readonly isLinear: boolean;
}

/** The stored values that lie within the tolerance of a value in linear light. */
function encodedRange(value: number, { absolute, relative }: Tolerance): [number, Tolerance] {
  const [low, high] = [-1, 1].map((side) => linearToSrgb(value + side * (absolute + relative * Math.abs(value))));
  return [(low + high) / 2, { absolute: (high - low) / 2, relative: 0 }];
}

/** The commands that expect one colour throughout a rectangle. */
export function probeColor(scene: SceneWriter, store: Store, { rect, color, tolerances, isLinear }: ColorProbe) {
  const image = scene.resources.image(store);
  const [x, y, width, height] = rect;
  const [across, down] = store.extent ?? [1, 1];
  if (x + width > across || y + height > down) {
    return failure(`the ${width}×${height} pixels at (${x}, ${y}) reach outside image "${image}" (${across}×${down})`);
  }
  if (width * height === 0) return [];
  const { channels, numeric } = imageFormat(store);
  const wanted = color.slice(0, Math.max(channels.length, 1)).map((value, i): [number, Tolerance] => {
    return isLinear && numeric === "srgb" && i < 3 ? encodedRange(value, tolerances[i]) : [value, tolerances[i]];
  });
  const amounts = (key: keyof Tolerance) => {
    const each = wanted.map(([, tolerance]) => tolerance[key]);
    return each.every((amount) => amount === each[0]) ? each[0] : each;
  };
  const equals = wanted.map(([value]) => channelText(value));
  const allowed = { tolerance: amounts("absolute"), relativeTolerance: amounts("relative") || undefined };
  return [{ expect: { image, rect, equals, ...allowed } }];
}

interface WantedValue extends Value {
  readonly tolerance: Tolerance;
}

/** Refuses a line without numbers, or one that stops within an element. */
export function checkWholeElements(count: number, perElement: number, at: Span): void {
  if (count > 0 && count % perElement === 0) return;
  throw new InputError(`expected ${perElement > 1 ? `a multiple of ${perElement} ` : ""}numbers, found ${count}`, {
    at,
  });
}

/** The commands that compare a buffer with values, and skip the padding between them. */
export function probeValues(scene: SceneWriter, store: Store, values: readonly WantedValue[], compareOp: CompareOp) {
  const buffer = scene.resources.buffer(store);
  const [end, size] = [extentOf(values), sizeOf(store)];
  if (end > size) return failure(`the values end at byte ${end}, past the end of buffer "${buffer}" (${size} bytes)`);
  const expectations = [...new Set(values.map(({ tolerance }) => tolerance))].flatMap((tolerance) =>
    runsOf(values.filter((value) => value.tolerance === tolerance)).map((run) => {
      const { absolute, relative } =
        tolerance === AMBER_FLOAT_TOLERANCE && keyOf(run.type) !== "f64" ? EXACT : tolerance;
      const allowed =
        compareOp === "equal" || compareOp === "not_equal"
          ? { tolerance: absolute || undefined, relativeTolerance: relative || undefined }
          : {};
      const comparison = { compareOp: compareOp === "equal" ? undefined : compareOp, ...allowed };
      return { buffer, offset: run.offset || undefined, ...typedList(run), ...comparison };
    }),
  );
  return [{ expect: expectations.length === 1 ? expectations[0] : expectations }];
}
