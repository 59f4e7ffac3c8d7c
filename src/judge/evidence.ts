import type { Picture } from "../assets/picture.ts";
import { copyPicture } from "../assets/picture.ts";
import type { Rect } from "../vulkan/state.ts";

const ALARM = [255, 0, 64];

/** 255 or 65535. */
export const greatestSample = ({ data }: Picture) => 256 ** data.BYTES_PER_ELEMENT - 1;

function forEachPixel(picture: Picture, rect: Rect, visit: (at: number, index: number) => void): void {
  const [left, top, width, height] = rect;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) visit(((top + y) * picture.width + left + x) * picture.channels, y * width + x);
  }
}

/** A copy with the first channels of a rectangle set. */
export function paintRect(picture: Picture, rect: Rect, samples: readonly number[]): Picture {
  const copy = copyPicture(picture);
  const greatest = greatestSample(picture);
  const paint = samples.slice(0, picture.channels).map((value) => Math.round(Math.min(Math.max(value, 0), greatest)));
  forEachPixel(copy, rect, (at) => copy.data.set(paint, at));
  return copy;
}

/** A pale ghost of the picture, with red where `wrong`, which covers `rect`, is set. */
export function differencePicture(found: Picture, rect: Rect, wrong: Uint8Array): Picture {
  const { width, height, channels } = found;
  const data = new Uint8Array(3 * width * height);
  const green = channels >= 3 ? 1 : 0;
  const scale = 80 / greatestSample(found);
  for (let pixel = 0; pixel < width * height; pixel++) {
    data[3 * pixel] = data[3 * pixel + 1] = data[3 * pixel + 2] = 175 + scale * found.data[pixel * channels + green];
  }
  const difference = { width, height, channels: 3, data } as const;
  forEachPixel(difference, rect, (at, index) => {
    if (wrong[index]) data.set(ALARM, at);
  });
  return difference;
}
