import { RastrumError, UnsupportedError } from "../../base/errors.ts";
import { formatNamed } from "../../vulkan/formats.ts";
import { levelLayout } from "../../vulkan/image-layout.ts";
import { componentsOf, damaged, shapeOf, type TextureFile } from "./texture-file.ts";

/** Values of the transcoder's `transcoder_texture_format`. */
const [RGBA_BYTES, RGBA_HALVES] = [13, 25];

/** What is used of the transcoder, which the library's declarations leave out. */
interface Transcoder {
  KTX2File: new (
    bytes: Uint8Array,
  ) => {
    isValid(): boolean;
    isHDR(): boolean;
    isSRGB(): boolean;
    getHeader(): Record<"pixelWidth" | "pixelHeight" | "layerCount" | "faceCount" | "levelCount", number>;
    getKeyValue(key: string, into: Uint8Array): number;
    startTranscoding(): number;
    /** After the place and the format come three choices for formats of one or two channels. */
    transcodeImage(
      into: Uint8Array,
      level: number,
      layer: number,
      face: number,
      format: number,
      ...rest: number[]
    ): number;
    close(): void;
    delete(): void;
  };
}

let transcoder: Promise<unknown> | undefined;

function transcode(file: InstanceType<Transcoder["KTX2File"]>): TextureFile {
  if (!file.isValid())
    throw new UnsupportedError("the KTX2 file has neither a format that is supported nor valid Basis Universal data");
  const { pixelWidth, pixelHeight, layerCount: layers, faceCount: faces, levelCount } = file.getHeader();
  const format = formatNamed(file.isHDR() ? "r16g16b16a16_sfloat" : file.isSRGB() ? "r8g8b8a8_srgb" : "r8g8b8a8_unorm");
  const shape = shapeOf("KTX2", format, { extent: [pixelWidth, pixelHeight, 0], layers, faces, levels: levelCount });
  if (!file.startTranscoding()) throw damaged("KTX2", "its Basis Universal tables cannot be read");
  const levels = Array.from({ length: shape.mipLevels }, (_, level) => {
    const { layerPitch } = levelLayout(shape, "color", level);
    const texels = new Uint8Array(layerPitch * shape.arrayLayers);
    for (let i = 0; i < shape.arrayLayers; i++) {
      const into = texels.subarray(i * layerPitch, (i + 1) * layerPitch);
      const target = file.isHDR() ? RGBA_HALVES : RGBA_BYTES;
      if (!file.transcodeImage(into, level, Math.floor(i / faces), i % faces, target, 0, -1, -1))
        throw damaged("KTX2", `mip level ${level} cannot be transcoded`);
    }
    return texels;
  });
  const swizzle = new Uint8Array(8);
  file.getKeyValue("KTXswizzle", swizzle);
  return { ...shape, levels, components: componentsOf(String.fromCharCode(...swizzle.subarray(0, 4))) };
}

/** A KTX2 file of Basis Universal, as plain texels: they lose nothing more, as another block format would. */
export async function transcodeBasis(bytes: Uint8Array): Promise<TextureFile> {
  const { NodeBasisEncoder } = await import("ktx2-encoder");
  transcoder ??= new NodeBasisEncoder().init();
  const { KTX2File } = (await transcoder) as Transcoder;
  try {
    const file = new KTX2File(bytes);
    try {
      return transcode(file);
    } finally {
      file.close();
      file.delete();
    }
  } catch (error) {
    if (error instanceof RastrumError) throw error;
    // After a trap, the transcoder's memory cannot be trusted.
    transcoder = undefined;
    throw damaged("KTX2", "its Basis Universal data cannot be read");
  }
}
