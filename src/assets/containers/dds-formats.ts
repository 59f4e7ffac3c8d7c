import { FORMATS, type Format } from "../../vulkan/formats.ts";

/** A format, and how its channels are meant. */
export interface DdsFormat {
  readonly format?: Format;
  readonly swizzle?: string;
}

const run = (layout: string, numerics: string, suffix = "") =>
  numerics.split(" ").map((numeric) => `${layout}_${numeric}${suffix}`);
const blocks = (scheme: string, numerics = "unorm unorm srgb") => run(scheme, numerics, "_block");

/**
 * Runs of `DXGI_FORMAT`, by their first numbers; a swizzle follows a slash. Each family begins with its typeless
 * format, which is read like the next.
 */
const DXGI: Readonly<Record<number, readonly string[]>> = {
  1: [...run("r32g32b32a32", "sfloat sfloat uint sint"), ...run("r32g32b32", "sfloat sfloat uint sint")],
  9: [...run("r16g16b16a16", "sfloat sfloat unorm uint snorm sint"), ...run("r32g32", "sfloat sfloat uint sint")],
  23: [...run("a2b10g10r10", "unorm unorm uint", "_pack32"), "b10g11r11_ufloat_pack32"],
  27: [...run("r8g8b8a8", "unorm unorm srgb uint snorm sint"), ...run("r16g16", "sfloat sfloat unorm uint snorm sint")],
  39: ["r32_sfloat", "d32_sfloat", ...run("r32", "sfloat uint sint")],
  48: [...run("r8g8", "unorm unorm uint snorm sint"), "r16_sfloat", "r16_sfloat", "d16_unorm"],
  56: [...run("r16", "unorm uint snorm sint"), ...run("r8", "unorm unorm uint snorm sint"), "r8_unorm/000r"],
  67: ["e5b9g9r9_ufloat_pack32"],
  70: ["bc1_rgba", "bc2", "bc3"].flatMap((scheme) => blocks(scheme)),
  79: ["bc4", "bc5"].flatMap((scheme) => blocks(scheme, "unorm unorm snorm")),
  85: ["r5g6b5_unorm_pack16", "a1r5g5b5_unorm_pack16", "b8g8r8a8_unorm", "b8g8r8a8_unorm/rgb1"],
  90: run("b8g8r8a8", "unorm srgb unorm/rgb1 srgb/rgb1"),
  94: [...blocks("bc6h", "ufloat ufloat sfloat"), ...blocks("bc7")],
  115: ["a4r4g4b4_unorm_pack16"],
  191: ["r4g4b4a4_unorm_pack16/abgr"],
};

/** ASTC has four numbers for each footprint from this one on: typeless, unorm, sRGB and one that is not used. */
const FIRST_ASTC = 133;

/** By their four characters, or by the number of a `D3DFORMAT` in their place. */
const CODES: Readonly<Record<string, string>> = {
  DXT1: "bc1_rgba_unorm_block",
  DXT2: "bc2_unorm_block",
  DXT3: "bc2_unorm_block",
  DXT4: "bc3_unorm_block",
  DXT5: "bc3_unorm_block",
  RXGB: "bc3_unorm_block/agb1",
  ATI1: "bc4_unorm_block",
  BC4U: "bc4_unorm_block",
  BC4S: "bc4_snorm_block",
  ATI2: "bc5_unorm_block",
  BC5U: "bc5_unorm_block",
  BC5S: "bc5_snorm_block",
  "ETC ": "etc2_r8g8b8_unorm_block",
  ETC1: "etc2_r8g8b8_unorm_block",
  ETC2: "etc2_r8g8b8_unorm_block",
  20: "b8g8r8_unorm",
  21: "b8g8r8a8_unorm",
  23: "r5g6b5_unorm_pack16",
  36: "r16g16b16a16_unorm",
  110: "r16g16b16a16_snorm",
  111: "r16_sfloat",
  112: "r16g16_sfloat",
  113: "r16g16b16a16_sfloat",
  114: "r32_sfloat",
  115: "r32g32_sfloat",
  116: "r32g32b32a32_sfloat",
};

function named(entry = ""): DdsFormat {
  const [name, swizzle] = entry.split("/");
  return { format: FORMATS.get(name), swizzle };
}

export const codedFormat = (code: string): DdsFormat => named(Object.hasOwn(CODES, code) ? CODES[code] : undefined);

export function dxgiFormat(number: number): DdsFormat {
  const listed = Object.entries(DXGI).map(([first, names]) => names[number - Number(first)]);
  if (listed.some(Boolean) || number < FIRST_ASTC) return named(listed.find(Boolean));
  const [footprint, place] = [(number - FIRST_ASTC) >> 2, (number - FIRST_ASTC) & 3];
  const numeric = ["unorm", "unorm", "srgb"][place];
  return {
    format: [...FORMATS.values()].filter((each) => each.block?.scheme === "astc" && each.numeric === numeric)[
      footprint
    ],
  };
}

/** Finds a format whose channels lie where the masks of red, green, blue and alpha say, in their order if it can. */
export function maskedFormat(bits: number, masks: readonly number[], numeric: "unorm" | "snorm"): DdsFormat {
  const candidates = [...FORMATS.values()].flatMap((format) => {
    if (format.bytes * 8 !== bits || format.numeric !== numeric || format.aspects[0] !== "color") return [];
    const own = format.channels.map((channel) => (2 ** channel.bits - 1) * 2 ** channel.offset);
    const places = masks.map((mask, i) => (mask === 0 ? "0001"[i] : "rgba"[own.indexOf(mask)]));
    if (!places.every(Boolean) || masks.every((mask) => mask === 0)) return [];
    const isOwn = places.map((place, i) => place === (i < own.length ? "rgba" : "0001")[i]);
    const moved = isOwn.filter((stays) => !stays).length;
    return { format, swizzle: moved > 0 ? places.join("") : undefined, moved };
  });
  return candidates.sort((a, b) => a.moved - b.moved)[0] ?? {};
}
