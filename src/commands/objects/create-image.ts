import type { Span } from "../../base/diagnostic.ts";
import { LimitError } from "../../base/errors.ts";
import { toTriple } from "../../scene/decode/vulkan-types.ts";
import type { ImageDescription } from "../../scene/sections/resources.ts";
import type { Components, ViewType } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import { type ImageShape, imageBytes } from "../../vulkan/image-layout.ts";
import { LIMITS, SAMPLE_COUNTS } from "../../vulkan/limits.ts";
import type { Image } from "../resources.ts";
import type { Validator } from "../validator.ts";
import type { Allocator } from "./memory.ts";

const EXTENT_RULES = [
  "VkImageCreateInfo-extent-00944",
  "VkImageCreateInfo-extent-00945",
  "VkImageCreateInfo-extent-00946",
];

export const isCube = (viewType: ViewType) => viewType.startsWith("cube");

/** 1, 2 or 3: the image's type, which its views must share. */
export const dimensionsOf = (viewType: ViewType) => (isCube(viewType) ? 2 : Number(viewType[0]));

function checkImageLimit(amount: number, limit: number, unit: string, at: Span): void {
  if (amount > limit) throw new LimitError(`${amount} is past the limit of ${limit} ${unit}`, { at });
}

/** Checks that a view's type can have its number of layers. */
export function checkViewLayers(v: Validator, viewType: ViewType, layers: number, at: Span): void {
  if (viewType === "cube_array") {
    v.needFeature("imageCubeArray", "VkImageViewCreateInfo-viewType-01004", at, "a cube array");
    v.needMultiple(layers, 6, "VkImageViewCreateInfo-viewType-02961", at, "a cube array's layer count");
  } else if (viewType === "cube") {
    if (layers !== 6) v.broke("VkImageViewCreateInfo-viewType-02960", at, `a cube has 6 layers, not ${layers}`);
  } else if (!viewType.endsWith("array") && layers !== 1) {
    v.broke("VkImageViewCreateInfo-imageViewType-04973", at, `a ${viewType} view has 1 layer, not ${layers}`);
  }
}

function checkShape(v: Validator, shape: ImageShape, viewType: ViewType, { at }: ImageDescription): void {
  const { extent, mipLevels, arrayLayers, samples } = shape;
  const [width, height, depth] = extent;
  const dimensions = dimensionsOf(viewType);
  if (dimensions === 1 && height * depth > 1)
    v.broke("VkImageCreateInfo-imageType-00956", at("extent"), "a 1D image has a height and a depth of 1");
  if (dimensions === 2 && depth > 1)
    v.broke("VkImageCreateInfo-imageType-00957", at("extent"), "a 2D image has a depth of 1");
  if (isCube(viewType) && width !== height)
    v.broke("VkImageCreateInfo-imageType-00954", at("extent"), `a cube's faces are square, not ${width}×${height}`);
  if (dimensions === 3 && arrayLayers > 1)
    v.broke("VkImageCreateInfo-imageType-00961", at("arrayLayers"), "a 3D image has 1 layer");
  else checkViewLayers(v, viewType, arrayLayers, at("viewType"));
  if (!SAMPLE_COUNTS.includes(samples)) {
    v.refuse(
      "VkImageCreateInfo-samples-02258",
      at("samples"),
      `an image has ${SAMPLE_COUNTS.join(", ")} samples, not ${samples}`,
    );
  }
  if (samples > 1 && shape.format.block)
    v.broke("VkImageCreateInfo-samples-02258", at("samples"), "a compressed image has 1 sample");
  if (samples > 1 && (!viewType.startsWith("2d") || mipLevels > 1)) {
    v.broke("VkImageCreateInfo-samples-02257", at("samples"), "a multisampled image is 2D, and has one mip level");
  }
}

function checkUsage(v: Validator, { name, aspects }: Format, { usage = [], at }: ImageDescription): void {
  const [unfit, rule] =
    aspects[0] === "color"
      ? (["depth_stencil_attachment", "VkImageViewCreateInfo-usage-02277"] as const)
      : (["color_attachment", "VkImageViewCreateInfo-usage-02276"] as const);
  if (usage.includes(unfit)) v.bent(rule, at("usage"), `${name} cannot have the usage ${unfit}`);
  if (!usage.includes("transient_attachment")) return;
  const lasting = usage.find((each) => !each.endsWith("attachment"));
  if (lasting)
    v.bent("VkImageCreateInfo-usage-00963", at("usage"), `a transient image cannot have the usage ${lasting}`);
  else if (usage.length === 1)
    v.bent("VkImageCreateInfo-usage-00966", at("usage"), "a transient image needs the usage of some attachment too");
}

/** What an image's description may leave to its files or its data. */
export interface Contents {
  readonly format: Format;
  readonly lengths: readonly number[];
  readonly arrayLayers?: number;
  readonly mipLevels?: number | "all";
  readonly viewType?: ViewType;
  readonly components?: Components;
}

/** The description has the last word on the layers, the levels and the type. */
export function createImage(
  v: Validator,
  allocator: Allocator,
  name: string,
  description: ImageDescription,
  contents: Contents,
): Image {
  const { samples, usage, at, viewType: namedType = contents.viewType } = description;
  const { format, lengths, components } = contents;
  const extent = toTriple(lengths, 1);
  for (const [axis, length] of extent.entries()) {
    if (length === 0) v.refuse(EXTENT_RULES[axis], at("extent", axis), "an image's extent cannot be 0");
    checkImageLimit(length, LIMITS.maxImageDimension, "texels in an image's extent", at("extent", axis));
  }
  const { arrayLayers = contents.arrayLayers ?? (namedType && isCube(namedType) ? 6 : 1) } = description;
  if (arrayLayers === 0) v.refuse("VkImageCreateInfo-arrayLayers-00948", at("arrayLayers"), "an image needs a layer");
  checkImageLimit(arrayLayers, LIMITS.maxImageArrayLayers, "array layers", at("arrayLayers"));
  const fullChain = 32 - Math.clz32(Math.max(...extent));
  const levels = description.mipLevels ?? contents.mipLevels ?? 1;
  const mipLevels = levels === "all" ? fullChain : levels;
  if (mipLevels === 0) v.refuse("VkImageCreateInfo-mipLevels-00947", at("mipLevels"), "an image needs a mip level");
  if (mipLevels > fullChain) {
    v.refuse(
      "VkImageCreateInfo-mipLevels-00958",
      at("mipLevels"),
      `an image of this extent has at most ${fullChain} mip levels`,
    );
  }
  const flat = lengths.length === 1 ? "1d" : "2d";
  const viewType = namedType ?? (extent[2] > 1 ? "3d" : arrayLayers > 1 ? `${flat}_array` : flat);
  const shape = { format, extent, mipLevels, arrayLayers, samples };
  checkShape(v, shape, viewType, description);
  checkUsage(v, format, description);
  const placed = allocator.place("image", { name, size: imageBytes(shape), at: at() }, description.memory);
  return { name, ...shape, viewType, components, usage, ...placed };
}
