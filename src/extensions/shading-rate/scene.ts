import type { ArgumentsOf } from "../../scene/commands/declare-command.ts";
import { command } from "../../scene/commands/declare-command.ts";
import { list } from "../../scene/decode/collections.ts";
import { optional, or } from "../../scene/decode/decoder.ts";
import { oneOf } from "../../scene/decode/enums.ts";
import { bool, u32 } from "../../scene/decode/numbers.ts";
import type { Fields } from "../../scene/decode/struct.ts";
import { struct } from "../../scene/decode/struct.ts";
import { imageName } from "../../scene/decode/text.ts";
import { PLANE_ALIASES, PLANE_KEYS } from "../../scene/decode/vulkan-types.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import type { ExtensionWords } from "../../scene/vocabulary.ts";
import type { PaletteEntry } from "./palette.ts";
import { SHADING_RATES } from "./palette.ts";

const paletteEntry = oneOf("shading_rate_palette_entry", Object.keys(SHADING_RATES) as PaletteEntry[]);

/** One for each viewport. */
const shadingRatePalettes = list(struct({ shadingRatePaletteEntries: list(paletteEntry) }, { shorthand: true }));

const NV = { suffix: "NV" } as const;

export const SHADING_RATE_COMMANDS = {
  bindShadingRateImage: command(
    "Binds the image whose texels pick from the palette. None reads as zeros.",
    { imageView: optional(imageName), ...PLANE_KEYS },
    { ...NV, aliases: { image: "imageView", ...PLANE_ALIASES } },
  ),
  setViewportShadingRatePalette: command(
    "Sets `viewport_shading_rate_palette`.",
    { shadingRatePalettes, firstViewport: or(u32, 0) },
    NV,
  ),
  setShadingRateImageEnable: command("Sets `shading_rate_image_enable`.", { shadingRateImageEnable: bool }, NV),
};

export type RateArguments = ArgumentsOf<typeof SHADING_RATE_COMMANDS>;

const VIEWPORT_KEYS = { shadingRateImageEnable: or(bool, false), shadingRatePalettes: or(shadingRatePalettes, []) };

/** An entry of `pipelines`, with those keys. */
export type RatePipelineDescription = PipelineDescription & { readonly viewport: Fields<typeof VIEWPORT_KEYS> };

/** Whether a pipeline has any state of the shading rate image. */
export const mentionsShadingRate = ({ viewport }: RatePipelineDescription): boolean =>
  viewport.shadingRateImageEnable || viewport.shadingRatePalettes.length > 0;

/** Of `VK_NV_shading_rate_image`. */
export const SHADING_RATE: ExtensionWords = {
  name: "Shading rate",
  commands: SHADING_RATE_COMMANDS,
  pipeline: {
    viewportKeys: VIEWPORT_KEYS,
    dynamicStates: ["shading_rate_image_enable", "viewport_shading_rate_palette"],
    hasKeys: mentionsShadingRate,
  },
};
