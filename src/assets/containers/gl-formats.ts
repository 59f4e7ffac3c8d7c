import { FORMATS, type Format } from "../../vulkan/formats.ts";

/** The formats that OpenGL numbers one after another, by the first number. `_block` is left out. */
const COMPRESSED: Readonly<Record<number, string>> = {
  33776: "bc1_rgb_unorm bc1_rgba_unorm bc2_unorm bc3_unorm",
  35916: "bc1_rgb_srgb bc1_rgba_srgb bc2_srgb bc3_srgb",
  36283: "bc4_unorm bc4_snorm bc5_unorm bc5_snorm",
  36492: "bc7_unorm bc7_srgb bc6h_sfloat bc6h_ufloat",
  // ETC1 is a part of ETC2.
  36196: "etc2_r8g8b8_unorm",
  37488: `eac_r11_unorm eac_r11_snorm eac_r11g11_unorm eac_r11g11_snorm etc2_r8g8b8_unorm etc2_r8g8b8_srgb
    etc2_r8g8b8a1_unorm etc2_r8g8b8a1_srgb etc2_r8g8b8a8_unorm etc2_r8g8b8a8_srgb`,
};
const FIRST_ASTC = { unorm: 0x93b0, srgb: 0x93d0 };

/** By `glFormat`: the channels in the order of their storage, and how they are meant. */
const LAYOUTS = new Map<number, { letters: string; isInteger?: boolean; swizzle?: string }>([
  [0x1902, { letters: "d" }],
  [0x1903, { letters: "r" }],
  [0x8227, { letters: "rg" }],
  [0x1907, { letters: "rgb" }],
  [0x80e0, { letters: "bgr" }],
  [0x1908, { letters: "rgba" }],
  [0x80e1, { letters: "bgra" }],
  [0x8c40, { letters: "rgb" }],
  [0x8c42, { letters: "rgba" }],
  [0x1906, { letters: "r", swizzle: "000r" }],
  [0x1909, { letters: "r", swizzle: "rrr1" }],
  [0x190a, { letters: "rg", swizzle: "rrrg" }],
  [0x8d94, { letters: "r", isInteger: true }],
  [0x8228, { letters: "rg", isInteger: true }],
  [0x8d98, { letters: "rgb", isInteger: true }],
  [0x8d99, { letters: "rgba", isInteger: true }],
]);

/** By `glType`: the bits of every channel, or those of each from the highest down, and their kind of number. */
const TYPES = new Map<number, { bits: number | number[]; kind: "u" | "s" | "ufloat" | "sfloat"; isReversed?: boolean }>(
  [
    [0x1400, { bits: 8, kind: "s" }],
    [0x1401, { bits: 8, kind: "u" }],
    [0x1402, { bits: 16, kind: "s" }],
    [0x1403, { bits: 16, kind: "u" }],
    [0x1404, { bits: 32, kind: "s" }],
    [0x1405, { bits: 32, kind: "u" }],
    [0x1406, { bits: 32, kind: "sfloat" }],
    [0x140b, { bits: 16, kind: "sfloat" }],
    [0x8d61, { bits: 16, kind: "sfloat" }],
    [0x8363, { bits: [5, 6, 5], kind: "u" }],
    [0x8364, { bits: [5, 6, 5], kind: "u", isReversed: true }],
    [0x8033, { bits: [4, 4, 4, 4], kind: "u" }],
    [0x8365, { bits: [4, 4, 4, 4], kind: "u", isReversed: true }],
    [0x8034, { bits: [5, 5, 5, 1], kind: "u" }],
    [0x8366, { bits: [1, 5, 5, 5], kind: "u", isReversed: true }],
    [0x8367, { bits: 8, kind: "u" }],
    [0x8368, { bits: [2, 10, 10, 10], kind: "u", isReversed: true }],
    [0x8c3b, { bits: [10, 11, 11], kind: "ufloat", isReversed: true }],
    [0x8c3e, { bits: [5, 9, 9, 9], kind: "ufloat", isReversed: true }],
  ],
);

/** The values of `glInternalFormat` that are sRGB. */
const SRGB = [0x8c40, 0x8c41, 0x8c42, 0x8c43, 0x8c44, 0x8c45, 0x8c46, 0x8c47, 0x8fbd, 0x8fbe];

function compressedFormat(internalFormat: number): Format | undefined {
  const runs = [
    ...Object.entries(COMPRESSED).map(([first, names]) => ({
      first: Number(first),
      formats: names.split(/\s+/).map((name) => FORMATS.get(`${name}_block`)),
    })),
    ...Object.entries(FIRST_ASTC).map(([numeric, first]) => ({
      first,
      formats: [...FORMATS.values()].filter((each) => each.block?.scheme === "astc" && each.numeric === numeric),
    })),
  ];
  return runs.map(({ first, formats }) => formats[internalFormat - first]).find(Boolean);
}

/** The format that a KTX header's three OpenGL enums describe, if it is one of ours. */
export function glFormat(type: number, layout: number, internalFormat: number): { format?: Format; swizzle?: string } {
  if (type === 0) return { format: compressedFormat(internalFormat) };
  const [channels, element] = [LAYOUTS.get(layout), TYPES.get(type)];
  if (!channels || !element) return {};
  const { bits, kind, isReversed } = element;
  const whole = channels.isInteger ? "int" : "norm";
  const numeric = SRGB.includes(internalFormat) ? "srgb" : kind.endsWith("float") ? kind : kind + whole;
  const { swizzle } = channels;
  if (typeof bits === "number") {
    return {
      format: FORMATS.get(`${[...channels.letters].map((letter) => letter + bits).join("")}_${numeric}`),
      swizzle,
    };
  }
  // A fourth field beside three channels is their shared exponent.
  const letters = [...channels.letters.padEnd(bits.length, "e")];
  const fields = (isReversed ? letters.reverse() : letters).map((letter, i) => letter + bits[i]);
  return { format: FORMATS.get(`${fields.join("")}_${numeric}_pack${bits.reduce((a, b) => a + b)}`), swizzle };
}
