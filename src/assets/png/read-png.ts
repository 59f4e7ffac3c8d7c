import { Buffer } from "node:buffer";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import { checkPictureSize } from "../limits.ts";
import { startsWith } from "../signatures.ts";
import { COLOR_TYPE, type Header, SIGNATURE } from "./header.ts";
import { crc32 } from "./zlib.ts";

/** The chunks that decide a PNG's pixels. */
export interface PngFile extends Header {
  /** Samples in a pixel. */
  readonly samples: number;
  readonly palette?: Buffer;
  readonly transparency?: Buffer;
  readonly compressed: Buffer;
}

const LAYOUTS: Partial<Record<number, { samples: number; depths: number[] }>> = {
  [COLOR_TYPE.grey]: { samples: 1, depths: [1, 2, 4, 8, 16] },
  [COLOR_TYPE.rgb]: { samples: 3, depths: [8, 16] },
  [COLOR_TYPE.palette]: { samples: 1, depths: [1, 2, 4, 8] },
  [COLOR_TYPE.greyAlpha]: { samples: 2, depths: [8, 16] },
  [COLOR_TYPE.rgba]: { samples: 4, depths: [8, 16] },
};

/** The error for a file that breaks the PNG specification. */
export function damaged(reason: string): InputError {
  return new InputError(`the PNG is damaged: ${reason}`);
}

/** Checks the file's structure, and gathers the chunks that matter. */
export function readPng(bytes: Uint8Array): PngFile {
  if (!startsWith(bytes, SIGNATURE)) throw damaged("its signature was altered, as by a transfer in text mode");
  const chunks = readChunks(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const header = readHeader(chunks.get("IHDR")?.[0]);
  const [palette, transparency, data] = [chunks.get("PLTE")?.[0], chunks.get("tRNS")?.[0], chunks.get("IDAT")];
  if (header.colorType === COLOR_TYPE.palette && !palette) throw damaged("it has no palette (PLTE)");
  if (!data) throw damaged("it has no pixel data (IDAT)");
  return { ...header, palette, transparency, compressed: Buffer.concat(data) };
}

function readChunks(file: Buffer): Map<string, Buffer[]> {
  const chunks = new Map<string, Buffer[]>();
  for (let at = SIGNATURE.length; ; ) {
    const type = file.toString("latin1", at + 4, at + 8);
    if (type === "IEND") return chunks;
    const end = at + 8 + (type.length === 4 ? file.readUInt32BE(at) : 0);
    if (end + 4 > file.length) throw damaged("the file is cut short");
    if (["IHDR", "PLTE", "tRNS", "IDAT"].includes(type)) {
      if (crc32(file.subarray(at + 4, end)) !== file.readUInt32BE(end)) throw damaged(`${type} fails its checksum`);
      const ofType = chunks.get(type) ?? [];
      ofType.push(file.subarray(at + 8, end));
      chunks.set(type, ofType);
    } else if (/^[A-Z][A-Za-z]{3}$/.test(type)) {
      throw new UnsupportedError(`the PNG depends on a chunk of the unknown type ${type}`);
    }
    at = end + 4;
  }
}

function readHeader(chunk: Buffer | undefined): Header & { samples: number } {
  if (chunk?.length !== 13) throw damaged("it has no header (IHDR)");
  const [width, height] = [chunk.readUInt32BE(0), chunk.readUInt32BE(4)];
  const [depth, colorType, compression, filtering, interlacing] = chunk.subarray(8);
  const layout = LAYOUTS[colorType];
  if (width === 0 || height === 0) throw damaged(`its size is ${width}×${height}`);
  if (!layout) throw damaged(`there is no colour type ${colorType}`);
  if (!layout.depths.includes(depth)) throw damaged(`colour type ${colorType} cannot have ${depth} bits a sample`);
  if (compression !== 0 || filtering !== 0 || interlacing > 1) throw damaged("its header names an unknown method");
  checkPictureSize(width, height, depth === 16 ? 2 : 1);
  return { width, height, depth, colorType, samples: layout.samples, interlaced: interlacing === 1 };
}
