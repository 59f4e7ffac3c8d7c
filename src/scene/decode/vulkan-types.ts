import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import {
  COMPARE_OPS,
  type Components,
  CULL_MODES,
  FILTERS,
  FRONT_FACES,
  IDENTITY_COMPONENTS,
  LOGIC_OPS,
  STENCIL_OPS,
  SWIZZLES,
  TOPOLOGIES,
  VIEW_TYPES,
} from "../../vulkan/enums.ts";
import { FORMATS, formatNamed } from "../../vulkan/formats.ts";
import { SHADER_STAGES } from "../../vulkan/stages.ts";
import type { Rect, Triple } from "../../vulkan/state.ts";
import { isMap } from "../tree.ts";
import { list } from "./collections.ts";
import { type Decoder, either, mapped, named, optional, or } from "./decoder.ts";
import { flags, oneOf } from "./enums.ts";
import { countOrAll, i32, inRange, toWhole, u32, vector } from "./numbers.ts";
import { type Fields, struct } from "./struct.ts";

// The enums and small structures that several commands and sections share.

/** ASTC's HDR profile, PVRTC, and the formats of video. */
const OTHER_FORMATS = /^astc.*(sfloat|x\d+x).*_block$|^pvrtc|_(420|422|444)_/;

/** `VkFormat`, for an image or a view of one. */
export const imageFormat = named("imageFormat", () =>
  mapped(oneOf("format", [...FORMATS.keys()], { unsupported: OTHER_FORMATS }), formatNamed),
);

/** `VkFormat`, for the elements of a buffer. */
export const format = named("format", () => ({
  ...mapped(imageFormat, (found, at) => {
    if (found.block) throw new InputError(`${found.name} is a compressed format, which only an image can have`, { at });
    return found;
  }),
  schema: oneOf(
    "format",
    [...FORMATS.values()].filter(({ block }) => !block).map(({ name }) => name),
  ).schema,
}));

const swizzle = or(oneOf("component_swizzle", SWIZZLES, { aliases: { 0: "zero", 1: "one" } }), "identity");

/** `VkComponentMapping`, as a list or as C's members. Nothing if each component stays what it is. */
export const components = named("components", () =>
  mapped(
    either(
      isMap,
      mapped(struct({ r: swizzle, g: swizzle, b: swizzle, a: swizzle }), ({ r, g, b, a }) => [r, g, b, a]),
      list(swizzle),
    ),
    (given, at): Components | undefined => {
      if (given.length !== 4)
        throw new InputError(`expected 4 components, found ${given.length}`, { at, help: "such as [b, g, r, one]" });
      const chosen = given.map((each, i) => (each === "identity" ? IDENTITY_COMPONENTS[i] : each));
      return chosen.every((each, i) => each === IDENTITY_COMPONENTS[i]) ? undefined : chosen;
    },
  ),
);

export const topology = oneOf("primitive_topology", TOPOLOGIES);
/** Vulkan's cull mode is flags, and their bits are the index of its name. */
export const cullMode = mapped(flags(oneOf("cull_mode", CULL_MODES)), (faces) => {
  return CULL_MODES[faces.reduce((bits, face) => bits | CULL_MODES.indexOf(face), 0)];
});
export const frontFace = oneOf("front_face", FRONT_FACES);
export const compareOp = oneOf("compare_op", COMPARE_OPS);
export const stencilOp = oneOf("stencil_op", STENCIL_OPS);
export const logicOp = oneOf("logic_op", LOGIC_OPS);
export const filter = oneOf("filter|sampler_mipmap_mode", FILTERS, { unsupported: /^cubic/ });
export const viewType = oneOf("image_view_type", VIEW_TYPES);
export const aspect = oneOf("image_aspect", ["color", "depth", "stencil"]);
export const bindPoint = oneOf("pipeline_bind_point", ["graphics", "compute", "ray_tracing"]);

export const indexType = or(oneOf("index_type", ["uint8", "uint16", "uint32"]), "uint32");
export const shaderStages = flags(oneOf("shader_stage", [...SHADER_STAGES, "all_graphics", "all"]));

const signed = (value: number, at: Span) => inRange(toWhole(value, at), -(2 ** 31), 2 ** 31 - 1, at);
const unsigned = (value: number, at: Span) => inRange(toWhole(value, at), 0, 2 ** 32 - 1, at);

/** One to three coordinates, as a list or as C's members. */
export const coordinates = named("offset", () =>
  either(
    isMap,
    mapped(struct({ x: or(i32, 0), y: or(i32, 0), z: optional(i32) }), ({ x, y, z }) =>
      z === undefined ? [x, y] : [x, y, z],
    ),
    vector("[x, y, z]", [1, 3], signed),
  ),
);

/** One to three lengths. */
export const lengths = named("extent", () =>
  either(
    isMap,
    mapped(struct({ width: u32, height: or(u32, 1), depth: or(u32, 1) }), ({ width, height, depth }) => [
      width,
      height,
      depth,
    ]),
    vector("[width, height, depth]", [1, 3], unsigned),
  ),
);

/** Fills the axes that were left out with `rest`. */
export function toTriple(given: readonly number[], rest: number): Triple {
  const [x = rest, y = rest, z = rest] = given;
  return [x, y, z];
}

/** `VkOffset3D` */
export const offset = or(
  mapped(coordinates, (given) => toTriple(given, 0)),
  [0, 0, 0],
);
/** `VkExtent3D` */
export const extent = mapped(lengths, (given) => toTriple(given, 1));

/** `VkRect2D`, as a list or as C's members. */
export const rect: Decoder<Rect> = named("rect", () =>
  either(
    isMap,
    mapped(struct({ offset, extent }), ({ offset: [x, y], extent: [width, height] }): Rect => [x, y, width, height]),
    mapped(vector("[x, y, width, height]", [4, 4], signed), ([x, y, width, height], at): Rect => {
      return [x, y, unsigned(width, at), unsigned(height, at)];
    }),
  ),
);

const LAYERS_KEYS = {
  aspectMask: optional(flags(aspect)),
  mipLevel: or(u32, 0),
  baseArrayLayer: or(u32, 0),
  layerCount: or(countOrAll, 1),
};
export type SubresourceLayers = Fields<typeof LAYERS_KEYS>;
/** `VkImageSubresourceLayers` */
export const subresourceLayers = or(
  named("subresource", () => struct(LAYERS_KEYS)),
  {},
);

/** The members of `VkImageSubresourceRange`. */
export const SUBRESOURCE_RANGE_KEYS = {
  aspectMask: optional(flags(aspect)),
  baseMipLevel: or(u32, 0),
  levelCount: countOrAll,
  baseArrayLayer: or(u32, 0),
  layerCount: countOrAll,
};
export type SubresourceRange = Fields<typeof SUBRESOURCE_RANGE_KEYS>;
export const subresourceRange = named("subresourceRange", () => struct(SUBRESOURCE_RANGE_KEYS));

/** Names one layer of one mip level. The layer of a 3D image is a slice. */
export const PLANE_KEYS = { mipLevel: or(u32, 0), layer: or(u32, 0) };
/** What an image view calls those keys. */
export const PLANE_ALIASES = { baseMipLevel: "mipLevel", baseArrayLayer: "layer" } as const;
