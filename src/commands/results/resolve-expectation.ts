import { checkOneForm, typedValues } from "../../scene/decode/contents.ts";
import type {
  BufferExpectationDescription,
  ExpectationDescription,
  ImageExpectationDescription,
} from "../../scene/sections/results.ts";
import { type Format, plainFormat } from "../../vulkan/formats.ts";
import type { Rect } from "../../vulkan/state.ts";
import { unitOf } from "../../vulkan/texel.ts";
import type { Objects } from "../objects/create-objects.ts";
import type { Expectation, Tolerance } from "../program.ts";
import { containsRect, extentOf } from "../subresources.ts";
import { find, type Validator } from "../validator.ts";
import { readablePlane } from "./resolve-outputs.ts";
import { resolveSameAs } from "./resolve-same-as.ts";

/** Lets a value that lies exactly between two steps, such as 0.5 in 8 bits, pass either way in spite of rounding. */
const SLACK = 1 + 1e-6;

/** Half the distance between neighbouring values of a channel. */
function halfStep({ numeric, channels, sharedExponent }: Format, channel: number): Tolerance {
  const { bits } = channels[Math.min(channel, channels.length - 1)];
  if (!numeric.endsWith("float")) return { absolute: (0.5 * SLACK) / unitOf(numeric, bits), relative: 0 };
  if (bits > 16) return { absolute: 0, relative: 2 ** (bits === 32 ? -24 : -53) };
  const mantissaBits = sharedExponent ? bits - 1 : bits - (numeric === "sfloat" ? 6 : 5);
  return { absolute: 2 ** (-15 - mantissaBits), relative: 2 ** (-1 - mantissaBits) };
}

/** The reference of a float image is a 16-bit picture. */
const HALF_PICTURE_STEP = (0.5 * SLACK) / 65535;

function channelTolerances(
  format: Format,
  { tolerance, relativeTolerance, matches }: ImageExpectationDescription,
): Tolerance[] {
  return [0, 1, 2, 3].map((channel) => {
    const pick = (given: readonly number[]) => given[Math.min(channel, given.length - 1)];
    const base = tolerance ? { absolute: pick(tolerance), relative: 0 } : halfStep(format, channel);
    const least = matches !== undefined && !tolerance ? HALF_PICTURE_STEP : 0;
    return { absolute: Math.max(base.absolute, least), relative: Math.max(base.relative, pick(relativeTolerance)) };
  });
}

function resolveImageExpectation(
  v: Validator,
  objects: Objects,
  description: ImageExpectationDescription,
): Expectation {
  const { equals, matches, maxDifferent, at } = description;
  const plane = readablePlane(v, objects, description);
  const [width, height] = extentOf(plane);
  const whole: Rect = [0, 0, width, height];
  const { rect = whole } = description;
  if (!containsRect(whole, rect))
    v.broke(undefined, at("rect"), `the rectangle reaches outside image "${plane.image.name}" (${width}×${height})`);
  if (rect[2] * rect[3] === 0) v.broke(undefined, at("rect"), "the rectangle is empty, so it would check nothing");
  const format = plainFormat(plane.image.format, plane.aspect);
  const common = { plane, rect, tolerance: channelTolerances(format, description), maxDifferent, at: at() };
  if (matches !== undefined && !equals) return { kind: "matches", path: matches, ...common };
  if (matches !== undefined || !equals)
    return v.refuse(undefined, at(), `an image's expectation has either "equals" or "matches"`);
  v.needBetween(equals.values.length, [1, 4], undefined, equals.at, "the number of channels");
  return { kind: "equals", color: equals.values, ...common };
}

function resolveBufferExpectation(
  v: Validator,
  objects: Objects,
  description: BufferExpectationDescription,
): Expectation {
  const { offset, compareOp, tolerance, relativeTolerance, at } = description;
  checkOneForm(description, at(), []);
  const buffer = find(objects.buffers, description.buffer);
  const values = typedValues(description);
  if (!values?.bytes.length)
    return v.refuse(undefined, at(), "a buffer's expectation needs values, such as f32: [1, 2]");
  v.needRange({ buffer, offset, size: values.bytes.length }, undefined, at());
  return {
    kind: "values",
    start: { buffer, offset },
    format: values.format,
    wanted: values.bytes,
    compareOp,
    tolerance: { absolute: tolerance, relative: relativeTolerance },
    at: at(),
  };
}

/** Checks an expectation against the scene's objects, and fills in its tolerance. */
export function resolveExpectation(v: Validator, objects: Objects, description: ExpectationDescription): Expectation {
  if ("fail" in description) return { kind: "fail", reason: description.fail, at: description.at() };
  if ("sameAs" in description) return resolveSameAs(v, objects, description);
  return "buffer" in description
    ? resolveBufferExpectation(v, objects, description)
    : resolveImageExpectation(v, objects, description);
}
