import type { Span } from "../../base/diagnostic.ts";
import { UnsupportedError } from "../../base/errors.ts";
import type { CompareOp } from "../../vulkan/enums.ts";
import type { Rect } from "../../vulkan/state.ts";
import { unitOf } from "../../vulkan/texel.ts";
import {
  AMBER_FLOAT_TOLERANCE,
  AMBER_PIXEL_TOLERANCE,
  checkWholeElements,
  failure,
  probeColor,
  probeValues,
  readTolerances,
  toleranceOf,
} from "../script/probes.ts";
import { nextIsNumber, parseScalar, readInteger, readReal } from "../script/scalars.ts";
import type { Scanner } from "../script/scanner.ts";
import type { SceneWriter, ScriptStep } from "../script/scene-writer.ts";
import { isFlatImage, type Store, sizeOf } from "../script/store.ts";
import { slotAt } from "../script/values.ts";
import { stored } from "./buffers.ts";
import type { Context } from "./context.ts";

type Commands = ScriptStep["commands"];

const COMPARATORS: Readonly<Record<string, CompareOp>> = {
  EQ: "equal",
  NE: "not_equal",
  LT: "less",
  LE: "less_or_equal",
  GT: "greater",
  GE: "greater_or_equal",
};

function expectPixels(scanner: Scanner, store: Store, x: number): Commands {
  const y = readInteger(scanner, "a row");
  const hasSize = scanner.accept("SIZE");
  const [width, height] = ["a width", "a height"].map((wanted) => (hasSize ? readInteger(scanner, wanted, 1) : 1));
  const channels = scanner.lookUp("EQ_RGB or EQ_RGBA", { EQ_RGB: [0, 1, 2], EQ_RGBA: [0, 1, 2, 3] });
  const color = channels.map(() => readInteger(scanner, "a channel", 0, 255) / 255);
  const given = scanner.accept("TOLERANCE") ? readTolerances(scanner) : [];
  const tolerances = channels.map((channel) => toleranceOf(given, channel, AMBER_PIXEL_TOLERANCE));
  const rect: Rect = [x, y, width, height];
  return (scene) => probeColor(scene, store, { rect, color, tolerances, isLinear: true });
}

function expectValues(scanner: Scanner, store: Store, start: number): Commands {
  const given = scanner.accept("TOLERANCE") ? readTolerances(scanner) : [];
  const compareOp = scanner.lookUp("a comparator", given.length > 0 ? { EQ: COMPARATORS.EQ } : COMPARATORS);
  const { at } = scanner;
  const words = scanner.rest();
  checkWholeElements(words.length, 1, at);
  const values = words.map((word, i) => {
    const slot = slotAt(store.type, i, start);
    const component = i % (store.type.format?.channels.length || 1);
    return {
      ...stored(slot, parseScalar(word, slot.type)),
      tolerance: toleranceOf(given, component, AMBER_FLOAT_TOLERANCE),
    };
  });
  return (scene) => probeValues(scene, store, values, compareOp);
}

/** Why two stores cannot be compared or copied, if they cannot. */
export function incompatibility(a: Store, b: Store): string | undefined {
  const names = `"${a.name}" and "${b.name}"`;
  if (sizeOf(a) !== sizeOf(b)) return `${names} differ in size: ${sizeOf(a)} and ${sizeOf(b)} bytes`;
  if (a.extent && b.extent && a.extent.join() !== b.extent.join()) return `${names} differ in width or height`;
  return a.type.format === b.type.format ? undefined : `${names} differ in format`;
}

/** The keys that say how far apart two stores may be, and how a buffer's numbers lie. */
function describeMeasure({ type, name }: Store, key: "maxRmse" | "maxHistogramDistance", most: number, at: Span) {
  const { format, slots, stride } = type;
  if (!format?.channels.length) {
    throw new UnsupportedError(`measuring the difference of elements such as those of "${name}" is not supported`, {
      at,
    });
  }
  // Amber's RMSE is in stored integers, and a scene's in the values that they stand for.
  const unit = key === "maxRmse" ? unitOf(format.numeric, format.channels[0].bits) : 1;
  const columns = Math.max(slots.length / format.channels.length, 1);
  return { measure: { [key]: most / unit }, elements: { format: format.name, stride: stride / columns } };
}

function expectAlike({ scanner, buffers }: Context, store: Store, form: string, at: Span): Commands {
  const other = buffers.read();
  const key = form === "RMSE_BUFFER" ? "maxRmse" : "maxHistogramDistance";
  if (form !== "EQ_BUFFER") scanner.expect("TOLERANCE");
  const described =
    form === "EQ_BUFFER" ? undefined : describeMeasure(store, key, readReal(scanner, "a tolerance"), at);
  return ({ resources }: SceneWriter) => {
    const reason = incompatibility(store, other);
    if (reason) return failure(reason);
    const subjects = [store, other].every((each) => isFlatImage(each) && (each.samples ?? 1) === 1)
      ? { image: resources.image(store), sameAs: resources.image(other) }
      : { buffer: resources.buffer(store), sameAs: resources.buffer(other), ...described?.elements };
    return [{ expect: { ...subjects, ...described?.measure } }];
  };
}

/** `EXPECT`: of pixels, of values, or of two buffers. */
export function readExpect(context: Context, at: Span): Commands {
  const { scanner, buffers } = context;
  const store = buffers.read();
  const form = scanner.choice("a comparison", ["IDX", "EQ_BUFFER", "RMSE_BUFFER", "EQ_HISTOGRAM_EMD_BUFFER"]);
  if (form !== "IDX") return expectAlike(context, store, form, at);
  const index = readInteger(scanner, "an offset or a column");
  return nextIsNumber(scanner) ? expectPixels(scanner, store, index) : expectValues(scanner, store, index);
}
