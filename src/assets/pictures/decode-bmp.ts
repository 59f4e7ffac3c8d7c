import { decode } from "bmp-ts";
import { InputError, RastrumError, UnsupportedError } from "../../base/errors.ts";
import { checkPictureSize } from "../limits.ts";
import { opaqueIfInvisible, type Picture } from "../picture.ts";

const AT = { pixels: 10, header: 14, width: 18, height: 22, bits: 28, compression: 30, masks: 54 };
const HEADER_BYTES = { os2: 12, windows: 40, withAlpha: 56 };
const WINDOWS_HEADERS = [40, 52, 56, 108, 124];
const COMPRESSION = { none: 0, runs8: 1, runs4: 2, masks: 3, masksWithAlpha: 6 };
const USUAL_MASKS: Readonly<Record<number, readonly number[]>> = {
  16: [0x7c00, 0x3e0, 0x1f, 0],
  32: [0xff0000, 0xff00, 0xff, 0],
};

const damaged = () => new InputError("the BMP is damaged or cut short");

/** The header of OS/2 and Windows 2 has 16-bit sizes, and three bytes for each colour of its palette. */
function withWindowsHeader(file: Buffer): Buffer {
  const [start, bits] = [file.readUInt32LE(AT.pixels), file.readUInt16LE(24)];
  const head = Buffer.alloc(AT.masks + (bits <= 8 ? 4 << bits : 0));
  for (let from = 26, to = AT.masks; from + 3 <= start && to < head.length; from += 3, to += 4)
    file.copy(head, to, from, from + 3);
  head.write("BM");
  const fields = [head.length, HEADER_BYTES.windows, file.readUInt16LE(18), file.readUInt16LE(20), 1 + bits * 0x10000];
  for (const [i, field] of fields.entries()) head.writeUInt32LE(field, AT.pixels + 4 * i);
  return Buffer.concat([head, file.subarray(start)]);
}

/** Those of red, green, blue and alpha. Unless the file is said to have masks, the library must not see its own. */
function settleMasks(file: Buffer): readonly number[] {
  const [header, compression] = [file.readUInt32LE(AT.header), file.readUInt32LE(AT.compression)];
  const usual = USUAL_MASKS[file.readUInt16LE(AT.bits)];
  if (!usual) return [255, 255, 255, 0];
  const hasAlpha = header >= HEADER_BYTES.withAlpha || compression === COMPRESSION.masksWithAlpha;
  const stored = (i: number) => (i < 3 || hasAlpha ? file.readUInt32LE(AT.masks + 4 * i) : 0);
  if (compression !== COMPRESSION.none) return usual.map((_, i) => stored(i));
  if (header > HEADER_BYTES.windows) for (const i of [0, 1, 2]) file.writeUInt32LE(usual[i], AT.masks + 4 * i);
  return usual.with(3, stored(3));
}

function read(given: Buffer): Picture {
  const file = given.readUInt32LE(AT.header) === HEADER_BYTES.os2 ? withWindowsHeader(given) : given;
  const isKnown = Object.values(COMPRESSION).includes(file.readUInt32LE(AT.compression));
  if (!isKnown || !WINDOWS_HEADERS.includes(file.readUInt32LE(AT.header))) {
    throw new UnsupportedError("the BMP is of OS/2 2, or holds a JPEG or a PNG", { help: "save it as a PNG" });
  }
  checkPictureSize(file.readInt32LE(AT.width), Math.abs(file.readInt32LE(AT.height)), 1);
  const masks = settleMasks(file);
  const { width, height, data } = decode(file, { toRGBA: true, maxResolutionInMP: Number.POSITIVE_INFINITY });
  // The library pads a short channel with zeros, so that white is not 255, and leaves a missing alpha at 0.
  for (const [channel, mask] of masks.entries()) {
    const steps = Math.min(mask / ((mask & -mask) >>> 0), 255);
    if (mask === 0) for (let i = channel; i < data.length; i += 4) data[i] = channel === 3 ? 255 : 0;
    else if (steps < 255)
      for (let i = channel; i < data.length; i += 4)
        data[i] = Math.round((((data[i] * (steps + 1)) >> 8) * 255) / steps);
  }
  return opaqueIfInvisible({
    width,
    height,
    channels: 4,
    data: new Uint8Array(data.buffer, data.byteOffset, data.length),
  });
}

export function decodeBmp(bytes: Uint8Array): Picture {
  try {
    return read(Buffer.from(bytes));
  } catch (error) {
    throw error instanceof RastrumError ? error : damaged();
  }
}
