import { UnsupportedError } from "../../base/errors.ts";
import type { GraphicsState } from "../../commands/command-buffer.ts";
import type { PipelineHooks } from "../../commands/objects/create-pipeline.ts";
import type { Settings } from "../../commands/objects/settings.ts";
import { rasterizes } from "../../commands/objects/settings.ts";
import { setDynamic } from "../../commands/record/dynamic-state.ts";
import type { Recorder, Recorders, RecordingHooks } from "../../commands/record/recorder.ts";
import type { Subresource } from "../../commands/resources.ts";
import { overlap, resolvePlane } from "../../commands/subresources.ts";
import type { Validator } from "../../commands/validator.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { PaletteEntry, RatedDraw } from "./palette.ts";
import { finalRate, SHADING_RATES } from "./palette.ts";
import type { RateArguments, RatePipelineDescription } from "./scene.ts";
import { mentionsShadingRate, SHADING_RATE, type SHADING_RATE_COMMANDS } from "./scene.ts";

type Palette = RatePipelineDescription["viewport"]["shadingRatePalettes"][number];

interface RateSettings extends Settings {
  readonly shadingRateImageEnable: boolean;
  readonly shadingRatePalette?: readonly PaletteEntry[];
}

class BoundImage {
  plane?: Subresource;
}

function checkPalette(v: Validator, { shadingRatePaletteEntries: { length }, at }: Palette): void {
  const rule = "VkShadingRatePaletteNV-shadingRatePaletteEntryCount-02071";
  v.needBetween(length, [1, LIMITS.shadingRatePaletteSize], rule, at(), "the number of entries in the palette");
}

/** Checks the palettes of a pipeline that has some, or that enables the image. */
function checkViewportState(v: Validator, description: RatePipelineDescription): void {
  if (!mentionsShadingRate(description)) return;
  const { viewport, dynamicState } = description;
  const { shadingRateImageEnable, shadingRatePalettes: palettes, at } = viewport;
  if (shadingRateImageEnable) v.needFeature("shadingRateImage", undefined, at("shadingRateImageEnable"), "this");
  if (palettes.length > 1) {
    const rule = "VkPipelineViewportShadingRateImageStateCreateInfoNV-viewportCount-02054";
    const help = "a palette is a list inside the list: [[a, b]]";
    v.broke(rule, at("shadingRatePalettes"), `there are ${palettes.length} palettes, but all viewports share one`, {
      help,
    });
  }
  if (palettes.length === 0 && !dynamicState.includes("viewport_shading_rate_palette")) {
    const rule = "VkPipelineViewportShadingRateImageStateCreateInfoNV-shadingRateImageEnable-02056";
    const help = "give shadingRatePalettes, or make viewport_shading_rate_palette dynamic";
    v.broke(rule, at("shadingRateImageEnable"), "the shading rate image is enabled without a palette", { help });
  }
  for (const palette of palettes) checkPalette(v, palette);
}

function bindShadingRateImage(r: Recorder, args: RateArguments["bindShadingRateImage"]): void {
  r.needFeature("shadingRateImage", "None-02058", r.at, "a shading rate image");
  r.stateOf(BoundImage).plane = undefined;
  r.draw.preparedStale = true;
  if (args.imageView === undefined) return;
  const [image, at] = [r.image(args.imageView), args.at("imageView")];
  const { name, format, viewType, samples } = image;
  r.needUsage(image, "shading_rate_image", "imageView-02061", at);
  if ((viewType !== "2d" && viewType !== "2d_array") || samples > 1)
    r.refuse("imageView-02059", at, `image "${name}" must be 2D, with one sample`);
  if (format.name !== "r8_uint") r.refuse("imageView-02060", at, `image "${name}" is ${format.name}, not r8_uint`);
  r.stateOf(BoundImage).plane = resolvePlane(r, image, "color", args);
}

function setPalette(r: Recorder, args: RateArguments["setViewportShadingRatePalette"]): void {
  r.needFeature("shadingRateImage", "None-02064", r.at, "a shading rate palette");
  const [palette] = args.shadingRatePalettes;
  if (args.firstViewport !== 0 || args.shadingRatePalettes.length !== 1)
    r.refuse("firstViewport-02067", r.at, "there is one palette, number 0, which all viewports share");
  checkPalette(r, palette);
  setDynamic<RateSettings>(r, "viewport_shading_rate_palette", {
    shadingRatePalette: palette.shadingRatePaletteEntries,
  });
}

function setEnable(r: Recorder, { shadingRateImageEnable }: RateArguments["setShadingRateImageEnable"]): void {
  if (shadingRateImageEnable) r.needFeature("shadingRateImage", undefined, r.at, "this");
  setDynamic<RateSettings>(r, "shading_rate_image_enable", { shadingRateImageEnable });
}

/**  As in Vulkan, a shader that asks for its sample ignores the rate. */
function prepareShadingRate(r: Recorder, state: GraphicsState, settings: RateSettings): RatedDraw["extras"] {
  if (!settings.shadingRateImageEnable || state.rasterization.rasterizerDiscardEnable) return undefined;
  const { samples, colors, layerCount } = r.activePass.begin;
  if (layerCount > 1)
    throw new UnsupportedError("a shading rate image in a pass with several layers is not supported", { at: r.at });
  const plane = r.stateOf(BoundImage).plane;
  const lack = `pipeline "${state.pipeline}" has no shading rate palette`;
  const entries = r.need(settings.shadingRatePalette, SHADING_RATE.name, "viewportCount-04139", lack);
  const targets = colors.flatMap((color) => [color?.target, color?.resolve?.target]);
  if (plane && targets.some((target) => target && overlap(target, plane)))
    r.broke(undefined, r.at, `the shading rate image "${plane.image.name}" is an attachment of this pass`);
  if (state.fragment?.reflection.perSample) return undefined;
  // Entries that the palette lacks, up to one for every larger texel, are as if there were no image.
  const palette = Array.from({ length: LIMITS.shadingRatePaletteSize + 1 }, (_, i) =>
    finalRate(SHADING_RATES[entries[i] ?? "1_invocation_per_pixel"], samples, state.multisample.sampleShading),
  );
  return { shadingRate: { plane, palette } };
}

const recorders: Recorders<typeof SHADING_RATE_COMMANDS> = {
  bindShadingRateImage,
  setViewportShadingRatePalette: setPalette,
  setShadingRateImageEnable: setEnable,
};

/** The extension's part in making pipelines and in recording. */
export const RATE_RECORDING: PipelineHooks & RecordingHooks = {
  checkPipeline: checkViewportState,
  linkPipeline: (_, { viewport }: RatePipelineDescription): Partial<RateSettings> => ({
    shadingRateImageEnable: viewport.shadingRateImageEnable,
    shadingRatePalette: viewport.shadingRatePalettes.at(0)?.shadingRatePaletteEntries,
  }),
  recorders,
  dynamicStates: {
    shading_rate_image_enable: { keys: ["shadingRateImageEnable"], rule: "None-07647", matters: rasterizes },
    viewport_shading_rate_palette: {
      keys: ["shadingRatePalette"],
      rule: "viewportCount-04140",
      matters: (settings: RateSettings) => rasterizes(settings) && settings.shadingRateImageEnable,
    },
  },
  prepareDraw: prepareShadingRate,
};
