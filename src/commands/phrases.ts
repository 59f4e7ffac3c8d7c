// How numbers and resources are spelt in all that `inspect` prints.

import { counted } from "../base/quantities.ts";
import type { Rect } from "../vulkan/state.ts";
import type { BufferAddress, BufferRange, Subresource } from "./resources.ts";

/** Seven digits: nearly all of a float's, and none of the noise that widening it adds. */
export const number = (value: number): string =>
  String(Number.isInteger(value) && Math.abs(value) < 1e20 ? value : Number(value.toPrecision(7)));

export const vector = (values: readonly number[]): string =>
  values.length === 1 ? number(values[0]) : `(${values.map(number).join(", ")})`;

/** Joins the parts that are there. */
export const phrase = (...parts: readonly (string | false | undefined)[]): string => parts.filter(Boolean).join(", ");

export const rect = ([x, y, width, height]: Rect): string => `${width}×${height} at ${x},${y}`;

export const address = ({ buffer, offset }: BufferAddress): string => `"${buffer.name}"${offset ? ` + ${offset}` : ""}`;

export const range = (bytes: BufferRange | null): string =>
  bytes ? `${address(bytes)} (${counted(bytes.size, "byte")})` : "null";

/** Names only what the image has more than one of. */
export function subresource(
  { image, aspect, mipLevel, baseArrayLayer, layerCount }: Subresource,
  levelCount = 1,
): string {
  const span = (noun: string, first: number, count: number) =>
    count > 1 ? ` ${noun}s ${first}–${first + count - 1}` : ` ${noun} ${first}`;
  return [
    `"${image.name}"`,
    image.format.aspects.length > 1 ? ` ${aspect}` : "",
    image.mipLevels > 1 ? span("level", mipLevel, levelCount) : "",
    image.arrayLayers > 1 || baseArrayLayer > 0 ? span("layer", baseArrayLayer, layerCount) : "",
  ].join("");
}

export const hex = (bytes: Iterable<number>): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ");

/** The text of a feature that does nothing. */
export const OFF = "off";
