import { command } from "../../scene/commands/declare-command.ts";
import { optional, or } from "../../scene/decode/decoder.ts";
import { bool, u32 } from "../../scene/decode/numbers.ts";
import { imageName } from "../../scene/decode/text.ts";
import { PLANE_ALIASES, PLANE_KEYS } from "../../scene/decode/vulkan-types.ts";
import { shadingRatePalettes } from "../../scene/sections/pipeline.ts";

const NV = { suffix: "NV" } as const;

/** Of `VK_NV_shading_rate_image`. */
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
