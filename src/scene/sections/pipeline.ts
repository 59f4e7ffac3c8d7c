import type { Span } from "../../base/diagnostic.ts";
import { BLEND_FACTORS, BLEND_OPS, INPUT_RATES, POLYGON_MODES } from "../../vulkan/enums.ts";
import type { Stage } from "../../vulkan/stages.ts";
import { SHADER_STAGES } from "../../vulkan/stages.ts";
import { dictionary, list } from "../decode/collections.ts";
import type { Decoder } from "../decode/decoder.ts";
import { type Decoded, either, mapped, optional, or } from "../decode/decoder.ts";
import { flags, oneOf } from "../decode/enums.ts";
import { bool, integer, numbers, real, u32, vector } from "../decode/numbers.ts";
import type { Keys, Locator } from "../decode/struct.ts";
import { type Fields, struct } from "../decode/struct.ts";
import { nameIn, text } from "../decode/text.ts";
import { compareOp, cullMode, format, frontFace, logicOp, stencilOp, topology } from "../decode/vulkan-types.ts";
import { textOf } from "../tree.ts";
import { sampleCount } from "./resources.ts";

const off = or(bool, false);

/** Of a pipeline's `vertexInput`, and of `setVertexInput`. */
export const VERTEX_INPUT_KEYS = {
  bindings: or(
    list(
      struct({
        binding: or(u32, 0),
        stride: or(u32, 0),
        inputRate: or(oneOf("vertex_input_rate", INPUT_RATES), "vertex"),
        divisor: or(u32, 1),
      }),
    ),
    [],
  ),
  attributes: or(list(struct({ location: or(u32, 0), binding: or(u32, 0), format, offset: or(u32, 0) })), []),
};
/** What C calls those keys. */
export const VERTEX_INPUT_ALIASES = {
  vertexBindingDescriptions: "bindings",
  vertexAttributeDescriptions: "attributes",
} as const;
export type VertexInputDescription = Fields<typeof VERTEX_INPUT_KEYS>;

/** The members of `VkStencilOpState` that `setStencilOp` sets. */
export const STENCIL_OP_KEYS = {
  failOp: or(stencilOp, "keep"),
  passOp: or(stencilOp, "keep"),
  depthFailOp: or(stencilOp, "keep"),
  compareOp: or(compareOp, "never"),
};

const stencilFace = or(
  struct({ ...STENCIL_OP_KEYS, compareMask: or(u32, 255), writeMask: or(u32, 255), reference: or(u32, 0) }),
  {},
);

const CHANNELS = ["r", "g", "b", "a"];
const maskOf = (channels: Iterable<string>) =>
  [...channels].reduce((mask, name) => mask | (1 << CHANNELS.indexOf(name)), 0);

/** A list of channels, letters such as `rgb`, or the bits as a number. */
const colorWriteMask = either(
  (tree) => /^\d/.test(textOf(tree) ?? ""),
  integer(0, 15),
  either(
    (tree) => /^[rgba]+$/i.test(textOf(tree) ?? ""),
    mapped(text, (letters) => maskOf(letters.toLowerCase())),
    mapped(flags(oneOf("color_component", CHANNELS)), maskOf),
  ),
);

const blendFactor = or(oneOf("blend_factor", BLEND_FACTORS), "zero");
const blendOp = or(oneOf("blend_op", BLEND_OPS, { unsupported: /^(multiply|screen|overlay|darken|lighten)$/ }), "add");

const blendAttachment = struct({
  blendEnable: off,
  srcColorBlendFactor: blendFactor,
  dstColorBlendFactor: blendFactor,
  colorBlendOp: blendOp,
  srcAlphaBlendFactor: blendFactor,
  dstAlphaBlendFactor: blendFactor,
  alphaBlendOp: blendOp,
  colorWriteMask: or(colorWriteMask, "rgba"),
});
/** `VkPipelineColorBlendAttachmentState` */
export type BlendDescription = Decoded<typeof blendAttachment>;

/** Of a pipeline's `colorBlend`, and of `setBlendConstants`. */
export const blendConstants = vector("[r, g, b, a]", [4, 4]);

const DYNAMIC_STATE_NAMES = [
  "viewport",
  "scissor",
  "line_width",
  "depth_bias",
  "blend_constants",
  "depth_bounds",
  "stencil_compare_mask",
  "stencil_write_mask",
  "stencil_reference",
  "cull_mode",
  "front_face",
  "primitive_topology",
  "vertex_input_binding_stride",
  "depth_test_enable",
  "depth_write_enable",
  "depth_compare_op",
  "depth_bounds_test_enable",
  "stencil_test_enable",
  "stencil_op",
  "rasterizer_discard_enable",
  "depth_bias_enable",
  "primitive_restart_enable",
  "logic_op",
  "vertex_input",
] as const;

/** The core's part of `VkDynamicState`. */
export type DynamicState = (typeof DYNAMIC_STATE_NAMES)[number];

const shaderName = optional(nameIn("shaders"));

/** Those of `viewport`. A count of 0 stands for as many as commands have set. */
const VIEWPORT_KEYS = { viewportCount: or(u32, 0), scissorCount: or(u32, 0) };

