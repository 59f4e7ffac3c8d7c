import {
  KHR_SUPERCOMPRESSION_NONE,
  KHR_SUPERCOMPRESSION_ZLIB,
  KHR_SUPERCOMPRESSION_ZSTD,
  type KTX2Container,
  read,
  VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK_EXT,
  VK_FORMAT_ASTC_6x6_SFLOAT_BLOCK_EXT,
  VK_FORMAT_UNDEFINED,
} from "ktx-parse";
import { UnsupportedError } from "../../base/errors.ts";
import { formatNumbered } from "../../vulkan/format-numbers.ts";
import { levelBytes } from "../../vulkan/image-layout.ts";
import { inflate } from "../png/zlib.ts";
import { componentsOf, damaged, shapeOf, type TextureFile } from "./texture-file.ts";
import { transcodeBasis } from "./transcode-basis.ts";

const FORMAT_AT = 12;
/** Basis Universal has no format, or if it is HDR that of the ASTC which it is a part of. */
const BASIS_FORMATS: readonly number[] = [
  VK_FORMAT_UNDEFINED,
  VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK_EXT,
  VK_FORMAT_ASTC_6x6_SFLOAT_BLOCK_EXT,
];

const EXPANDERS: Readonly<Record<number, (bytes: Uint8Array, size: number) => Uint8Array | Promise<Uint8Array>>> = {
  [KHR_SUPERCOMPRESSION_NONE]: (bytes) => bytes,
  [KHR_SUPERCOMPRESSION_ZSTD]: async (bytes, size) => {
    const decoder = new (await import("zstddec")).ZSTDDecoder();
    await decoder.init();
    return decoder.decode(bytes, size);
  },
  [KHR_SUPERCOMPRESSION_ZLIB]: (bytes, size) => inflate(bytes, size, size),
};

function parse(bytes: Uint8Array): KTX2Container {
  try {
    // The library bounds its reads by the whole buffer, and not by a view of it.
    return read(bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes));
  } catch {
    throw damaged("KTX2", "its header points past its end");
  }
}

export async function readKtx2(bytes: Uint8Array): Promise<TextureFile> {
  const [declared] = new Uint32Array(Uint8Array.from({ length: 4 }, (_, i) => bytes[FORMAT_AT + i]).buffer);
  if (BASIS_FORMATS.includes(declared)) return transcodeBasis(bytes);
  const file = parse(bytes);
  const { vkFormat, supercompressionScheme } = file;
  const [format, expand] = [formatNumbered(vkFormat), EXPANDERS[supercompressionScheme]];
  if (format?.aspects.length !== 1) throw new UnsupportedError(`the KTX2 file's VkFormat ${vkFormat} is not supported`);
  if (!expand)
    throw new UnsupportedError(`the KTX2 file's supercompression ${supercompressionScheme} is not supported`);
  const shape = shapeOf("KTX2", format, {
    extent: [file.pixelWidth, file.pixelHeight, file.pixelDepth],
    layers: file.layerCount,
    faces: file.faceCount,
    levels: file.levelCount,
  });

  const levels: Uint8Array[] = [];
  for (const [level, { levelData }] of file.levels.entries()) {
    const size = levelBytes(shape, format.aspects[0], level);
    try {
      levels.push(await expand(levelData, size));
    } catch {
      throw damaged("KTX2", `mip level ${level} cannot be decompressed`);
    }
    if (levels[level].length !== size)
      throw damaged("KTX2", `mip level ${level} has ${levels[level].length} bytes, not ${size}`);
  }
  return {
    ...shape,
    levels,
    wantsMips: file.levelCount === 0,
    components: componentsOf(`${file.keyValue.KTXswizzle}`),
  };
}
