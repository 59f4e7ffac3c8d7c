import type { Span } from "../base/diagnostic.ts";
import type { SubresourceLayers, SubresourceRange } from "../scene/decode/vulkan-types.ts";
import { type Aspect, type Format, planeFormat } from "../vulkan/formats.ts";
import { mipExtent } from "../vulkan/image-layout.ts";
import type { Rect, Triple } from "../vulkan/state.ts";
import type { Image, ImageView, Subresource } from "./resources.ts";
import type { Rule, Validator } from "./validator.ts";

/** That of its mip level. */
export function extentOf({ image, mipLevel }: Subresource): Triple {
  return mipExtent(image.extent, mipLevel);
}

/** The format in which a view takes its aspect. */
export const viewFormat = ({ image, aspect, format }: ImageView): Format => format ?? planeFormat(image.format, aspect);

/** Whether `inner` lies wholly inside the first rectangle. */
export function containsRect([x, y, width, height]: Rect, inner: Rect): boolean {
  return inner[0] >= x && inner[1] >= y && inner[0] + inner[2] <= x + width && inner[1] + inner[3] <= y + height;
}

/** Whether two subresources have a layer, or a slice, in common. */
export function overlap(a: Subresource, b: Subresource): boolean {
  const [first, second] = a.baseArrayLayer < b.baseArrayLayer ? [a, b] : [b, a];
  const sharesLayer = second.baseArrayLayer < first.baseArrayLayer + first.layerCount;
  return a.image === b.image && a.aspect === b.aspect && a.mipLevel === b.mipLevel && sharesLayer;
}

/** Refuses an aspect that the image lacks. */
export function checkAspect(v: Validator, { name, format }: Image, aspect: Aspect, rule: Rule, at: Span): void {
  if (!format.aspects.includes(aspect)) v.refuse(rule, at, `image "${name}" (${format.name}) has no ${aspect} aspect`);
}

/** Checks `count` things from `first` on, or all the rest, and gives their number. */
function checkSpan(
  v: Validator,
  image: Image,
  noun: string,
  [first, count, total]: readonly [number, number | undefined, number],
  rule: Rule,
  at: Span,
): number {
  const last = first + (count ?? 1) - 1;
  if (last >= total) v.refuse(rule, at, `image "${image.name}" has no ${noun} ${last}: its last is ${total - 1}`);
  return count ?? total - first;
}

function checkAspects(
  v: Validator,
  image: Image,
  given: readonly Aspect[] | undefined,
  rule: Rule,
  at: Span,
): readonly Aspect[] {
  if (given?.length === 0) v.refuse(undefined, at, "aspectMask names no aspect");
  for (const aspect of given ?? []) checkAspect(v, image, aspect, rule, at);
  return given ?? image.format.aspects;
}

export interface LayersRules {
  readonly aspect: Rule;
  readonly mipLevel: Rule;
  readonly layers: Rule;
}

/** One subresource for each aspect. */
export function resolveLayers(
  v: Validator,
  image: Image,
  layers: SubresourceLayers,
  rules: LayersRules,
): Subresource[] {
  const { mipLevel, baseArrayLayer, at } = layers;
  if (layers.layerCount === 0)
    v.refuse("VkImageSubresourceLayers-layerCount-01700", at("layerCount"), "layerCount must be greater than 0");
  checkSpan(v, image, "mip level", [mipLevel, 1, image.mipLevels], rules.mipLevel, at("mipLevel"));
  const layerCount = checkSpan(
    v,
    image,
    "layer",
    [baseArrayLayer, layers.layerCount, image.arrayLayers],
    rules.layers,
    at("baseArrayLayer"),
  );
  const aspects = checkAspects(v, image, layers.aspectMask, rules.aspect, at("aspectMask"));
  return aspects.map((aspect) => ({ image, aspect, mipLevel, baseArrayLayer, layerCount }));
}

export interface RangeRules {
  readonly aspect: Rule;
  readonly baseMipLevel: Rule;
  readonly levelCount: Rule;
  readonly baseArrayLayer: Rule;
  readonly layerCount: Rule;
}

/** Checks a range of aspects, levels and layers, and works out the counts that stand for all the rest. */
export function resolveRange(v: Validator, image: Image, range: SubresourceRange, rules: RangeRules) {
  const { baseMipLevel, baseArrayLayer, at } = range;
  v.needPositive(range.levelCount, "VkImageSubresourceRange-levelCount-01720", at("levelCount"), "levelCount");
  v.needPositive(range.layerCount, "VkImageSubresourceRange-layerCount-01721", at("layerCount"), "layerCount");
  checkSpan(v, image, "mip level", [baseMipLevel, 1, image.mipLevels], rules.baseMipLevel, at("baseMipLevel"));
  checkSpan(v, image, "layer", [baseArrayLayer, 1, image.arrayLayers], rules.baseArrayLayer, at("baseArrayLayer"));
  return {
    aspects: checkAspects(v, image, range.aspectMask, rules.aspect, at("aspectMask")),
    mipLevel: baseMipLevel,
    levelCount: checkSpan(
      v,
      image,
      "mip level",
      [baseMipLevel, range.levelCount, image.mipLevels],
      rules.levelCount,
      at("levelCount"),
    ),
    baseArrayLayer,
    layerCount: checkSpan(
      v,
      image,
      "layer",
      [baseArrayLayer, range.layerCount, image.arrayLayers],
      rules.layerCount,
      at("layerCount"),
    ),
  };
}

export interface PlaneDescription {
  readonly mipLevel: number;
  readonly layer: number;
  readonly at: (key?: "mipLevel" | "layer") => Span;
}

/** One layer of one mip level, or one slice of a 3D image. The caller has checked the aspect. */
export function resolvePlane(
  v: Validator,
  image: Image,
  aspect: Aspect,
  { mipLevel, layer, at }: PlaneDescription,
): Subresource {
  checkSpan(
    v,
    image,
    "mip level",
    [mipLevel, 1, image.mipLevels],
    "VkImageViewCreateInfo-subresourceRange-01478",
    at("mipLevel"),
  );
  if (image.viewType === "3d") {
    checkSpan(
      v,
      image,
      "slice",
      [layer, 1, mipExtent(image.extent, mipLevel)[2]],
      "VkImageViewCreateInfo-image-02724",
      at("layer"),
    );
  } else checkSpan(v, image, "layer", [layer, 1, image.arrayLayers], "VkImageViewCreateInfo-image-06724", at("layer"));
  return { image, aspect, mipLevel, baseArrayLayer: layer, layerCount: 1 };
}

/** A plane and those after it, so many in all. */
export function withLayers(v: Validator, plane: Subresource, layerCount: number, rule: Rule, at: Span): Subresource {
  const { image, baseArrayLayer } = plane;
  const [noun, total] = image.viewType === "3d" ? ["slice", extentOf(plane)[2]] : ["layer", image.arrayLayers];
  checkSpan(v, image, noun, [baseArrayLayer, layerCount, total], rule, at);
  return { ...plane, layerCount };
}
