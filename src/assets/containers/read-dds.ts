import { UnsupportedError } from "../../base/errors.ts";
import { imageBytes, levelLayout } from "../../vulkan/image-layout.ts";
import { codedFormat, type DdsFormat, dxgiFormat, maskedFormat } from "./dds-formats.ts";
import { type Counts, componentsOf, damaged, shapeOf, type TextureFile } from "./texture-file.ts";

/** In bytes: the signature with `DDS_HEADER`, and `DDS_HEADER_DXT10`. */
const [HEADER_BYTES, EXTENSION_BYTES] = [128, 20];
/** Where the fields are, in words from the start of the file. */
const AT = { height: 3, width: 4, depth: 6, levels: 7, flags: 20, code: 21, bits: 22, masks: 23, caps2: 28 };
const EXTENSION_AT = { format: 32, dimension: 33, flags: 34, arraySize: 35 };
const PIXEL_FLAGS = { alphaPixels: 0x1, alpha: 0x2, code: 0x4, rgb: 0x40, luminance: 0x20000, bump: 0x80000 };
const CAPS = { cube: 0x200, allFaces: 0xfc00, volume: 0x200000 };
const [TEXTURE_1D, TEXTURE_3D, MISC_CUBE] = [2, 4, 0x4];

type WordAt = (index: number) => number;

/** Gives the format with how the header names it, for a message. */
function legacyFormat(word: WordAt, code: string): [DdsFormat, string] {
  const flags = word(AT.flags);
  if (flags & PIXEL_FLAGS.code) return [codedFormat(code), code];
  // Some writers give a byte of luminance a mask that lies outside it.
  if (flags === PIXEL_FLAGS.luminance && word(AT.bits) === 8)
    return [maskedFormat(8, [255, 255, 255, 0], "unorm"), "L8"];
  const [r, g, b, a] = [0, 1, 2, 3].map((i) => word(AT.masks + i));
  const colors =
    flags & PIXEL_FLAGS.luminance ? [r, r, r] : flags & (PIXEL_FLAGS.rgb | PIXEL_FLAGS.bump) ? [r, g, b] : [0, 0, 0];
  const masks = [...colors, flags & (PIXEL_FLAGS.alphaPixels | PIXEL_FLAGS.alpha | PIXEL_FLAGS.bump) ? a : 0];
  const found = maskedFormat(word(AT.bits), masks, flags & PIXEL_FLAGS.bump ? "snorm" : "unorm");
  return [found, `${word(AT.bits)} bits with the masks ${masks.map((mask) => mask.toString(16)).join(" ")}`];
}

function countsOf(word: WordAt, isExtended: boolean): Counts {
  const caps = word(AT.caps2);
  const dimension = isExtended ? word(EXTENSION_AT.dimension) : caps & CAPS.volume ? TEXTURE_3D : undefined;
  if (!isExtended && caps & CAPS.cube && (caps & CAPS.allFaces) !== CAPS.allFaces)
    throw new UnsupportedError("the DDS file is a cube without all its faces");
  const isCube = isExtended ? word(EXTENSION_AT.flags) & MISC_CUBE : caps & CAPS.cube;
  const arraySize = isExtended ? word(EXTENSION_AT.arraySize) : 1;
  return {
    extent: [
      word(AT.width),
      dimension === TEXTURE_1D ? 0 : word(AT.height),
      dimension === TEXTURE_3D ? word(AT.depth) || 1 : 0,
    ],
    layers: arraySize > 1 ? arraySize : 0,
    faces: isCube ? 6 : 1,
    levels: word(AT.levels),
  };
}

/** The file has all levels of one layer before those of the next. */
export function readDds(bytes: Uint8Array): TextureFile {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const word: WordAt = (index) => {
    if (4 * index + 4 > bytes.length) throw damaged("DDS", "its header is cut short");
    return view.getUint32(4 * index, true);
  };
  const code =
    word(AT.code) < 256 ? `${word(AT.code)}` : String.fromCharCode(...bytes.subarray(4 * AT.code, 4 * AT.bits));
  const isExtended = code === "DX10";
  const [{ format, swizzle = "" }, name] = isExtended
    ? [dxgiFormat(word(EXTENSION_AT.format)), `DXGI_FORMAT ${word(EXTENSION_AT.format)}`]
    : legacyFormat(word, code);
  if (!format) throw new UnsupportedError(`the DDS file's format (${name}) is not supported`);
  const shape = shapeOf("DDS", format, countsOf(word, isExtended));

  const data = bytes.subarray(HEADER_BYTES + (isExtended ? EXTENSION_BYTES : 0));
  const size = imageBytes(shape);
  if (data.length < size) throw damaged("DDS", `it has ${data.length} bytes of texels, not ${size}`);
  const { arrayLayers } = shape;
  const levels = Array.from({ length: shape.mipLevels }, (_, level) => {
    const { offset, layerPitch } = levelLayout({ ...shape, arrayLayers: 1 }, format.aspects[0], level);
    const texels = new Uint8Array(layerPitch * arrayLayers);
    for (let layer = 0; layer < arrayLayers; layer++) {
      const start = (layer * size) / arrayLayers + offset;
      texels.set(data.subarray(start, start + layerPitch), layer * layerPitch);
    }
    return texels;
  });
  return { ...shape, levels, components: componentsOf(swizzle) };
}
