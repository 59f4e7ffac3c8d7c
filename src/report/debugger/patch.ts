/** The pixels of a surface that changed, with their new bytes. */
export interface Patch {
  /** For each stretch of pixels, in rising order: the number of its first, and its length. */
  readonly runs: Uint32Array;
  /** Pixel after pixel, each with all its samples. */
  readonly pixels: Uint8Array;
}

/** The sizes that a patch is packed by. */
export interface PixelSize {
  readonly texelBytes: number;
  readonly pixelBytes: number;
}

const COUNT_BYTES = 4;
const RUN: PixelSize = { texelBytes: 8, pixelBytes: 8 };

/**
 * Rearranges a patch so that it deflates well: a plane for each byte of a pixel, which holds the difference from the
 * sample before, or for the first sample from the pixel before.
 */
export function packPatch({ runs, pixels }: Patch, size: PixelSize): Uint8Array {
  const packed = new Uint8Array(COUNT_BYTES + runs.byteLength + pixels.length);
  new DataView(packed.buffer).setUint32(0, runs.length, true);
  toPlanes(new Uint8Array(runs.buffer, runs.byteOffset, runs.byteLength), RUN, packed.subarray(COUNT_BYTES));
  toPlanes(pixels, size, packed.subarray(COUNT_BYTES + runs.byteLength));
  return packed;
}

export function unpackPatch(packed: Uint8Array, size: PixelSize): Patch {
  const runsEnd = COUNT_BYTES + 4 * new DataView(packed.buffer, packed.byteOffset).getUint32(0, true);
  return {
    runs: new Uint32Array(fromPlanes(packed.subarray(COUNT_BYTES, runsEnd), RUN).buffer),
    pixels: fromPlanes(packed.subarray(runsEnd), size),
  };
}

function toPlanes(pixels: Uint8Array, { texelBytes, pixelBytes }: PixelSize, planes: Uint8Array): void {
  const count = pixels.length / pixelBytes;
  for (let pixel = 0, at = 0; pixel < count; pixel++) {
    for (let byte = 0; byte < pixelBytes; byte++, at++) {
      const back = byte < texelBytes ? pixelBytes : texelBytes;
      planes[byte * count + pixel] = pixels[at] - (at < back ? 0 : pixels[at - back]);
    }
  }
}

function fromPlanes(planes: Uint8Array, { texelBytes, pixelBytes }: PixelSize): Uint8Array {
  const pixels = new Uint8Array(planes.length);
  const count = pixels.length / pixelBytes;
  for (let pixel = 0, at = 0; pixel < count; pixel++) {
    for (let byte = 0; byte < pixelBytes; byte++, at++) {
      const back = byte < texelBytes ? pixelBytes : texelBytes;
      pixels[at] = planes[byte * count + pixel] + (at < back ? 0 : pixels[at - back]);
    }
  }
  return pixels;
}
