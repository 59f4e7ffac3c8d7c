import type { Picture } from "../picture.ts";
import { FILTER } from "./header.ts";
import { compressFrame, reduceFrames } from "./reduce-frames.ts";
import { writePng } from "./write-png.ts";

const LEVEL = 7;

/** Tries a palette and each of the filters, and keeps the smallest result. */
export async function encodeSmall(picture: Picture): Promise<Uint8Array> {
  const { header, palette, frames } = reduceFrames([picture]);
  return writePng(header, [...palette, ["IDAT", await compressFrame(frames[0], Object.values(FILTER), LEVEL)]]);
}
