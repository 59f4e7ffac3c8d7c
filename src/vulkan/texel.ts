import { pow, splitFloat } from "../base/portable-math.ts";
import type { Channel, Format, NumericFormat } from "./formats.ts";
import { decodeSmallFloat, encodeSmallFloat } from "./small-float.ts";

// One texel or vertex element at a time, for data that a scene spells out and for judging results. Values are stored
// ones: `srgb` is read like `unorm`, with no transfer function.

type Field = Omit<Channel, "component">;

const SHARED_MANTISSA_BITS = 9;
/** A shared exponent of 0 makes each step of the mantissa this power of two. */
const SHARED_SCALE = -15 - SHARED_MANTISSA_BITS;
const LARGEST_SHARED = 65408;

/** Whether channels are stored in two's complement. */
export const isSigned = (numeric: NumericFormat): boolean =>
  numeric === "snorm" || numeric === "sscaled" || numeric === "sint";

/** The stored integer that stands for 1. Floats have none. */
export function unitOf(numeric: NumericFormat, bits: number): number {
  if (numeric === "snorm") return 2 ** (bits - 1) - 1;
  return numeric === "unorm" || numeric === "srgb" ? 2 ** bits - 1 : 1;
}

/** The least and the greatest finite value of a channel. */
export function channelRange({ numeric, sharedExponent }: Format, { bits }: Channel): readonly [number, number] {
  switch (numeric) {
    case "unorm":
    case "srgb":
      return [0, 1];
    case "snorm":
      return [-1, 1];
    case "uint":
    case "uscaled":
      return [0, 2 ** bits - 1];
    case "sint":
    case "sscaled":
      return [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1];
    case "ufloat":
      return [0, sharedExponent ? LARGEST_SHARED : 65536 - 2 ** (20 - bits)];
    case "sfloat": {
      const largest = bits === 16 ? 65504 : bits === 32 ? 3.4028235e38 : Number.MAX_VALUE;
      return [-largest, largest];
    }
  }
}

/** A field of up to 32 bits. One that is not whole bytes lies within a packed word. */
function readField(view: DataView, at: number, { offset, bits }: Field): number {
  let word = 0;
  for (let byte = (offset + bits - 1) >> 3; byte >= offset >> 3; byte--) word = (word << 8) | view.getUint8(at + byte);
  return ((word >>> (offset & 7)) << (32 - bits)) >>> (32 - bits);
}

function writeField(view: DataView, at: number, { offset, bits }: Field, value: number): void {
  let mask = (-1 >>> (32 - bits)) << (offset & 7);
  let word = (value << (offset & 7)) & mask;
  for (let byte = at + (offset >> 3); mask !== 0; byte++, mask >>>= 8, word >>>= 8) {
    view.setUint8(byte, (view.getUint8(byte) & ~mask) | word);
  }
}

function readChannel(format: Format, channel: Channel, view: DataView, at: number): number {
  const { numeric, sharedExponent } = format;
  const { bits } = channel;
  const address = at + channel.offset / 8;
  if (numeric === "sfloat" && bits > 16)
    return bits === 32 ? view.getFloat32(address, true) : view.getFloat64(address, true);
  if (bits === 64)
    return Number(numeric === "sint" ? view.getBigInt64(address, true) : view.getBigUint64(address, true));
  const field = readField(view, at, channel);
  if (sharedExponent) return field * 2 ** (readField(view, at, sharedExponent) + SHARED_SCALE);
  if (numeric === "ufloat") return decodeSmallFloat(field, bits - 5);
  if (numeric === "sfloat") return (field & 0x8000 ? -1 : 1) * decodeSmallFloat(field, 10);
  const integer = isSigned(numeric) ? (field << (32 - bits)) >> (32 - bits) : field;
  const value = integer / unitOf(numeric, bits);
  return numeric === "snorm" ? Math.max(value, -1) : value;
}

/** The channels that the format has, in the order R, G, B, A. `at` is in bytes. */
export function readTexel(format: Format, view: DataView, at: number): number[] {
  return format.channels.map((channel) => readChannel(format, channel, view, at));
}

const clamp = (value: number, [low, high]: readonly [number, number]) => Math.min(Math.max(value || 0, low), high);

function writeFloat(view: DataView, address: number, bits: number, value: number): void {
  // Engines differ in the bits that they give a NaN.
  if (bits === 16) {
    const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
    view.setUint16(address, sign | encodeSmallFloat(Math.abs(value), 10), true);
  } else if (bits === 32) {
    if (Number.isNaN(value)) view.setUint32(address, 0x7fc00000, true);
    else view.setFloat32(address, value, true);
  } else if (Number.isNaN(value)) view.setBigUint64(address, 0x7ff8n << 48n, true);
  else view.setFloat64(address, value, true);
}

/** Stores one channel of a format without a shared exponent. Integers and normalised values are clamped and rounded. */
export function writeChannel(format: Format, channel: Channel, view: DataView, at: number, value: number): void {
  const { numeric } = format;
  const { bits, offset } = channel;
  if (numeric === "sfloat") writeFloat(view, at + offset / 8, bits, value);
  else if (numeric === "ufloat") writeField(view, at, channel, encodeSmallFloat(Math.max(value, 0), bits - 5));
  else {
    const integer = Math.round(clamp(value, channelRange(format, channel)) * unitOf(numeric, bits));
    if (bits < 64) writeField(view, at, channel, integer);
    else {
      // The greatest 64-bit integers round up as doubles.
      const greatest = (1n << (isSigned(numeric) ? 63n : 64n)) - 1n;
      view.setBigUint64(at + offset / 8, BigInt(integer) > greatest ? greatest : BigInt(integer), true);
    }
  }
}

/** The brightest channel chooses the exponent, as "RGB to Shared Exponent Conversion" in the specification has it. */
function writeShared(
  channels: readonly Channel[],
  field: Field,
  view: DataView,
  at: number,
  values: ArrayLike<number>,
) {
  const clamped = channels.map((_, i) => clamp(values[i], [0, LARGEST_SHARED]));
  const brightest = Math.max(...clamped);
  let exponent = brightest > 0 ? Math.max(splitFloat(brightest)[1] + 16, 0) : 0;
  const mantissa = (value: number) => Math.round(value / 2 ** (exponent + SHARED_SCALE));
  if (mantissa(brightest) === 1 << SHARED_MANTISSA_BITS) exponent++;
  writeField(view, at, field, exponent);
  for (const [i, channel] of channels.entries()) writeField(view, at, channel, mantissa(clamped[i]));
}

/** The inverse of `readTexel`: takes one value for each channel that the format has. */
export function writeTexel(format: Format, view: DataView, at: number, values: ArrayLike<number>): void {
  const { channels, sharedExponent } = format;
  if (sharedExponent) writeShared(channels, sharedExponent, view, at, values);
  else for (let i = 0; i < channels.length; i++) writeChannel(format, channels[i], view, at, values[i]);
}

/** The sRGB transfer function, from linear light to the stored value. Both run from 0 to 1. */
export function linearToSrgb(linear: number): number {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}
