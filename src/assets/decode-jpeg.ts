import jpeg from "jpeg-js";
import { InputError, LimitError, UnsupportedError } from "../base/errors.ts";
import { checkPictureSize } from "./limits.ts";
import type { Picture } from "./picture.ts";

/** The decoder keeps every coefficient as 32 bits: up to 28 bytes for each pixel. */
const WORKING_MEMORY_MB = 2048;

const START_OF_FRAME = 0xc0;
const PROGRESSIVE = 0xc2;
/** The markers among 0xc0 to 0xcf that start no frame. */
const TABLE_MARKERS = [0xc4, 0xc8, 0xcc];

/** Decodes baseline and progressive JPEG. Like a GPU's texture loader, it ignores EXIF orientation. */
export function decodeJpeg(bytes: Uint8Array): Picture {
  checkFrameHeader(bytes);
  try {
    const { width, height, data } = jpeg.decode(bytes, {
      useTArray: true,
      maxResolutionInMP: Number.POSITIVE_INFINITY,
      maxMemoryUsageInMB: WORKING_MEMORY_MB,
    });
    return { width, height, channels: 4, data };
  } catch (error) {
    if (String(error).includes("maxMemoryUsageInMB")) {
      throw new LimitError(`decoding the JPEG needs more than the limit of ${WORKING_MEMORY_MB} MB`);
    }
    throw damaged();
  }
}

function checkFrameHeader(bytes: Uint8Array): void {
  const word = (at: number) => (bytes[at] << 8) | bytes[at + 1];
  for (let at = 2; at + 9 < bytes.length; ) {
    const marker = bytes[at + 1];
    if (bytes[at] !== 0xff || marker === 0xff || marker === 0) {
      at++;
    } else if ((marker & 0xf0) !== START_OF_FRAME || TABLE_MARKERS.includes(marker)) {
      at += 2 + word(at + 2);
    } else {
      const [bits, height, width] = [bytes[at + 4], word(at + 5), word(at + 7)];
      if (marker > PROGRESSIVE || bits !== 8) {
        throw new UnsupportedError("the JPEG is lossless, hierarchical, arithmetic-coded or deeper than 8 bits", {
          help: "save it as a baseline or progressive JPEG, or as a PNG",
        });
      }
      if (width === 0 || height === 0) throw damaged();
      checkPictureSize(width, height, 1);
      // The decoder takes a file without a scan as a grey picture. Inside a scan, 0xff is always escaped.
      if (!hasScanAndEnd(bytes.subarray(at))) throw damaged();
      return;
    }
  }
  throw damaged();
}

function hasScanAndEnd(bytes: Uint8Array): boolean {
  let scanned = false;
  for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    scanned ||= bytes[at + 1] === 0xda;
    if (scanned && bytes[at + 1] === 0xd9) return true;
  }
  return false;
}

function damaged(): InputError {
  return new InputError("the JPEG is damaged or cut short");
}
