import { RAY_PIPELINE_KEYS } from "../../extensions/ray-tracing/scene/shader-groups.ts";
import { type PaletteEntry, SHADING_RATES } from "../../extensions/shading-rate/palette.ts";
import { BLEND_FACTORS, BLEND_OPS, INPUT_RATES, POLYGON_MODES } from "../../vulkan/enums.ts";
import { dictionary, list } from "../decode/collections.ts";
import { type Decoded, either, mapped, optional, or } from "../decode/decoder.ts";
import { flags, oneOf } from "../decode/enums.ts";
import { bool, integer, numbers, real, u32, vector } from "../decode/numbers.ts";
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

const paletteEntry = oneOf("shading_rate_palette_entry", Object.keys(SHADING_RATES) as PaletteEntry[]);

/** One for each viewport. */
export const shadingRatePalettes = list(struct({ shadingRatePaletteEntries: list(paletteEntry) }, { shorthand: true }));

const dynamicState = oneOf(
  "dynamic_state",
  [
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
    "shading_rate_image_enable",
    "viewport_shading_rate_palette",
  ],
  {
    aliases: { viewport_with_count: "viewport", scissor_with_count: "scissor" },
    unsupported: /^(patch_control_points|polygon_mode|color_\w+|line_stipple\w*|sample_\w+|rasterization_samples)$/,
  },
);
/** `VkDynamicState` */
export type DynamicState = Decoded<typeof dynamicState>;

const shaderName = optional(nameIn("shaders"));

/** An entry of `pipelines`, of any kind. The shaders that it names decide which. */
export const pipeline = struct(
  {
    vertex: shaderName,
    task: shaderName,
    mesh: shaderName,
    fragment: shaderName,
    compute: shaderName,
    ...RAY_PIPELINE_KEYS,
    vertexInput: or(struct(VERTEX_INPUT_KEYS, { aliases: VERTEX_INPUT_ALIASES }), {}),
    inputAssembly: or(struct({ topology: or(topology, "triangle_list"), primitiveRestartEnable: off }), {}),
    viewport: or(struct({ shadingRateImageEnable: off, shadingRatePalettes: or(shadingRatePalettes, []) }), {}),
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
    dynamicState: or(flags(dynamicState), []),
    specialization: or(dictionary(text, numbers), {}),
  },
  {
    aliases: {
      vertexInputState: "vertexInput",
      inputAssemblyState: "inputAssembly",
      viewportState: "viewport",
      rasterizationState: "rasterization",
      multisampleState: "multisample",
      depthStencilState: "depthStencil",
      colorBlendState: "colorBlend",
      dynamicStates: "dynamicState",
      maxPipelineRayRecursionDepth: "maxRecursionDepth",
    },
  },
);
export type PipelineDescription = Decoded<typeof pipeline>;

/** Whether a pipeline has any state of the shading rate image. */
export const mentionsShadingRate = (viewport: PipelineDescription["viewport"]): boolean =>
  viewport.shadingRateImageEnable || viewport.shadingRatePalettes.length > 0;
