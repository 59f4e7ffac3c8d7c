import { UnsupportedError } from "../../base/errors.ts";
import { levelLayout, toBlocks } from "../../vulkan/image-layout.ts";
import { glFormat } from "./gl-formats.ts";
import { componentsOf, damaged, packRows, shapeOf, type TextureFile } from "./texture-file.ts";

const [IDENTIFIER_BYTES, HEADER_BYTES] = [12, 64];

const padded = (bytes: number) => Math.ceil(bytes / 4) * 4;

/** Reverses the bytes of each number. */
const swapped = (bytes: Uint8Array, size: number) => bytes.map((_, i) => bytes[i ^ (size - 1)]);

/** KTX 1, in either byte order. Its rows, faces and levels are padded to four bytes. */
export function readKtx(bytes: Uint8Array): TextureFile {
  if (bytes.length < HEADER_BYTES) throw damaged("KTX", "its header is cut short");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const isLittleEndian = bytes[IDENTIFIER_BYTES] === 1;
  const [, type, typeSize, layout, internalFormat, , width, height, depth, layers, faces, levelCount, metadataBytes] =
    Array.from({ length: 13 }, (_, i) => view.getUint32(IDENTIFIER_BYTES + 4 * i, isLittleEndian));
  const { format, swizzle = "" } = glFormat(type, layout, internalFormat);
  if (!format) {
    const hex = (value: number) => `0x${value.toString(16)}`;
    const enums = `glInternalFormat ${hex(internalFormat)}, glFormat ${hex(layout)}, glType ${hex(type)}`;
    throw new UnsupportedError(`the KTX file's format (${enums}) is not supported`);
  }
  const shape = shapeOf("KTX", format, {
    extent: [width, height, depth],
    layers,
    faces: faces || 1,
    levels: levelCount,
  });

  let at = HEADER_BYTES + metadataBytes;
  const levels = Array.from({ length: shape.mipLevels }, (_, level) => {
    const { extent, rowPitch } = levelLayout(shape, format.aspects[0], level);
    const rows = toBlocks(format, extent)[1] * extent[2] * shape.arrayLayers;
    if (at + 4 > bytes.length) throw damaged("KTX", `it ends before mip level ${level}`);
    // The size of a cube that is not in an array is that of one face.
    const size = view.getUint32(at, isLittleEndian) * (shape.viewType === "cube" ? faces : 1);
    // Some writers leave out the padding of rows.
    const pitch = size === rows * rowPitch ? rowPitch : padded(rowPitch);
    const data = bytes.subarray(at + 4, at + 4 + rows * pitch);
    if (data.length < rows * pitch) throw damaged("KTX", `it ends within mip level ${level}`);
    at += 4 + padded(data.length);
    const texels = packRows(data, rows, rowPitch, pitch);
    return isLittleEndian || typeSize < 2 ? texels : swapped(texels, typeSize);
  });
  return { ...shape, levels, wantsMips: levelCount === 0, components: componentsOf(swizzle) };
}
