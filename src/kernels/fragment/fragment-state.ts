import type { Shader } from "../../shader/shader.ts";
import type { LogicOp } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import { shaderType } from "../../vulkan/formats.ts";
import type { BlendState } from "../../vulkan/state.ts";
import type { DescriptorSignature } from "../abi/descriptors.ts";
import type { Framebuffer } from "../abi/framebuffer.ts";
import type { Varying } from "../abi/vertex-layout.ts";
import type { DepthStencilTests } from "../tile/depth-stencil.ts";

export interface FragmentState {
  readonly shader: Shader;
  readonly signature: DescriptorSignature;
  readonly varyings: readonly Varying[];
  /** As in a `VertexLayout`. */
  readonly viewportAt?: number;
  readonly framebuffer: Framebuffer;
  /** By location; absent where nothing is written. */
  readonly colors: readonly (ColorState | undefined)[];
  /** The tests to run after shading. */
  readonly tests?: DepthStencilTests;
  /** Whether it is only here that a sample is known to have passed. */
  readonly testsAreFinal: boolean;
  readonly perSample: boolean;
  readonly alphaToCoverage: boolean;
  readonly alphaToOne: boolean;
  readonly counting: boolean;
  readonly watching: boolean;
  readonly tallying: boolean;
  readonly lanes: number;
  /** Whether to shade triangle by triangle, which suits large ones. It changes no result. */
  readonly byTriangle: boolean;
}

/** How one colour attachment takes a fragment. */
export interface ColorState extends BlendState {
  readonly format: Format;
  readonly logicOp?: LogicOp;
}

/** Settles which of blending and the logic operation apply to a format: at most one does. */
export function colorState(format: Format, state: BlendState, logicOp: LogicOp | undefined): ColorState {
  const takesLogic = !["sfloat", "ufloat", "srgb"].includes(format.numeric);
  const blendEnable = state.blendEnable && logicOp === undefined && shaderType(format) === "float";
  return { ...state, format, blendEnable, logicOp: takesLogic ? logicOp : undefined };
}

/** Whether what was stored before has no part in the result. */
export function overwrites({ format, blendEnable, logicOp, colorWriteMask }: ColorState): boolean {
  return !blendEnable && !logicOp && format.channels.every(({ component }) => (colorWriteMask >> component) & 1);
}
