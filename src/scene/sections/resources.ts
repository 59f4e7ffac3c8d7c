import type { Picture } from "../../assets/picture.ts";
import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { ALREADY_REPORTED } from "../../base/problems.ts";
import { ADDRESS_MODES, BORDER_COLORS, PIPELINE_STATISTICS } from "../../vulkan/enums.ts";
import { list } from "../decode/collections.ts";
import { CONTENTS_KEYS, contents } from "../decode/contents.ts";
import { type Decoded, either, hasKey, mapped, optional, or } from "../decode/decoder.ts";
import { flags, oneOf } from "../decode/enums.ts";
import { bool, byteCount, countOrAll, real, u32 } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";
import { binary, file, nameIn, path } from "../decode/text.ts";
import { compareOp, filter, imageFormat, lengths, viewType } from "../decode/vulkan-types.ts";
import { isMap, textOf } from "../tree.ts";

export const bufferUsage = oneOf("buffer_usage(_2)?", [
  "transfer_src",
  "transfer_dst",
  "uniform_texel_buffer",
  "storage_texel_buffer",
  "uniform_buffer",
  "storage_buffer",
  "index_buffer",
  "vertex_buffer",
  "indirect_buffer",
  "conditional_rendering",
  "transform_feedback_buffer",
  "transform_feedback_counter_buffer",
  "shader_device_address",
  "acceleration_structure_build_input_read_only",
  "ray_tracing",
]);
/** `VkBufferUsageFlagBits` */
export type BufferUsage = Decoded<typeof bufferUsage>;

const imageUsage = oneOf("image_usage", [
  "transfer_src",
  "transfer_dst",
  "sampled",
  "storage",
  "color_attachment",
  "depth_stencil_attachment",
  "transient_attachment",
  "input_attachment",
  "shading_rate_image",
]);
/** `VkImageUsageFlagBits` */
export type ImageUsage = Decoded<typeof imageUsage>;

/** An entry of `memory`. */
export const memory = struct({ size: byteCount }, { shorthand: true, aliases: { allocationSize: "size" } });

const placement = struct({ name: nameIn("memory"), offset: or(byteCount, 0) }, { shorthand: true });
/** Where in one of those a buffer or an image lies. */
export type Placement = Decoded<typeof placement>;

/** An entry of `buffers`. */
export const buffer = struct({ ...CONTENTS_KEYS, usage: optional(flags(bufferUsage)), memory: optional(placement) });
export type BufferDescription = Decoded<typeof buffer>;

/** An entry of `meshes`. */
export const mesh = struct({ file: path, normalize: or(bool, false), materials: or(bool, false) }, { shorthand: true });

/** A number, or C's `VK_SAMPLE_COUNT_4_BIT`. */
export const sampleCount = either(
  (tree) => /^vk_/i.test(textOf(tree) ?? ""),
  mapped(oneOf("sample_count", ["1", "2", "4", "8", "16", "32", "64"]), Number),
  u32,
);

const embeddedPicture = mapped(struct({ base64: binary }), ({ base64 }, at) => ({
  path: "the picture",
  bytes: base64,
  at,
}));

/** A picture that a mesh has brought, decoded. */
export interface MeshTexture {
  readonly path: string;
  readonly picture: Picture;
  readonly at: Span;
}

const meshTexture = mapped(
  struct({ mesh: nameIn("meshes"), texture: or(u32, 0) }),
  (fields, at, scope): MeshTexture => {
    const { mesh, texture } = fields;
    const pictures = scope.textures.get(mesh);
    if (!pictures) throw ALREADY_REPORTED;
    if (texture < pictures.length) return { path: `texture ${texture} of "${mesh}"`, picture: pictures[texture], at };
    throw new InputError(`the mesh "${mesh}" has no texture ${texture}`, {
      at: fields.at("texture"),
      help:
        pictures.length > 0 ? `it has ${pictures.length}, counted from 0` : "textures are loaded with materials: true",
    });
  },
);

/** An entry of `images`. What it leaves out may come from its files. */
export const image = struct({
  format: optional(imageFormat),
  extent: optional(lengths),
  samples: or(sampleCount, 1),
  mipLevels: optional(mapped(countOrAll, (count) => count ?? ("all" as const))),
  arrayLayers: optional(u32),
  viewType: optional(viewType),
  file: optional(list(either(isMap, either(hasKey("mesh"), meshTexture, embeddedPicture), file))),
  data: optional(list(contents)),
  usage: optional(flags(imageUsage)),
  memory: optional(placement),
});
export type ImageDescription = Decoded<typeof image>;

const addressMode = or(oneOf("sampler_address_mode", ADDRESS_MODES), "repeat");

/** `VK_LOD_CLAMP_NONE` */
export const NO_LOD_CLAMP = 1000;

/** An entry of `samplers`: `VkSamplerCreateInfo`. */
export const sampler = struct({
  magFilter: or(filter, "nearest"),
  minFilter: or(filter, "nearest"),
  mipmapMode: or(filter, "nearest"),
  addressModeU: addressMode,
  addressModeV: addressMode,
  addressModeW: addressMode,
  mipLodBias: or(real, 0),
  anisotropyEnable: or(bool, false),
  maxAnisotropy: optional(real),
  compareEnable: or(bool, false),
  compareOp: or(compareOp, "never"),
  minLod: or(real, 0),
  maxLod: optional(
    either(
      (tree) => /^(vk_lod_clamp_none|unlimited)$/i.test(textOf(tree) ?? ""),
      mapped(oneOf("lod_clamp", ["none", "unlimited"]), () => NO_LOD_CLAMP),
      real,
    ),
  ),
  borderColor: or(oneOf("border_color", BORDER_COLORS, { unsupported: /_custom$/ }), "float_transparent_black"),
  unnormalizedCoordinates: or(bool, false),
});
export type SamplerDescription = Decoded<typeof sampler>;

/** An entry of `queryPools`: `VkQueryPoolCreateInfo`. */
export const queryPool = struct({
  queryType: or(
    oneOf("query_type", ["occlusion", "pipeline_statistics", "timestamp", "transform_feedback_stream"], {
      unsupported: /^(performance_query|primitives_generated|acceleration_structure|mesh_primitives)/,
    }),
    "occlusion",
  ),
  queryCount: or(u32, 1),
  pipelineStatistics: or(flags(oneOf("query_pipeline_statistic", PIPELINE_STATISTICS)), []),
});
export type QueryPoolDescription = Decoded<typeof queryPool>;
