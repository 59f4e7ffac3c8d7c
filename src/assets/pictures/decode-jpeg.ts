import jpeg from "jpeg-js";
import { InputError, LimitError, UnsupportedError } from "../../base/errors.ts";
import { checkPictureSize } from "../limits.ts";
import type { Picture } from "../picture.ts";
import { startsWith } from "../signatures.ts";
import { MARKER, type Segment, splitJpeg } from "./jpeg-segments.ts";

/** The decoder keeps every coefficient as 32 bits: up to 28 bytes for each pixel. */
const WORKING_MEMORY_MB = 2048;
const COEFFICIENTS = 64;

const damaged = () => new InputError("the JPEG is damaged or cut short");

const isFrame = ({ marker }: Segment) => (marker & 0xf0) === MARKER.baseline && ![0xc4, 0xc8, 0xcc].includes(marker);

/** Gives the identifiers of its components. */
function checkFrame({ marker, body }: Segment): number[] {
  const [bits, height, width] = [body[0], (body[1] << 8) | body[2], (body[3] << 8) | body[4]];
  if (marker > MARKER.progressive || bits !== 8) {
    throw new UnsupportedError("the JPEG is lossless, hierarchical, arithmetic-coded or deeper than 8 bits", {
      help: "save it as a baseline or progressive JPEG, or as a PNG",
    });
  }
  if (width === 0 || height === 0) throw damaged();
  checkPictureSize(width, height, 1);
  return Array.from({ length: body[5] }, (_, i) => body[6 + 3 * i]);
}

/** Whether the scans bring the last bit of every coefficient of every component. */
function isComplete(frame: Segment, components: readonly number[], scans: readonly Segment[]): boolean {
  const finished = new Set<number>();
  for (const { body } of scans) {
    const [first, last, bits] = frame.marker === MARKER.progressive ? body.subarray(-3) : [0, COEFFICIENTS - 1, 0];
    for (let i = 0; i < body[0] && (bits & 15) === 0; i++) {
      for (let k = first; k <= last; k++) finished.add(body[1 + 2 * i] * COEFFICIENTS + k);
    }
  }
  return finished.size >= components.length * COEFFICIENTS;
}

/** Whether the first three components are luma and chroma, as libjpeg decides it. */
function isTransformed(segments: readonly Segment[], components: readonly number[]): boolean {
  const find = (marker: number, name: string) => segments.find((s) => s.marker === marker && startsWith(s.body, name));
  const adobe = find(MARKER.adobe, "Adobe");
  if (components.length === 3 && find(MARKER.jfif, "JFIF\0")) return true;
  if (adobe) return adobe.body[11] !== 0;
  return components.length === 3 && String.fromCharCode(...components) !== "RGB";
}

/** Frames of a video leave out the Huffman tables of the standard's annex, which the encoder writes. */
function usualTables(): Segment[] {
  const { data } = jpeg.encode({ width: 1, height: 1, data: new Uint8Array(4) });
  return splitJpeg(data).segments.filter(({ marker }) => marker === MARKER.huffman);
}

const bytesOf = ({ marker, body, coded = [] }: Segment) => [
  Uint8Array.of(0xff, marker, (body.length + 2) >> 8, body.length + 2),
  body,
  ...coded,
];

/**
 * Decodes baseline and progressive JPEG. Like a GPU's texture loader, it ignores EXIF orientation. The library is
 * strict about what lies between segments, and guesses colours badly, so it gets a file that is written anew.
 */
export function decodeJpeg(bytes: Uint8Array): Picture {
  const { segments, hasEnd } = splitJpeg(bytes);
  const frame = segments.find(isFrame);
  if (!frame) throw damaged();
  const components = checkFrame(frame);
  const scans = segments.filter(({ marker }) => marker === MARKER.scan);
  if (scans.length === 0 || (!hasEnd && !isComplete(frame, components, scans))) throw damaged();

  // A lone component's sampling factors mean nothing, but make the library look for blocks past the last.
  const plainFrame = components.length === 1 ? { ...frame, body: Uint8Array.from(frame.body).fill(0x11, 7, 8) } : frame;
  const colorTransform = isTransformed(segments, components);
  const kept = [
    // The library takes four components only after this marker.
    { marker: MARKER.adobe, body: Buffer.from("Adobe\0\0\0\0\0\0\0") },
    ...(segments.some(({ marker }) => marker === MARKER.huffman) ? [] : usualTables()),
    ...segments.filter(({ marker }) => marker < MARKER.jfif).map((each) => (each === frame ? plainFrame : each)),
  ];
  // After a restart marker the library looks for any blocks that are missing, and fails.
  const end = Uint8Array.of(...(hasEnd ? [] : [0xff, MARKER.restart]), 0xff, MARKER.end);
  try {
    const { width, height, data } = jpeg.decode(Buffer.concat([bytes.subarray(0, 2), ...kept.flatMap(bytesOf), end]), {
      colorTransform,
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
