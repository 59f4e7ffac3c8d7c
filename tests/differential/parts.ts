// What the trials have in common.
import { TOPOLOGIES } from "../../src/vulkan/enums.ts";
import { FORMATS } from "../../src/vulkan/formats.ts";
import { channelRange, writeTexel } from "../../src/vulkan/texel.ts";
import { times } from "../support/dice.ts";
import { raw } from "../support/render-scene.ts";

/** More than one tile each way, and not a whole number of quads. */
export const EXTENT = [83, 71];

/** `subPixelPrecisionBits` is 8 on both sides. */
export const SUBPIXEL = 1 / 256;

/** All but patches. */
export const VERTEX_TOPOLOGIES = TOPOLOGIES.filter((topology) => topology !== "patch_list");

export const exactly = () => 0;

/** The plain formats of at most 32 bits a channel that the driver offers for all of some uses. */
export function formatsFor(driver, ...features) {
  const isOffered = (format) => !format.block && features.every((feature) => driver.supports(format, feature));
  return [...FORMATS.values()].filter((format) => isOffered(format) && format.channels.every(({ bits }) => bits <= 32));
}

export const isInteger = ({ numeric }) => numeric.endsWith("int");

/** The prefix of a format's GLSL types. */
export const prefixOf = ({ numeric }) => ({ uint: "u", sint: "i" })[numeric] ?? "";

/** The distance between the values that a channel can store, near a value. */
export function stepOf({ numeric, channels }, channel, value) {
  const { bits } = channels[channel];
  if (numeric === "unorm" || numeric === "srgb") return 1 / (2 ** bits - 1);
  if (numeric === "snorm") return 1 / (2 ** (bits - 1) - 1);
  if (!numeric.endsWith("float")) return 0;
  const mantissaBits = { 10: 5, 11: 6, 16: 10, 32: 23 }[bits];
  return Math.max(Math.abs(value), 2 ** -14) / 2 ** mantissaBits;
}

/** Random values for a format's channels: from all of an integer's range, and within ±1 otherwise. */
export function randomValues(random, format) {
  return format.channels.map((channel) => {
    const [low, high] = channelRange(format, channel);
    if (/int|scaled/.test(format.numeric))
      return random.pick([low, high, random.int(low, high), random.int(low, high)]);
    return random.real(Math.max(low, -1), 1);
  });
}

export function randomTexels(random, format, count) {
  const view = new DataView(new ArrayBuffer(count * format.bytes));
  times(count, (i) => writeTexel(format, view, i * format.bytes, randomValues(random, format)));
  return raw(new Uint8Array(view.buffer));
}

/** Vertex input for a buffer of `vec4`s, one for each location. */
export const vectors = (count) => ({
  bindings: [{ binding: 0, stride: 16 * count }],
  attributes: times(count, (i) => ({ location: i, binding: 0, format: "r32g32b32a32_sfloat", offset: 16 * i })),
});

/** The image `color`, and the attachment that ends up in it: with several samples, through a resolve. */
export function colorTarget(format, samples, clearValue, extent = EXTENT) {
  const color = { format, extent };
  if (samples === 1) return { images: { color }, attachment: { image: "color", clearValue } };
  return {
    images: { color, samples: { ...color, samples } },
    attachment: { image: "samples", clearValue, resolveImage: "color" },
  };
}

/** A viewport whose size is a power of two, so that `onGrid` is exact. */
export const EXACT_VIEWPORT = { setViewport: { viewports: [{ x: 0, y: 0, width: 128, height: 128 }] } };

/** A clip-space x and y that need neither rounding nor clipping: a multiple of `step` pixels, in or near the image. */
export const onGrid = (random, step) => EXTENT.map((side) => (random.int(0, (side + 8) / step) * step) / 64 - 1);

export const randomFacing = (random) => ({
  cullMode: random.pick(["none", "none", "none", "front", "back"]),
  frontFace: random.pick(["clockwise", "counter_clockwise"]),
});

export function randomRect(random) {
  const [x, y] = EXTENT.map((side) => random.int(0, side >> 1));
  return [x, y, random.int(1, EXTENT[0] - x), random.int(1, EXTENT[1] - y)];
}

/** With several samples lavapipe draws half a pixel past a scissor, so then it is the whole image. */
export const randomScissor = (random, samples) =>
  samples === 1 && random.chance() ? randomRect(random) : [0, 0, ...EXTENT];
