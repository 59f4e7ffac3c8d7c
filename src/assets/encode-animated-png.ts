import { assertPicture, type Picture } from "./picture.ts";
import { FILTER } from "./png/header.ts";
import { compressFrame, reduceFrames } from "./png/reduce-frames.ts";
import { type Chunk, words, writePng } from "./png/write-png.ts";

interface AnimationOptions {
  /** From 0.01 to 655, kept to a hundredth; 30 by default. */
  readonly framesPerSecond?: number;
}

const LEVEL = 6;
const FOR_EVER = 0;

/** Encodes frames of one size and kind as a looping APNG, without loss. Their data must not change until it is done. */
export async function encodeAnimatedPng(
  pictures: readonly Picture[],
  { framesPerSecond = 30 }: AnimationOptions = {},
): Promise<Uint8Array> {
  pictures.forEach(assertPicture);
  const kinds = new Set(pictures.map((p) => [p.width, p.height, p.channels, p.data.BYTES_PER_ELEMENT].join()));
  if (kinds.size !== 1) throw new RangeError("an animation needs one or more frames of the same size and kind");
  // Seconds, as a fraction of two 16-bit numbers.
  const delay = 100 * 0x10000 + Math.round(100 * framesPerSecond);

  const { header, palette, frames } = reduceFrames(pictures);
  const filters = palette.length > 0 ? [FILTER.none] : [FILTER.none, FILTER.paeth];
  const chunks: Chunk[] = [["acTL", words(frames.length, FOR_EVER)], ...palette];
  let sequence = 0;
  for (const frame of frames) {
    const { rect, dispose, blend } = frame;
    const placement = words(sequence++, rect.width, rect.height, rect.x, rect.y, delay);
    const data = await compressFrame(frame, filters, LEVEL);
    chunks.push(["fcTL", placement, Uint8Array.of(dispose, blend)]);
    chunks.push(frame === frames[0] ? ["IDAT", data] : ["fdAT", words(sequence++), data]);
  }
  return writePng(header, chunks);
}
