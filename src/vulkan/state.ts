import type {
  AddressMode,
  BlendFactor,
  BlendOp,
  BorderColor,
  CompareOp,
  CullMode,
  Filter,
  FrontFace,
  InputRate,
  LogicOp,
  PolygonMode,
  StencilOp,
  Topology,
} from "./enums.ts";
import type { Format } from "./formats.ts";

/** An offset or an extent. */
export type Triple = readonly [x: number, y: number, z: number];
/** In pixels from the top left. */
export type Rect = readonly [x: number, y: number, width: number, height: number];

/** A vertex attribute with the rate of its binding. Strides and divisors travel with the bound buffers. */
export interface VertexAttribute {
  readonly location: number;
  readonly binding: number;
  readonly format: Format;
  readonly offset: number;
  readonly inputRate: InputRate;
}

interface RasterizationState {
  readonly rasterizerDiscardEnable: boolean;
  readonly polygonMode: PolygonMode;
  readonly cullMode: CullMode;
  readonly frontFace: FrontFace;
  readonly depthClampEnable: boolean;
  readonly depthBiasEnable: boolean;
  /** The one of a geometry shader's vertex streams that is drawn. */
  readonly rasterizationStream: number;
}

interface MultisampleState {
  /** Whether `sampleShadingEnable` and `minSampleShading` ask for more than one invocation a pixel. */
  readonly sampleShading: boolean;
  readonly sampleMask: number;
  readonly alphaToCoverageEnable: boolean;
  readonly alphaToOneEnable: boolean;
}

/** The part of `VkStencilOpState` that shapes code. */
export interface StencilOps {
  readonly failOp: StencilOp;
  readonly passOp: StencilOp;
  readonly depthFailOp: StencilOp;
  readonly compareOp: CompareOp;
}

interface DepthStencilState {
  readonly depthTestEnable: boolean;
  readonly depthWriteEnable: boolean;
  readonly depthCompareOp: CompareOp;
  readonly depthBoundsTestEnable: boolean;
  readonly stencilTestEnable: boolean;
  readonly front: StencilOps;
  readonly back: StencilOps;
}

/** For the colour channels, or for alpha. */
export interface BlendEquation {
  readonly op: BlendOp;
  readonly source: BlendFactor;
  readonly destination: BlendFactor;
}

/** `VkPipelineColorBlendAttachmentState` */
export interface BlendState {
  readonly blendEnable: boolean;
  readonly color: BlendEquation;
  readonly alpha: BlendEquation;
  /** Bit 0 is red, bit 3 alpha. */
  readonly colorWriteMask: number;
}

/** The fixed-function state that shapes generated code, whether the pipeline or a command set it. */
export interface FixedFunctionState {
  readonly attributes: readonly VertexAttribute[];
  readonly topology: Topology;
  readonly primitiveRestartEnable: boolean;
  /** Of the primitives that reach the rasterizer: 1 for points, 2 for lines, 3 for triangles. */
  readonly corners: number;
  readonly rasterization: RasterizationState;
  readonly multisample: MultisampleState;
  readonly depthStencil: DepthStencilState;
  /** Absent unless `logicOpEnable` is set. */
  readonly logicOp?: LogicOp;
  /** One for each colour attachment of the pass. */
  readonly blend: readonly BlendState[];
}

/** `VkViewport` */
export interface Viewport {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly minDepth: number;
  readonly maxDepth: number;
}

/** The part of `VkStencilOpState` that is read at run time. */
export interface StencilValues {
  readonly compareMask: number;
  readonly writeMask: number;
  readonly reference: number;
}

/** The fixed-function numbers that kernels read at run time, whether the pipeline or a command set them. */
export interface FixedFunctionValues {
  /** At least one, and a scissor for each. */
  readonly viewports: readonly Viewport[];
  readonly scissors: readonly Rect[];
  readonly lineWidth: number;
  readonly depthBias: { readonly constantFactor: number; readonly clamp: number; readonly slopeFactor: number };
  readonly depthBounds: readonly [min: number, max: number];
  readonly blendConstants: readonly number[];
  readonly front: StencilValues;
  readonly back: StencilValues;
}

/** `VkSamplerCreateInfo`, with its switches folded in. */
export interface SamplerState {
  readonly magFilter: Filter;
  readonly minFilter: Filter;
  readonly mipmapMode: Filter;
  /** For u, v and w. */
  readonly addressModes: readonly [AddressMode, AddressMode, AddressMode];
  readonly mipLodBias: number;
  /** 1 unless `anisotropyEnable` is set. */
  readonly maxAnisotropy: number;
  /** Absent unless `compareEnable` is set. */
  readonly compareOp?: CompareOp;
  readonly minLod: number;
  readonly maxLod: number;
  readonly borderColor: BorderColor;
  readonly unnormalizedCoordinates: boolean;
}

/** Whether either face has an operation that can change the stencil value. */
export function writesStencil({ front, back }: { front: StencilOps; back: StencilOps }): boolean {
  return [front, back].some(({ failOp, depthFailOp, passOp }) =>
    [failOp, depthFailOp, passOp].some((op) => op !== "keep"),
  );
}
