import { FORMATS, type Format } from "./formats.ts";

const INTEGER_BASED = ["unorm", "snorm", "uscaled", "sscaled", "uint", "sint"];

const family = (layouts: string, numerics: readonly string[], suffix = "") =>
  layouts.split(" ").flatMap((layout) => numerics.map((numeric) => `${layout}_${numeric}${suffix}`));

/** Vulkan 1.0's formats, in the order of `VkFormat`. */
export const CORE_FORMAT_NAMES: readonly string[] = [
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
  // The table has these in Vulkan's order.
  ...[...FORMATS.keys()].filter((name) => name.endsWith("_block")),
];

const LATER_FORMAT_NAMES: Readonly<Record<number, string>> = {
  1000340000: "a4r4g4b4_unorm_pack16",
  1000340001: "a4b4g4r4_unorm_pack16",
  1000470000: "a1b5g5r5_unorm_pack16",
};

/** The format with this value of `VkFormat`, if it is one of ours. */
export const formatNumbered = (number: number): Format | undefined =>
  FORMATS.get(CORE_FORMAT_NAMES[number] ?? LATER_FORMAT_NAMES[number]);
