import type { TextureFile } from "../../assets/containers/texture-file.ts";
import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { toTriple } from "../../scene/decode/vulkan-types.ts";
import type { ImageDescription } from "../../scene/sections/resources.ts";
import type { ViewType } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import type { Contents } from "./create-image.ts";

type NamedFile = TextureFile & { readonly path: string; readonly at: Span };

const ARRAY_TYPES: Partial<Record<ViewType, ViewType>> = { "1d": "1d_array", "2d": "2d_array", cube: "cube_array" };

/** Files often do not say whether they are sRGB, or whether BC1 has alpha. A name without that. */
const layoutOf = ({ name, numeric }: Format) => name.replace(`_${numeric}`, "").replace("bc1_rgba", "bc1_rgb");

const summarize = ({ extent, format, mipLevels }: TextureFile) =>
  `${extent.slice(0, extent[2] > 1 ? 3 : 2).join("×")} ${format.name} with ${mipLevels} mip levels`;

/** Makes one image of the layers of some texture files, and checks what the description says against them. */
export function stackTextures(textures: readonly NamedFile[], description: ImageDescription) {
  const [first, ...others] = textures;
  const { format = first.format, extent, mipLevels, at } = description;
  const arrayLayers = textures.reduce((sum, each) => sum + each.arrayLayers, 0);
  const disagree = (key: "format" | "extent" | "arrayLayers", found: string | number) =>
    new InputError(`"${key}" does not agree with ${first.path}, which gives ${found}`, {
      at: at(key),
      help: key === "format" ? "leave it out; blitImage converts colours" : "leave it out",
    });
  for (const other of others.filter((each) => summarize(each) !== summarize(first))) {
    throw new InputError(`${other.path} is ${summarize(other)}, but ${first.path} is ${summarize(first)}`, {
      at: other.at,
    });
  }
  if (layoutOf(format) !== layoutOf(first.format)) throw disagree("format", first.format.name);
  if (extent && `${toTriple(extent, 1)}` !== `${first.extent}`)
    throw disagree("extent", `[${first.extent.join(", ")}]`);
  if ((description.arrayLayers ?? arrayLayers) !== arrayLayers) throw disagree("arrayLayers", arrayLayers);

  const contents: Contents = {
    format,
    lengths: first.extent,
    arrayLayers,
    mipLevels: first.wantsMips && !format.block ? "all" : first.mipLevels,
    viewType: (others.length > 0 && ARRAY_TYPES[first.viewType]) || first.viewType,
    components: first.components,
  };
  const levels = first.levels
    .slice(0, typeof mipLevels === "number" ? mipLevels : undefined)
    .map((own, level) => (others.length > 0 ? Buffer.concat(textures.map((each) => each.levels[level])) : own));
  return { contents, levels };
}
