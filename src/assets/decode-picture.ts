import { InputError } from "../base/errors.ts";
import type { Picture } from "./picture.ts";
import { decodeTga, isTga } from "./pictures/decode-tga.ts";
import { decodePng } from "./png/decode-png.ts";
import { isContainer, startsWith } from "./signatures.ts";

const OTHER_FORMATS = [
  ["II*\0", "a TIFF file"],
  ["MM\0*", "a TIFF file"],
  ["8BPS", "a Photoshop file"],
  ["v/1\x01", "an OpenEXR file"],
  ["#?RADIANCE", "a Radiance HDR file"],
  ["version https://git-lfs", "a Git LFS pointer"],
];

/** Decodes a picture, whatever its name, to four channels as stored. Only 16-bit PNG gives 16-bit samples. */
export async function decodePicture(bytes: Uint8Array): Promise<Picture> {
  if (startsWith(bytes, "\x89PNG")) return decodePng(bytes);
  if (startsWith(bytes, "\xff\xd8\xff")) return (await import("./pictures/decode-jpeg.ts")).decodeJpeg(bytes);
  if (startsWith(bytes, "GIF8")) return (await import("./pictures/decode-gif.ts")).decodeGif(bytes);
  if (startsWith(bytes, "BM")) return (await import("./pictures/decode-bmp.ts")).decodeBmp(bytes);
  if (startsWith(bytes, "RIFF") && startsWith(bytes.subarray(8), "WEBP"))
    return (await import("./pictures/decode-webp.ts")).decodeWebp(bytes);
  if (isContainer(bytes)) return (await import("./containers/read-container.ts")).readAsPicture(bytes);
  if (isTga(bytes)) return decodeTga(bytes);
  if (bytes.length === 0) throw new InputError("the picture's file is empty");
  const other = OTHER_FORMATS.find(([signature]) => startsWith(bytes, signature));
  throw new InputError(`the picture is ${other ? `${other[1]}, ` : ""}not a PNG, JPEG, WebP, TGA, BMP or GIF`);
}