const PIPELINE_KEYS = {
  vertex: shaderName,
  fragment: shaderName,
  compute: shaderName,
  vertexInput: or(struct(VERTEX_INPUT_KEYS, { aliases: VERTEX_INPUT_ALIASES }), {}),
  inputAssembly: or(struct({ topology: or(topology, "triangle_list"), primitiveRestartEnable: off }), {}),

  rasterization: or(
    struct({
      depthClampEnable: off,
      rasterizerDiscardEnable: off,
      polygonMode: or(oneOf("polygon_mode", POLYGON_MODES), "fill"),
      cullMode: or(cullMode, "none"),
      frontFace: or(frontFace, "counter_clockwise"),
      depthBiasEnable: off,
      depthBiasConstantFactor: or(real, 0),
      depthBiasClamp: or(real, 0),
      depthBiasSlopeFactor: or(real, 0),
      lineWidth: or(real, 1),
      rasterizationStream: or(u32, 0),
    }),
    {},
  ),
  multisample: or(
    struct({
      rasterizationSamples: optional(sampleCount),
      sampleShadingEnable: off,
      minSampleShading: optional(real),
      sampleMask: or(list(u32), [0xffffffff]),
      alphaToCoverageEnable: off,
      alphaToOneEnable: off,
    }),
    {},
  ),
  depthStencil: or(
    struct({
      depthTestEnable: off,
      depthWriteEnable: off,
      depthCompareOp: or(compareOp, "less"),
      depthBoundsTestEnable: off,
      stencilTestEnable: off,
      front: stencilFace,
      back: stencilFace,
      minDepthBounds: or(real, 0),
      maxDepthBounds: or(real, 1),
    }),
    {},
  ),
  colorBlend: or(
    struct({
      logicOpEnable: off,
      logicOp: or(logicOp, "clear"),
      attachments: or(list(blendAttachment), []),
      blendConstants: or(blendConstants, [0, 0, 0, 0]),
    }),
    {},
  ),
  specialization: or(dictionary(text, numbers), {}),
};

const PIPELINE_ALIASES = {
  vertexInputState: "vertexInput",
  inputAssemblyState: "inputAssembly",
  viewportState: "viewport",
  rasterizationState: "rasterization",
  multisampleState: "multisample",
  depthStencilState: "depthStencil",
  colorBlendState: "colorBlend",
  dynamicStates: "dynamicState",
} as const;

/** A shader that a pipeline names for one of its stages. */
export interface StageDescription {
  readonly stage: Stage;
  readonly shader: string;
  readonly at: Span;
}

/** An entry of `pipelines`, of any kind. The shaders that it names decide which. It has each extension's keys too. */
export type PipelineDescription = Fields<typeof PIPELINE_KEYS> & {
  /** In the order in which they run. */
  readonly stages: readonly StageDescription[];
  readonly viewport: Fields<typeof VIEWPORT_KEYS>;
  readonly dynamicState: readonly string[];
  readonly at: Locator<"dynamicState" | "viewport" | keyof typeof PIPELINE_KEYS>;
};

/** What an extension adds to an entry of `pipelines`. */
export interface PipelineAdditions {
  /** Each is a key that names a shader: `tessellationControl` for `tessellation_control`. */
  readonly stages?: readonly Stage[];
  readonly keys?: Keys;
  readonly aliases?: Readonly<Record<string, string>>;
  readonly viewportKeys?: Keys;
  readonly dynamicStates?: readonly string[];
  /** Whether a pipeline gives any of the other keys. */
  hasKeys?(description: PipelineDescription): boolean;
}

/** Reads an entry of `pipelines`. */
export function pipelineDecoder(additions: readonly PipelineAdditions[]): Decoder<PipelineDescription> {
  const all = <T extends object>(pick: (each: PipelineAdditions) => T | undefined): T =>
    Object.assign({}, ...additions.map(pick));
  const named: Stage[] = ["vertex", "fragment", "compute", ...additions.flatMap(({ stages = [] }) => stages)];
  const stageKeys = SHADER_STAGES.filter((stage) => named.includes(stage)).map((stage) => ({
    stage,
    key: camelCase(stage),
  }));
  const dynamicState = oneOf(
    "dynamic_state",
    [...DYNAMIC_STATE_NAMES, ...additions.flatMap(({ dynamicStates = [] }) => dynamicStates)],
    {
      aliases: { viewport_with_count: "viewport", scissor_with_count: "scissor" },
      unsupported: /^(polygon_mode|color_\w+|line_stipple\w*|sample_\w+|rasterization_samples)$/,
    },
  );
  const keys = {
    ...Object.fromEntries(stageKeys.map(({ key }) => [key, shaderName])),
    ...PIPELINE_KEYS,
    viewport: or(struct({ ...VIEWPORT_KEYS, ...all(({ viewportKeys }) => viewportKeys) }), {}),
    dynamicState: or(flags(dynamicState), []),
    ...all((each) => each.keys),
  };
  const aliases = { ...PIPELINE_ALIASES, ...all((each) => each.aliases) };
  return mapped(struct(keys, { aliases }), (fields) => {
    const given = fields as Fields<Keys>;
    const stages = stageKeys.flatMap(({ stage, key }) => {
      const shader = given[key];
      return typeof shader === "string" ? { stage, shader, at: given.at(key) } : [];
    });
    return { ...fields, stages };
  });
}

/** `set_line_width` is `setLineWidth`. */
export const camelCase = (name: string): string =>
  name.replace(/_(\w)/g, (_, initial: string) => initial.toUpperCase());
