import { UnsupportedError } from "../../src/base/errors.ts";
import type { Stage } from "../../src/shader/shader.ts";
import { CORE_FORMAT_NAMES } from "../../src/vulkan/format-numbers.ts";
import type { Format } from "../../src/vulkan/formats.ts";
import { converted, flagsOf, u32 } from "./c-types.ts";

export const isCoreFormat = ({ name }: Format): boolean => CORE_FORMAT_NAMES.includes(name);

export const format = converted(u32, (value: Format) => {
  if (!isCoreFormat(value)) throw new UnsupportedError(`the replayer has only Vulkan 1.0's formats, not ${value.name}`);
  return CORE_FORMAT_NAMES.indexOf(value.name);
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
