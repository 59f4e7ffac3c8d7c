import type { Picture } from "../picture.ts";

/** The first bytes of every PNG, one for each character. */
export const SIGNATURE = "\x89PNG\r\n\x1a\n";

/** As the header numbers them. */
export const COLOR_TYPE = { grey: 0, rgb: 2, palette: 3, greyAlpha: 4, rgba: 6 } as const;

/** As the first byte of a row numbers them. */
export const FILTER = { none: 0, sub: 1, up: 2, average: 3, paeth: 4 } as const;

/** What an IHDR chunk says. */
export interface Header {
  readonly width: number;
  readonly height: number;
  /** Bits in a sample. */
  readonly depth: number;
  readonly colorType: number;
  readonly interlaced?: boolean;
}

/** The header under which a picture is stored as it is. */
export function headerOf({ width, height, channels, data }: Picture): Header {
  const colorType = [COLOR_TYPE.grey, COLOR_TYPE.greyAlpha, COLOR_TYPE.rgb, COLOR_TYPE.rgba][channels - 1];
  return { width, height, depth: 8 * data.BYTES_PER_ELEMENT, colorType };
}
