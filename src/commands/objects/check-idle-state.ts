// State that Vulkan passes over without a word. To write it is nearly always to expect something of it.
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import type { Validator } from "../validator.ts";

const GRAPHICS_KEYS = [
  "vertexInput",
  "inputAssembly",
  "viewport",
  "rasterization",
  "multisample",
  "depthStencil",
  "colorBlend",
  "dynamicState",
] as const;

const EQUATION_KEYS = [
  "srcColorBlendFactor",
  "dstColorBlendFactor",
  "colorBlendOp",
  "srcAlphaBlendFactor",
  "dstAlphaBlendFactor",
  "alphaBlendOp",
] as const;

/** Warns of the keys of a pipeline that have no effect, for its kind or for want of their switch. */
export function checkIdleState(v: Validator, description: PipelineDescription): void {
  const { stages, rasterization, multisample, depthStencil, colorBlend, dynamicState } = description;
  if (!stages.some(({ stage }) => stage === "vertex" || stage === "mesh")) {
    v.ignores(description, GRAPHICS_KEYS, "this is no graphics pipeline");
    return;
  }
  const isStatic = (state: string) => !dynamicState.includes(state);
  if (isStatic("depth_bias_enable"))
    v.needSwitch(rasterization, "depthBiasEnable", [
      "depthBiasConstantFactor",
      "depthBiasClamp",
      "depthBiasSlopeFactor",
    ]);
  if (isStatic("depth_test_enable"))
    v.needSwitch(depthStencil, "depthTestEnable", ["depthWriteEnable", "depthCompareOp"]);
  if (isStatic("depth_bounds_test_enable"))
    v.needSwitch(depthStencil, "depthBoundsTestEnable", ["minDepthBounds", "maxDepthBounds"]);
  if (isStatic("stencil_test_enable")) v.needSwitch(depthStencil, "stencilTestEnable", ["front", "back"]);
  v.needSwitch(multisample, "sampleShadingEnable", ["minSampleShading"]);
  v.needSwitch(colorBlend, "logicOpEnable", ["logicOp"]);
  for (const blend of colorBlend.attachments) v.needSwitch(blend, "blendEnable", EQUATION_KEYS);
}
