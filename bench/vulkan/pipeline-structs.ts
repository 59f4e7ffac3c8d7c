// Vulkan's structs for pipelines. Members are named as in Rastrum's own state, which can so be handed over whole.
import {
  BLEND_FACTORS,
  BLEND_OPS,
  COMPARE_OPS,
  CULL_MODES,
  FRONT_FACES,
  INPUT_RATES,
  LOGIC_OPS,
  POLYGON_MODES,
  STENCIL_OPS,
  TOPOLOGIES,
} from "../../src/vulkan/enums.ts";
import {
  array,
  bool,
  enumOf,
  f32,
  fixed,
  handle,
  i32,
  list,
  memory,
  pointer,
  size,
  struct,
  text,
  u32,
} from "./c-types.ts";
import { ALL_STAGES, format } from "./constants.ts";
import { flaggedHeader, header } from "./structs.ts";

export const ShaderModuleCreateInfo = struct({ ...flaggedHeader(16), codeSize: size, code: memory });
const PushConstantRange = struct({ stages: fixed(ALL_STAGES), offset: u32, size: u32 });
export const PipelineLayoutCreateInfo = struct({
  ...flaggedHeader(30),
  setLayouts: list(handle),
  pushConstants: list(PushConstantRange),
});
const ShaderStage = struct({
  ...flaggedHeader(18),
  stage: u32,
  module: handle,
  entryPoint: text,
  specialization: memory,
});

const Divisors = struct({ ...header(1000190001), divisors: list(struct({ binding: u32, divisor: u32 })) });
const VertexInputState = struct({
  ...flaggedHeader(19),
  next: pointer(Divisors),
  bindings: list(struct({ binding: u32, stride: u32, inputRate: enumOf(INPUT_RATES) })),
  attributes: list(struct({ location: u32, binding: u32, format, offset: u32 })),
});
const InputAssemblyState = struct({ ...flaggedHeader(20), topology: enumOf(TOPOLOGIES), primitiveRestartEnable: bool });
const DomainOrigin = struct({ ...header(1000117003), domainOrigin: enumOf(["upper_left", "lower_left"]) });
const TessellationState = struct({ ...flaggedHeader(21), next: pointer(DomainOrigin), patchControlPoints: u32 });
const ViewportState = struct({
  ...flaggedHeader(22),
  viewportCount: u32,
  viewports: memory,
  scissorCount: u32,
  scissors: memory,
});
const RasterizationState = struct({
  ...flaggedHeader(23),
  depthClampEnable: bool,
  rasterizerDiscardEnable: bool,
  polygonMode: enumOf(POLYGON_MODES),
  cullMode: enumOf(CULL_MODES),
  frontFace: enumOf(FRONT_FACES),
  depthBiasEnable: bool,
  depthBias: array(f32, 3),
  lineWidth: f32,
});
const MultisampleState = struct({
  ...flaggedHeader(24),
  samples: u32,
  sampleShading: bool,
  minSampleShading: f32,
  sampleMask: pointer(u32),
  alphaToCoverageEnable: bool,
  alphaToOneEnable: bool,
});

const [compareOp, stencilOp, blendFactor] = [enumOf(COMPARE_OPS), enumOf(STENCIL_OPS), enumOf(BLEND_FACTORS)];
const StencilOpState = struct({
  failOp: stencilOp,
  passOp: stencilOp,
  depthFailOp: stencilOp,
  compareOp,
  compareMask: u32,
  writeMask: u32,
  reference: u32,
});
const DepthStencilState = struct({
  ...flaggedHeader(25),
  depthTestEnable: bool,
  depthWriteEnable: bool,
  depthCompareOp: compareOp,
  depthBoundsTestEnable: bool,
  stencilTestEnable: bool,
  front: StencilOpState,
  back: StencilOpState,
  depthBounds: array(f32, 2),
});
const BlendEquation = struct({ source: blendFactor, destination: blendFactor, op: enumOf(BLEND_OPS) });
const BlendAttachment = struct({ blendEnable: bool, color: BlendEquation, alpha: BlendEquation, colorWriteMask: u32 });
const ColorBlendState = struct({
  ...flaggedHeader(26),
  logicOpEnable: bool,
  logicOp: enumOf(LOGIC_OPS),
  attachments: list(BlendAttachment),
  blendConstants: array(f32, 4),
});
const DynamicState = struct({ ...flaggedHeader(27), states: list(u32) });
const RenderingFormats = struct({
  ...header(1000044002),
  viewMask: u32,
  colors: list(format),
  depth: format,
  stencil: format,
});

export const GraphicsPipelineCreateInfo = struct({
  ...flaggedHeader(28),
  next: pointer(RenderingFormats),
  stages: list(ShaderStage),
  vertexInput: pointer(VertexInputState),
  inputAssembly: pointer(InputAssemblyState),
  tessellation: pointer(TessellationState),
  viewport: pointer(ViewportState),
  rasterization: pointer(RasterizationState),
  multisample: pointer(MultisampleState),
  depthStencil: pointer(DepthStencilState),
  colorBlend: pointer(ColorBlendState),
  dynamic: pointer(DynamicState),
  layout: handle,
  renderPass: handle,
  subpass: u32,
  base: handle,
  baseIndex: i32,
});
export const ComputePipelineCreateInfo = struct({
  ...flaggedHeader(29),
  stage: ShaderStage,
  layout: handle,
  base: handle,
  baseIndex: i32,
});
