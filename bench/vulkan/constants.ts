import { UnsupportedError } from "../../src/base/errors.ts";
import type { Stage } from "../../src/shader/shader.ts";
import type { Format } from "../../src/vulkan/formats.ts";
import { converted, flagsOf, u32 } from "./c-types.ts";

const INTEGER_BASED = ["unorm", "snorm", "uscaled", "sscaled", "uint", "sint"];

const family = (layouts: string, numerics: readonly string[], suffix = "") =>
  layouts.split(" ").flatMap((layout) => numerics.map((numeric) => `${layout}_${numeric}${suffix}`));

/** In the order of `VkFormat`. */
const FORMAT_NAMES = [
  "undefined",
  "r4g4_unorm_pack8",
  ...family("r4g4b4a4 b4g4r4a4 r5g6b5 b5g6r5 r5g5b5a1 b5g5r5a1 a1r5g5b5", ["unorm"], "_pack16"),
  ...family("r8 r8g8 r8g8b8 b8g8r8 r8g8b8a8 b8g8r8a8", [...INTEGER_BASED, "srgb"]),
  ...family("a8b8g8r8", [...INTEGER_BASED, "srgb"], "_pack32"),
  ...family("a2r10g10b10 a2b10g10r10", INTEGER_BASED, "_pack32"),
  ...family("r16 r16g16 r16g16b16 r16g16b16a16", [...INTEGER_BASED, "sfloat"]),
  ...family("r32 r32g32 r32g32b32 r32g32b32a32 r64 r64g64 r64g64b64 r64g64b64a64", ["uint", "sint", "sfloat"]),
  ...family("b10g11r11 e5b9g9r9", ["ufloat"], "_pack32"),
  ...["d16_unorm", "x8_d24_unorm_pack32", "d32_sfloat", "s8_uint"],
  ...family("d16_unorm d24_unorm d32_sfloat", ["s8_uint"]),
];

export const isCoreFormat = ({ name }: Format): boolean => FORMAT_NAMES.includes(name);

export const format = converted(u32, (value: Format) => {
  if (!isCoreFormat(value)) throw new UnsupportedError(`the replayer has only Vulkan 1.0's formats, not ${value.name}`);
  return FORMAT_NAMES.indexOf(value.name);
});

export const aspects = flagsOf(["color", "depth", "stencil"]);

/** The bits of `VkFormatFeatureFlags`. */
export const FORMAT_FEATURES = {
  sampled_image: 0x1,
  storage_image: 0x2,
  vertex_buffer: 0x40,
  color_attachment: 0x80,
  color_attachment_blend: 0x100,
  depth_stencil_attachment: 0x200,
  blit_src: 0x400,
  blit_dst: 0x800,
  sampled_image_filter_linear: 0x1000,
} as const;
export type FormatFeature = keyof typeof FORMAT_FEATURES;

export const SHADER_STAGES: Partial<Record<Stage, number>> = {
  vertex: 0x1,
  tessellation_control: 0x2,
  tessellation_evaluation: 0x4,
  geometry: 0x8,
  fragment: 0x10,
  compute: 0x20,
};
export const ALL_STAGES = 0x7fffffff;
/** Every image stays in this layout. */
export const LAYOUT_GENERAL = 1;
export const ALL_COMMANDS = 0x10000;
export const MEMORY_READ_AND_WRITE = 0x18000;
/** The most that every driver offers. */
export const PUSH_CONSTANT_BYTES = 128;
