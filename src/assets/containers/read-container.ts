import { UnsupportedError } from "../../base/errors.ts";
import { IDENTITY_COMPONENTS } from "../../vulkan/enums.ts";
import type { Picture } from "../picture.ts";
import { CONTAINER_SIGNATURES, startsWith } from "../signatures.ts";
import { readDds } from "./read-dds.ts";
import { readKtx } from "./read-ktx.ts";
import type { TextureFile } from "./texture-file.ts";

/** Reads a KTX2, KTX or DDS file, whatever its name. */
export async function readContainer(bytes: Uint8Array): Promise<TextureFile> {
  if (startsWith(bytes, CONTAINER_SIGNATURES.ktx2)) return (await import("./read-ktx2.ts")).readKtx2(bytes);
  return startsWith(bytes, CONTAINER_SIGNATURES.ktx) ? readKtx(bytes) : readDds(bytes);
}

/** The first level and layer of a texture file whose channels are bytes, as is so with Basis Universal. */
export async function readAsPicture(bytes: Uint8Array): Promise<Picture> {
  const { format, extent, levels, components = IDENTITY_COMPONENTS } = await readContainer(bytes);
  if (!/^(unorm|srgb)$/.test(format.numeric) || format.block || format.channels.some(({ bits }) => bits !== 8)) {
    throw new UnsupportedError(`a texture file of ${format.name} can be an image of a scene, but not a picture`, {
      help: "save it as a PNG",
    });
  }
  const [width, height] = extent;
  const data = new Uint8Array(4 * width * height);
  for (const [i, source] of components.entries()) {
    const channel = format.channels[IDENTITY_COMPONENTS.indexOf(source)];
    const constant = source === "one" || source === "a" ? 255 : 0;
    for (let texel = 0; texel < width * height; texel++)
      data[4 * texel + i] = channel ? levels[0][texel * format.bytes + channel.offset / 8] : constant;
  }
  return { width, height, channels: 4, data };
}
