/** How the bits of a channel stand for a number. */
export type NumericFormat = "unorm" | "snorm" | "uscaled" | "sscaled" | "uint" | "sint" | "ufloat" | "sfloat" | "srgb";

/** `VkImageAspectFlagBits` */
export type Aspect = "color" | "depth" | "stencil";

/** Where one component lies in a little-endian texel. */
export interface Channel {
  /** 0 to 3 for R, G, B and A. Depth and stencil are 0. */
  readonly component: number;
  /** In bits from the start of the texel. */
  readonly offset: number;
  readonly bits: number;
}

/** One description that drives vertex fetch, sampling, storing and export alike. */
export interface Format {
  readonly name: string;
  readonly bytes: number;
  /** What an element's address must be a multiple of: the whole if packed, else one component. */
  readonly alignment: number;
  readonly numeric: NumericFormat;
  /** In component order. Empty for a combined depth and stencil format: see `planeFormat`. */
  readonly channels: readonly Channel[];
  readonly aspects: readonly Aspect[];
  /** The exponent that all channels share, in `e5b9g9r9_ufloat_pack32`. */
  readonly sharedExponent?: Omit<Channel, "component">;
}

const INTEGER_BASED: readonly NumericFormat[] = ["unorm", "snorm", "uscaled", "sscaled", "uint", "sint"];

const FAMILIES: readonly [layouts: string, numerics: readonly NumericFormat[], suffix?: string][] = [
  ["r8 r8g8 r8g8b8 b8g8r8 r8g8b8a8 b8g8r8a8", [...INTEGER_BASED, "srgb"]],
  ["r16 r16g16 r16g16b16 r16g16b16a16", [...INTEGER_BASED, "sfloat"]],
  ["r32 r32g32 r32g32b32 r32g32b32a32 r64 r64g64 r64g64b64 r64g64b64a64", ["uint", "sint", "sfloat"]],
  ["r4g4", ["unorm"], "_pack8"],
  ["r4g4b4a4 b4g4r4a4 a4r4g4b4 a4b4g4r4 r5g6b5 b5g6r5 r5g5b5a1 b5g5r5a1 a1r5g5b5 a1b5g5r5", ["unorm"], "_pack16"],
  ["a8b8g8r8", [...INTEGER_BASED, "srgb"], "_pack32"],
  ["a2r10g10b10 a2b10g10r10", INTEGER_BASED, "_pack32"],
  ["b10g11r11 e5b9g9r9", ["ufloat"], "_pack32"],
  ["d16", ["unorm"]],
  ["x8_d24", ["unorm"], "_pack32"],
  ["d32", ["sfloat"]],
  ["s8", ["uint"]],
];

/** The depth plane of each combined format. Stencil lies in a plane of its own. */
const DEPTH_PLANES: Readonly<Record<string, string>> = {
  d16_unorm_s8_uint: "d16_unorm",
  d24_unorm_s8_uint: "x8_d24_unorm_pack32",
  d32_sfloat_s8_uint: "d32_sfloat",
};

/** A format's name is its layout: bytes in order, or, when packed, bits from the highest down. */
function describe(layout: string, suffix: string): Omit<Format, "name" | "numeric"> {
  const fields = [...layout.matchAll(/([a-z])(\d+)/g)].map(([, letter, bits]) => ({ letter, bits: Number(bits) }));
  if (suffix) fields.reverse();
  const channels: Channel[] = [];
  let sharedExponent: Format["sharedExponent"];
  let offset = 0;
  for (const { letter, bits } of fields) {
    if (letter === "e") sharedExponent = { offset, bits };
    else if (letter !== "x") channels.push({ component: Math.max("rgba".indexOf(letter), 0), offset, bits });
    offset += bits;
  }
  return {
    bytes: offset / 8,
    alignment: (suffix ? offset : fields[0].bits) / 8,
    channels: channels.sort((a, b) => a.component - b.component),
    aspects: [layout.includes("d") ? "depth" : layout === "s8" ? "stencil" : "color"],
    sharedExponent,
  };
}

const table = new Map<string, Format>();
for (const [layouts, numerics, suffix = ""] of FAMILIES) {
  for (const layout of layouts.split(" ")) {
    const shape = describe(layout, suffix);
    for (const numeric of numerics) {
      const name = `${layout}_${numeric}${suffix}`;
      table.set(name, { name, numeric, ...shape });
    }
  }
}
for (const [name, plane] of Object.entries(DEPTH_PLANES)) {
  const depth = formatNamed(plane);
  table.set(name, { ...depth, name, bytes: depth.bytes + 1, channels: [], aspects: ["depth", "stencil"] });
}

/** Every format, by its short name. */
export const FORMATS: ReadonlyMap<string, Format> = table;

/** Looks up a name that is known to be right. */
export function formatNamed(name: string): Format {
  const format = table.get(name);
  if (!format) throw new Error(`no format is named ${name}`);
  return format;
}

/** The format in which one aspect is stored. */
export function planeFormat(format: Format, aspect: Aspect): Format {
  if (format.aspects.length === 1) return format;
  return formatNamed(aspect === "stencil" ? "s8_uint" : DEPTH_PLANES[format.name]);
}

/** The type of the numbers that a shader sees. */
export function shaderType({ numeric }: Format): "float" | "uint" | "sint" {
  return numeric === "uint" || numeric === "sint" ? numeric : "float";
}

/** The last of the four components. */
export const ALPHA = 3;

/** How many 32-bit words hold one texel. */
export const wordCount = ({ bytes }: Format): number => Math.ceil(bytes / 4);
