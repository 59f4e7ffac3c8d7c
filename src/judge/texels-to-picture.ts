import type { Picture } from "../assets/picture.ts";
import type { Texels } from "../device/session-memory.ts";
import type { Channel, Format } from "../vulkan/formats.ts";
import { readTexel } from "../vulkan/texel.ts";

const isByte = ({ bits, offset }: Channel) => bits === 8 && offset % 8 === 0;
const isDeep = ({ channels }: Format) => channels.some(({ bits }) => bits > 8);

/** The sample that stands for a stored value of 1 in the picture of a format. Integers are their own samples. */
export function pictureScale(format: Format): number {
  if (/(int|scaled)$/.test(format.numeric)) return 1;
  return isDeep(format) ? 65535 : 255;
}

/**
 * An image as a PNG holds it: bytes as stored, anything deeper clamped into 16 bits. One channel is grey, and two get a
 * blue of zero. The result may be a view of the texels.
 */
export function texelsToPicture({ format, width, height, bytes }: Texels): Picture {
  const stored = format.channels.length;
  const channels = stored === 1 ? 1 : stored === 4 ? 4 : 3;
  const shape = { width, height, channels } as const;
  const allBytes = format.channels.every(isByte);
  if (allBytes && stored === channels && format.channels.every(({ offset }, i) => offset === 8 * i)) {
    return { ...shape, data: bytes };
  }
  const data = new (isDeep(format) ? Uint16Array : Uint8Array)(width * height * channels);
  for (const [index, channel] of format.channels.entries()) {
    const sample = allBytes ? (at: number) => bytes[at + channel.offset / 8] : sampler(format, channel, bytes);
    for (let to = index, at = 0; to < data.length; to += channels, at += format.bytes) data[to] = sample(at);
  }
  return { ...shape, data };
}

/** Reads the sample of one channel from the texel at a byte offset. */
function sampler(format: Format, channel: Channel, bytes: Uint8Array): (at: number) => number {
  const scale = pictureScale(format);
  const greatest = isDeep(format) ? 65535 : 255;
  const quantize = (value: number) => Math.round(Math.min(Math.max(value * scale || 0, 0), greatest));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const { bits, offset } = channel;
  if (format.numeric === "sfloat" && bits === 32) return (at) => quantize(view.getFloat32(at + offset / 8, true));
  if (bits > 16 || format.sharedExponent || bytes.length < format.bytes << bits) {
    const alone = { ...format, channels: [channel] };
    return (at) => quantize(readTexel(alone, view, at)[0]);
  }

  // With more texels than a channel has values, it is quicker to convert each value once.
  const word = new DataView(new ArrayBuffer(2));
  const atZero = { ...format, channels: [{ ...channel, offset: 0 }] };
  const table = Uint16Array.from({ length: 1 << bits }, (_, field) => {
    word.setUint16(0, field, true);
    return quantize(readTexel(atZero, word, 0)[0]);
  });
  const first = offset >> 3;
  const last = (offset + bits - 1) >> 3;
  return (at) => {
    let field = 0;
    for (let byte = last; byte >= first; byte--) field = (field << 8) | bytes[at + byte];
    return table[(field >> (offset & 7)) & (table.length - 1)];
  };
}
