import type { GraphicsState } from "../../commands/command-buffer.ts";
import type { Shader } from "../../shader/shader.ts";
import type { Format } from "../../vulkan/formats.ts";
import { OUTPUT_WORDS } from "./records.ts";

const ALPHA = 0b1000;

/** For each location, a bit for each component that a fragment shader's attachments take. */
function takenByAttachments({ blend, multisample }: GraphicsState, formats: readonly (Format | undefined)[]): number[] {
  const masks = blend.map(({ colorWriteMask, blendEnable, color }, location) => {
    const stored = formats[location]?.channels.reduce((mask, { component }) => mask | (1 << component), 0) ?? 0;
    const weighsByAlpha = blendEnable && /src_alpha/.test(`${color.source} ${color.destination}`);
    return colorWriteMask & stored && (colorWriteMask & stored) | (weighsByAlpha ? ALPHA : 0);
  });
  if (multisample.alphaToCoverageEnable) masks[0] |= ALPHA;
  return masks;
}

function takenByShader(shader: Shader | undefined): number[] {
  const masks: number[] = [];
  for (const { location, component, components, used } of shader?.reflection.inputs ?? []) {
    if (used) masks[location] |= ((1 << components) - 1) << component;
  }
  return masks;
}

/** `CheckRecord.usedOutputs` for one shader of a draw. */
export function usedOutputs(
  state: GraphicsState,
  shader: Shader,
  formats: readonly (Format | undefined)[],
): Int32Array {
  const isDrawn = !state.rasterization.rasterizerDiscardEnable;
  const next = state.stages[state.stages.indexOf(shader) + 1];
  const masks =
    shader.stage === "fragment"
      ? takenByAttachments(state, formats)
      : takenByShader(next ?? (isDrawn ? state.fragment : undefined));
  const words = new Int32Array(OUTPUT_WORDS + 1);
  masks.slice(0, 8 * OUTPUT_WORDS).forEach((mask, location) => {
    words[location >> 3] |= mask << (4 * (location & 7));
  });
  words[OUTPUT_WORDS] = Number(next ? next.reflection.builtInInputs.has("Position") : isDrawn);
  return words;
}
