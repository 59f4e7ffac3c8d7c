import type { LogicOp } from "../../vulkan/enums.ts";
import { type Format, shaderType } from "../../vulkan/formats.ts";
import type { BlendState } from "../../vulkan/state.ts";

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
