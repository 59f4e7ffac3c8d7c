import { fileURLToPath } from "node:url";
import { times } from "../support/dice.ts";
import { fragment } from "../support/render-scene.ts";

export const shaderFile = (name) => ({ file: fileURLToPath(new URL(`shaders/${name}`, import.meta.url)) });

export const range = (length) => times(length, (i) => i);

export const COLOR = fragment(
  "layout(location = 0) in vec4 color; layout(location = 0) out vec4 result; void main() { result = color; }",
);

export const ADDING = {
  attachments: {
    blendEnable: true,
    srcColorBlendFactor: "one",
    dstColorBlendFactor: "one",
    srcAlphaBlendFactor: "one",
  },
};

/** A scene of one pass into the float image `color`, with the pipeline `p` bound. */
export function onePass({ shaders, pipeline = {}, commands, extent = [4, 4], samples = 1, ...sections }) {
  return {
    ...sections,
    shaders,
    images: { color: { format: "r32g32b32a32_sfloat", extent, samples } },
    pipelines: { p: { ...Object.fromEntries(Object.keys(shaders).map((stage) => [stage, stage])), ...pipeline } },
    commands: [{ beginRendering: ["color"] }, { bindPipeline: "p" }, ...commands, "endRendering"],
  };
}
