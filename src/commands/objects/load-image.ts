import type { Picture } from "../../assets/picture.ts";
import { reuseAsset } from "../../assets/reuse-asset.ts";
import { isContainer } from "../../assets/signatures.ts";
import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { amend } from "../../base/problems.ts";
import type { LoadedFile } from "../../scene/decode/text.ts";
import type { ImageDescription, MeshTexture } from "../../scene/sections/resources.ts";
import { type Format, formatNamed, shaderType } from "../../vulkan/formats.ts";
import { levelBytes, levelLayout, mipExtent } from "../../vulkan/image-layout.ts";
import { writeTexel } from "../../vulkan/texel.ts";
import type { ImageBox, Operation } from "../command-buffer.ts";
import type { Image, Subresource } from "../resources.ts";
import type { Validator } from "../validator.ts";
import { createImage, isCube } from "./create-image.ts";
import { assemble, layoutContents } from "./layout-contents.ts";
import type { Allocator } from "./memory.ts";
import type { ShaderLibrary } from "./shaders.ts";

interface ImageContext {
  readonly validator: Validator;
  readonly allocator: Allocator;
  readonly shaders: ShaderLibrary;
}

type PictureFile = LoadedFile | MeshTexture;

const USUAL_FORMAT = "r8g8b8a8_unorm";

async function read<T>(kind: string, { path, bytes, at }: LoadedFile, parse: (bytes: Uint8Array) => Promise<T>) {
  try {
    return await reuseAsset(`${kind} ${path}`, { read: () => bytes }, (files) => parse(files.read(path)));
  } catch (error) {
    throw amend(error, (diagnostic) => ({ ...diagnostic, message: `${path}: ${diagnostic.message}`, at }));
  }
}

async function decode(file: PictureFile): Promise<Picture> {
  if ("picture" in file) return file.picture;
  return read("picture", file, (await import("../../assets/decode-picture.ts")).decodePicture);
}

/** A file's samples become stored values as they are: an integer format gets the integers, and no gamma is applied. */
function toTexels({ data }: Picture, format: Format): Uint8Array {
  const isNative = format.name === (data instanceof Uint8Array ? "r8g8b8a8_unorm" : "r16g16b16a16_unorm");
  if (isNative || (data instanceof Uint8Array && format.name === "r8g8b8a8_srgb")) {
    return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  }
  const unit = /int|scaled/.test(format.numeric) ? 1 : 256 ** data.BYTES_PER_ELEMENT - 1;
  const view = new DataView(new ArrayBuffer((data.length / 4) * format.bytes));
  const values = [0, 0, 0, 0];
  for (let i = 0; i < data.length; i += 4) {
    for (let channel = 0; channel < 4; channel++) values[channel] = data[i + channel] / unit;
    writeTexel(format, view, (i / 4) * format.bytes, values);
  }
  return new Uint8Array(view.buffer);
}

function wholeLevel(image: Image, mipLevel: number): Subresource {
  return { image, aspect: image.format.aspects[0], mipLevel, baseArrayLayer: 0, layerCount: image.arrayLayers };
}

/** Uploads the levels that are given, and filters each of the others from the one before it. */
function upload(image: Image, levels: readonly Uint8Array[], at: Span): Operation[] {
  const box = (level: number): ImageBox => ({
    ...wholeLevel(image, level),
    corners: [[0, 0, 0], mipExtent(image.extent, level)],
  });
  if (image.format.block && levels.length < image.mipLevels) {
    const message = `the image has ${image.mipLevels} mip levels and contents for ${levels.length}, but compressed levels cannot be filtered from one another`;
    throw new InputError(message, { at, help: `give every level, or set mipLevels to ${levels.length}` });
  }
  const filter = shaderType(image.format) === "float" && image.format.aspects[0] === "color" ? "linear" : "nearest";
  const origin = { command: "images", at };
  return Array.from({ length: image.mipLevels }, (_, level) =>
    level < levels.length
      ? { kind: "updateImage", target: wholeLevel(image, level), data: levels[level], ...origin }
      : { kind: "blitImage", source: box(level - 1), target: box(level), filter, ...origin },
  );
}

