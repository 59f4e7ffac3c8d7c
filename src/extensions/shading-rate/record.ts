import type { GraphicsState, ShadingRateImage } from "../../commands/command-buffer.ts";
import type { Settings } from "../../commands/objects/settings.ts";
import { onlyOne, setDynamic } from "../../commands/record/dynamic-state.ts";
import type { Recorder } from "../../commands/record/recorder.ts";
import { isSamePlane, resolvePlane } from "../../commands/subresources.ts";
import type { Validator } from "../../commands/validator.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import { finalRate, SHADING_RATES } from "./palette.ts";

type Palette = PipelineDescription["viewport"]["shadingRatePalettes"][number];

function checkPalette(v: Validator, { shadingRatePaletteEntries: { length }, at }: Palette): void {
  const rule = "VkShadingRatePaletteNV-shadingRatePaletteEntryCount-02071";
  v.needBetween(length, [1, LIMITS.shadingRatePaletteSize], rule, at(), "the number of entries in the palette");
}

/** Checks the palettes of a pipeline that has some, or that enables the image. */
export function checkViewportState(v: Validator, { viewport, dynamicState }: PipelineDescription): void {
  const { shadingRateImageEnable, shadingRatePalettes: palettes, at } = viewport;
  if (shadingRateImageEnable) v.needFeature("shadingRateImage", undefined, at("shadingRateImageEnable"), "this");
  if (palettes.length > 1) {
    const rule = "VkPipelineViewportShadingRateImageStateCreateInfoNV-viewportCount-02054";
    const help = "a palette is a list inside the list: [[a, b]]";
    v.broke(rule, at("shadingRatePalettes"), `there are ${palettes.length} palettes, but one viewport`, { help });
  }
  if (palettes.length === 0 && !dynamicState.includes("viewport_shading_rate_palette")) {
    const rule = "VkPipelineViewportShadingRateImageStateCreateInfoNV-shadingRateImageEnable-02056";
    const help = "give shadingRatePalettes, or make viewport_shading_rate_palette dynamic";
    v.broke(rule, at("shadingRateImageEnable"), "the shading rate image is enabled without a palette", { help });
  }
  for (const palette of palettes) checkPalette(v, palette);
}

export function bindShadingRateImage(r: Recorder, args: Arguments["bindShadingRateImage"]): void {
  r.needFeature("shadingRateImage", "None-02058", r.at, "a shading rate image");
  r.draw.shadingRatePlane = undefined;
  r.draw.preparedStale = true;
  if (args.imageView === undefined) return;
  const [image, at] = [r.image(args.imageView), args.at("imageView")];
  const { name, format, viewType, samples } = image;
  r.needUsage(image, "shading_rate_image", "imageView-02061", at);
  if ((viewType !== "2d" && viewType !== "2d_array") || samples > 1)
    r.refuse("imageView-02059", at, `image "${name}" must be 2D, with one sample`);
  if (format.name !== "r8_uint") r.refuse("imageView-02060", at, `image "${name}" is ${format.name}, not r8_uint`);
  r.draw.shadingRatePlane = resolvePlane(r, image, "color", args);
}

export function setPalette(r: Recorder, args: Arguments["setViewportShadingRatePalette"]): void {
  r.needFeature("shadingRateImage", "None-02064", r.at, "a shading rate palette");
  const palette = onlyOne(r, args.shadingRatePalettes, args.firstViewport, "firstViewport-02067", "palette");
  checkPalette(r, palette);
  setDynamic(r, "viewport_shading_rate_palette", { shadingRatePalette: palette.shadingRatePaletteEntries });
}

export function setEnable(r: Recorder, { shadingRateImageEnable }: Arguments["setShadingRateImageEnable"]): void {
  if (shadingRateImageEnable) r.needFeature("shadingRateImage", undefined, r.at, "this");
  setDynamic(r, "shading_rate_image_enable", { shadingRateImageEnable });
}

/** For a draw with the image enabled. As in Vulkan, a shader that asks for its sample ignores the rate. */
export function prepareShadingRate(
  r: Recorder,
  state: GraphicsState,
  settings: Settings,
): ShadingRateImage | undefined {
  if (state.rasterization.rasterizerDiscardEnable) return undefined;
  const { samples, colors } = r.activePass.begin;
  const plane = r.draw.shadingRatePlane;
  const lack = `pipeline "${state.pipeline}" has no shading rate palette`;
  const entries = r.need(settings.shadingRatePalette, "Shading rate", "viewportCount-04139", lack);
  const targets = colors.flatMap((color) => [color?.target, color?.resolve?.target]);
  if (plane && targets.some((target) => target && isSamePlane(target, plane)))
    r.broke(undefined, r.at, `the shading rate image "${plane.image.name}" is an attachment of this pass`);
  if (state.fragment?.reflection.perSample) return undefined;
  // Entries that the palette lacks, up to one for every larger texel, are as if there were no image.
  const palette = Array.from({ length: LIMITS.shadingRatePaletteSize + 1 }, (_, i) =>
    finalRate(SHADING_RATES[entries[i] ?? "1_invocation_per_pixel"], samples, state.multisample.sampleShading),
  );
  return { plane, palette };
}
