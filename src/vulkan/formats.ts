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
  /** Of a texel, or of a block. */
  readonly bytes: number;
  /** What an element's address must be a multiple of: the whole if packed, else one component. */
  readonly alignment: number;
  readonly numeric: NumericFormat;
  /** In component order. Empty for a compressed format, and for one of depth and stencil: see `plainFormat`. */
  readonly channels: readonly Channel[];
  readonly aspects: readonly Aspect[];
  /** The exponent that all channels share, in `e5b9g9r9_ufloat_pack32`. */
  readonly sharedExponent?: Omit<Channel, "component">;
  /** Present if the format is compressed. */
  readonly block?: Block;
}

/** How a compressed format packs a rectangle of texels. */
export interface Block {
  readonly scheme: BlockScheme;
  readonly width: number;
  readonly height: number;
  /** A plain format that holds what a block decodes to. */
  readonly decoded: Format;
  /** Whether it has no alpha, though `decoded` may. */
  readonly isOpaque: boolean;
}

export type CompressedFormat = Format & { readonly block: Block };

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

const RGBA8 = { unorm: "r8g8b8a8_unorm", srgb: "r8g8b8a8_srgb" };
const R16 = { unorm: "r16_unorm", snorm: "r16_snorm" };
const RG16 = { unorm: "r16g16_unorm", snorm: "r16g16_snorm" };
const HALVES = "r16g16b16a16_sfloat";

interface BlockFamily {
  readonly bytes: number;
  /** For each numeric format that it has. */
  readonly decoded: Partial<Record<NumericFormat, string>>;
  readonly hasAlpha?: boolean;
  /** Those that its formats are named for. The others have blocks of 4×4. */
  readonly footprints?: string;
}

const BLOCK_FAMILIES = {
  bc1_rgb: { bytes: 8, decoded: RGBA8 },
  bc1_rgba: { bytes: 8, decoded: RGBA8, hasAlpha: true },
  bc2: { bytes: 16, decoded: RGBA8, hasAlpha: true },
  bc3: { bytes: 16, decoded: RGBA8, hasAlpha: true },
  bc4: { bytes: 8, decoded: R16 },
  bc5: { bytes: 16, decoded: RG16 },
  bc6h: { bytes: 16, decoded: { ufloat: HALVES, sfloat: HALVES } },
  bc7: { bytes: 16, decoded: RGBA8, hasAlpha: true },
  etc2_r8g8b8: { bytes: 8, decoded: RGBA8 },
  etc2_r8g8b8a1: { bytes: 8, decoded: RGBA8, hasAlpha: true },
  etc2_r8g8b8a8: { bytes: 16, decoded: RGBA8, hasAlpha: true },
  eac_r11: { bytes: 8, decoded: R16 },
  eac_r11g11: { bytes: 16, decoded: RG16 },
  astc: {
    bytes: 16,
    decoded: { unorm: HALVES, srgb: RGBA8.srgb },
    hasAlpha: true,
    footprints: "4x4 5x4 5x5 6x5 6x6 8x5 8x6 8x8 10x5 10x6 10x8 10x10 12x10 12x12",
  },
} satisfies Record<string, BlockFamily>;

/** The formats of one scheme share a decoder. */
export type BlockScheme = keyof typeof BLOCK_FAMILIES;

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

for (const [scheme, family] of Object.entries(BLOCK_FAMILIES) as [BlockScheme, BlockFamily][]) {
  const { bytes, decoded, hasAlpha = false, footprints } = family;
  for (const footprint of footprints?.split(" ") ?? ["4x4"]) {
    const [width, height] = footprint.split("x").map(Number);
    for (const [numeric, plain] of Object.entries(decoded) as [NumericFormat, string][]) {
      const name = `${scheme}_${footprints ? `${footprint}_` : ""}${numeric}_block`;
      const block = { scheme, width, height, decoded: formatNamed(plain), isOpaque: !hasAlpha };
      table.set(name, { name, numeric, bytes, alignment: bytes, channels: [], aspects: ["color"], block });
    }
  }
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

/** The format in which the texels of one aspect are read: as they are stored, or else as they are decoded. */
export const plainFormat = (format: Format, aspect: Aspect): Format =>
  format.block?.decoded ?? planeFormat(format, aspect);

export const isCompressed = (format: Format): format is CompressedFormat => format.block !== undefined;

/** Whether two formats are of one compatibility class, so that a view of an image of one may have the other. */
export function areCompatible(a: Format, b: Format): boolean {
  if (a.aspects[0] !== "color" || b.aspects[0] !== "color") return a === b;
  const classOf = ({ bytes, block }: Format) => `${bytes} ${block?.scheme} ${block?.width} ${block?.height}`;
  return classOf(a) === classOf(b);
}

/** The type of the numbers that a shader sees. */
export function shaderType({ numeric }: Format): "float" | "uint" | "sint" {
  return numeric === "uint" || numeric === "sint" ? numeric : "float";
}

/** The last of the four components. */
export const ALPHA = 3;

/** How many 32-bit words hold one texel. */
export const wordCount = ({ bytes }: Format): number => Math.ceil(bytes / 4);