/** The files are the layers, the faces of a cube or the slices of a 3D image. */
async function fromPictures(
  { validator, allocator }: ImageContext,
  name: string,
  description: ImageDescription,
  files: readonly PictureFile[],
) {
  const first = await decode(files[0]);
  const { viewType, extent, format: wanted = formatNamed(USUAL_FORMAT) } = description;
  if (wanted.block) {
    throw new InputError(`${files[0].path} is a picture, which cannot be compressed to ${wanted.name} here`, {
      at: description.at("format"),
      help: "give the blocks as data, or in a KTX2, KTX or DDS file",
    });
  }
  const isVolume = viewType === "3d" || (extent?.[2] ?? 1) > 1;
  const lengths = extent ?? [first.width, first.height, isVolume ? files.length : 1];
  const arrayLayers = isVolume || (viewType && isCube(viewType) && files.length < 6) ? undefined : files.length;
  const image = createImage(validator, allocator, name, description, { format: wanted, lengths, arrayLayers });
  const [width, height, depth] = image.extent;
  if (files.length !== depth * image.arrayLayers) {
    const message = `the image needs ${depth * image.arrayLayers} files, one for each ${isVolume ? "slice" : "layer"}, and has ${files.length}`;
    throw new InputError(message, { at: description.at("file") });
  }
  const { format, slicePitch } = levelLayout(image, image.format.aspects[0], 0);
  const texelsOf = (picture: Picture, { path, at }: PictureFile) => {
    if (picture.width === width && picture.height === height) return toTexels(picture, format);
    throw new InputError(`${path} is ${picture.width}×${picture.height}, but the image is ${width}×${height}`, { at });
  };
  if (files.length === 1) return { image, levels: [texelsOf(first, files[0])] };
  const texels = new Uint8Array(slicePitch * files.length);
  for (const [i, file] of files.entries())
    texels.set(texelsOf(i === 0 ? first : await decode(file), file), i * slicePitch);
  return { image, levels: [texels] };
}

async function fromContainers(
  { validator, allocator }: ImageContext,
  name: string,
  description: ImageDescription,
  files: readonly LoadedFile[],
) {
  const { readContainer } = await import("../../assets/containers/read-container.ts");
  const { stackTextures } = await import("./stack-textures.ts");
  const textures = [];
  for (const file of files) textures.push({ ...file, ...(await read("texture", file, readContainer)) });
  const { contents, levels } = stackTextures(textures, description);
  return { image: createImage(validator, allocator, name, description, contents), levels };
}

function fromFiles(context: ImageContext, name: string, description: ImageDescription, files: readonly PictureFile[]) {
  const containers = files.filter((file): file is LoadedFile => "bytes" in file && isContainer(file.bytes));
  if (containers.length === 0) return fromPictures(context, name, description, files);
  if (containers.length === files.length) return fromContainers(context, name, description, containers);
  throw new InputError(`${containers[0].path} is a texture file, so pictures cannot be the image's other layers`, {
    at: description.at("file"),
  });
}

function fromData({ validator, allocator, shaders }: ImageContext, name: string, description: ImageDescription) {
  const { format = formatNamed(USUAL_FORMAT), extent, data = [], at } = description;
  if (!extent) throw new InputError(`an image needs an "extent" or a "file"`, { at: at() });
  const image = createImage(validator, allocator, name, description, { format, lengths: extent });
  if (data.length > image.mipLevels) {
    throw new InputError(`there is data for ${data.length} mip levels, but the image has ${image.mipLevels}`, {
      at: at("data"),
    });
  }
  const levels = data.map((contents, level) => {
    const layout = layoutContents(contents, shaders, validator.moment);
    const size = levelBytes(image, format.aspects[0], level);
    if (layout.size === size) return assemble(layout, validator.moment);
    throw new InputError(`mip level ${level} takes ${size} bytes, but ${layout.size} are given`, { at: contents.at() });
  });
  return { image, levels };
}

/** Makes an image, and the operations that give it its first contents. */
export async function loadImage(context: ImageContext, name: string, description: ImageDescription) {
  const { file = [], data, samples, at } = description;
  if (file.length > 0 && data) throw new InputError(`"file" and "data" cannot go together`, { at: at("data") });
  if (samples > 1 && (file.length > 0 || data))
    throw new InputError("a multisampled image starts empty", { at: at("samples") });
  const { image, levels } =
    file.length > 0 ? await fromFiles(context, name, description, file) : fromData(context, name, description);
  return { image, setup: levels.length > 0 ? upload(image, levels, at()) : [] };
}
