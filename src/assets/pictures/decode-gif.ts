import omggif from "omggif";
import { InputError } from "../../base/errors.ts";
import { checkPictureSize } from "../limits.ts";
import type { Picture } from "../picture.ts";

const MOST_CODE_BITS = 12;
/** The first row and the step of each pass. */
const INTERLACED = [
  [0, 8],
  [4, 8],
  [2, 4],
  [1, 2],
];

const damaged = () => new InputError("the GIF is damaged or cut short");

/** The library's own LZW can loop for ever on a damaged stream, and only logs one that ends too soon. */
function expand(stream: Uint8Array, count: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  for (let at = 1; stream[at] > 0; at += stream[at] + 1) pieces.push(stream.subarray(at + 1, at + 1 + stream[at]));
  const [codes, clear] = [Buffer.concat(pieces), 1 << stream[0]];
  if (stream[0] > 8 || count > codes.length * 2 ** MOST_CODE_BITS) throw damaged();
  const indices = new Uint8Array(count);
  // Where each string since the last clear code starts. A new code is one of them, with the first index of the next.
  let starts: number[] = [];
  for (let [position, end] = [0, 0]; end < count; ) {
    const bits = Math.min(Math.max(32 - Math.clz32(clear + 1 + starts.length), stream[0] + 1), MOST_CODE_BITS);
    const at = Math.floor(position / 8);
    const code = ((codes[at] | (codes[at + 1] << 8) | (codes[at + 2] << 16)) >> (position % 8)) & ((1 << bits) - 1);
    const string = code - clear - 2;
    position += bits;
    if (position > 8 * codes.length || string === -1 || string >= starts.length) throw damaged();
    if (code === clear) starts = [];
    else {
      if (starts.length <= 1 << MOST_CODE_BITS) starts.push(end);
      if (code < clear) indices[end++] = code;
      else for (let from = starts[string]; from <= starts[string + 1]; ) indices[end++] = indices[from++];
    }
  }
  return indices;
}

function parse(bytes: Uint8Array) {
  try {
    const reader = new omggif.GifReader(bytes);
    return { screen: reader, frame: reader.frameInfo(0) };
  } catch {
    throw damaged();
  }
}

/** Of an animation, the first frame. */
export function decodeGif(bytes: Uint8Array): Picture {
  const { screen, frame } = parse(bytes);
  const { palette_offset: palette, transparent_index: transparent } = frame;
  // A frame may reach past the screen that the file declares, which then grows, as in browsers.
  const [width, height] = [
    Math.max(screen.width, frame.x + frame.width),
    Math.max(screen.height, frame.y + frame.height),
  ];
  if (frame.width * frame.height === 0 || palette === null) throw damaged();
  checkPictureSize(width, height, 1);
  const indices = expand(bytes.subarray(frame.data_offset), frame.width * frame.height);
  const data = new Uint8Array(4 * width * height);
  let next = 0;
  for (const [first, step] of frame.interlaced ? INTERLACED : [[0, 1]]) {
    for (let y = first; y < frame.height; y += step) {
      for (let x = 0; x < frame.width; x++) {
        const [index, at] = [indices[next++], 4 * ((frame.y + y) * width + frame.x + x)];
        for (let channel = 0; channel < 3; channel++) data[at + channel] = bytes[palette + 3 * index + channel];
        data[at + 3] = index === transparent ? 0 : 255;
      }
    }
  }
  return { width, height, channels: 4, data };
}
