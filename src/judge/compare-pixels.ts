import type { Picture } from "../assets/picture.ts";
import { copyPicture } from "../assets/picture.ts";
import { counted, grouped, percent } from "../base/quantities.ts";
import type { ImageEquals, ImageMatches } from "../commands/program.ts";
import type { Texels } from "../device/session-memory.ts";
import type { Format } from "../vulkan/formats.ts";
import { isSigned, readTexel } from "../vulkan/texel.ts";
import { differencePicture, greatestSample, paintRect } from "./evidence.ts";
import { contrast, type Evidence, isWithin, type Mismatch, viewOf } from "./mismatch.ts";
import { pictureScale, texelsToPicture } from "./texels-to-picture.ts";

/** Gives the channels of a pixel, in a list that it may use again. */
type PixelSource = (x: number, y: number) => readonly number[];

/** Compares the channels that `wanted` gives. */
function comparePixels(
  { plane, rect, tolerance, maxDifferent }: ImageEquals | ImageMatches,
  found: PixelSource,
  wanted: PixelSource,
  pictures: () => Evidence,
): Mismatch | undefined {
  const [left, top, width, height] = rect;
  const wrong = new Uint8Array(width * height);
  let count = 0;
  let worst = { x: 0, y: 0, error: -1 };
  for (let y = top, index = 0; y < top + height; y++) {
    for (let x = left; x < left + width; x++, index++) {
      const have = found(x, y);
      const want = wanted(x, y);
      for (let channel = 0; channel < want.length; channel++) {
        if (isWithin(have[channel], want[channel], tolerance[channel])) continue;
        wrong[index] = 1;
        const error = Math.abs(have[channel] - want[channel]) || Number.POSITIVE_INFINITY;
        if (error > worst.error) worst = { x, y, error };
      }
      count += wrong[index];
    }
  }
  if (count / wrong.length <= maxDifferent) return undefined;

  const { x, y } = worst;
  const first = wrong.indexOf(1);
  const share = `${percent(count / wrong.length)}${maxDifferent > 0 ? `; ${percent(maxDifferent)} may` : ""}`;
  return {
    message: `image "${plane.image.name}" differs in ${grouped(count)} of ${counted(wrong.length, "pixel")} (${share})`,
    notes: [`the worst is at (${x}, ${y}): ${contrast(found(x, y).slice(0, wanted(x, y).length), wanted(x, y))}`],
    pixel: [left + (first % width), top + Math.floor(first / width)],
    evidence() {
      const both = pictures();
      return { ...both, difference: differencePicture(both.found, rect, wrong) };
    },
  };
}

/** A channel that the format lacks reads as a shader would see it. */
const MISSING = [0, 0, 0, 1];

function storedValues({ format, width, bytes }: Texels): PixelSource {
  const view = viewOf(bytes);
  let decodedAt = 0;
  let values: number[] | undefined;
  // Where one colour is expected, nearly every texel is like the last one decoded.
  return (x, y) => {
    const at = (y * width + x) * format.bytes;
    for (let i = 0; i < format.bytes; i++) if (bytes[at + i] !== bytes[decodedAt + i]) values = undefined;
    if (!values) {
      values = [...readTexel(format, view, at), ...MISSING.slice(format.channels.length)];
      decodedAt = at;
    }
    return values;
  };
}

/** Compares the stored values of a rectangle with one colour. */
export function compareColor(expectation: ImageEquals, texels: Texels): Mismatch | undefined {
  const { color, rect } = expectation;
  const pictures = () => {
    const found = copyPicture(texelsToPicture(texels));
    const samples = color.map((value) => value * pictureScale(texels.format));
    return { found, wanted: paintRect(found, rect, samples) };
  };
  return comparePixels(expectation, storedValues(texels), () => color, pictures);
}

/** Reads a picture as values of a format. A picture holds signed bytes as they are stored, in two's complement. */
function valuesOf(picture: Picture, format: Format, left = 0, top = 0): PixelSource {
  const { width, channels, data: samples } = picture;
  const count = format.channels.length;
  const signedBytes = samples instanceof Uint8Array && format.channels[0].bits === 8 && isSigned(format.numeric);
  const data = signedBytes ? new Int8Array(samples.buffer, samples.byteOffset, samples.length) : samples;
  const scale = pictureScale(format) === 1 ? 1 : signedBytes ? 127 : greatestSample(picture);
  const values = new Array<number>(count).fill(0);
  return (x, y) => {
    const at = ((y - top) * width + x - left) * channels;
    for (let i = 0; i < count; i++) values[i] = data[at + i] / scale;
    return values;
  };
}

/** The usual case, for a reference that was rendered here. The sizes are known to be equal. */
function isSamePicture(a: Picture, b: Picture): boolean {
  const [left, right] = [a, b].map(({ data }) => Buffer.from(data.buffer, data.byteOffset, data.byteLength));
  return a.channels === b.channels && left.equals(right);
}

/**
 * Compares the image as it would be written, so that its own output always matches. The reference has the size of the
 * image, or that of the rectangle.
 */
export function comparePicture(expectation: ImageMatches, texels: Texels, reference: Picture): Mismatch | undefined {
  const { rect, plane } = expectation;
  const found = texelsToPicture(texels);
  const pictures = () => ({ found: copyPicture(found), wanted: reference });
  const hasSize = (width: number, height: number) => reference.width === width && reference.height === height;
  const isWhole = hasSize(found.width, found.height);
  if (!isWhole && !hasSize(rect[2], rect[3])) {
    const sizes = `${found.width}×${found.height}, but its reference is ${reference.width}×${reference.height}`;
    return { message: `image "${plane.image.name}" is ${sizes}`, notes: [], evidence: pictures };
  }
  if (isWhole && isSamePicture(found, reference)) return undefined;
  const [left, top] = isWhole ? [0, 0] : rect;
  const { format } = texels;
  return comparePixels(expectation, valuesOf(found, format), valuesOf(reference, format, left, top), pictures);
}
