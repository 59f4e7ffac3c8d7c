import { list } from "../decode/collections.ts";
import { optional, or } from "../decode/decoder.ts";
import { flags, oneOf } from "../decode/enums.ts";
import { bool, real, u32 } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";
import { nameIn } from "../decode/text.ts";
import { bindPoint, compareOp, cullMode, frontFace, logicOp, rect, topology } from "../decode/vulkan-types.ts";
import { blendConstants, STENCIL_OP_KEYS, VERTEX_INPUT_ALIASES, VERTEX_INPUT_KEYS } from "../sections/pipeline.ts";
import { command } from "./declare-command.ts";

const viewports = list(
  struct({ x: or(real, 0), y: or(real, 0), width: real, height: real, minDepth: or(real, 0), maxDepth: or(real, 1) }),
);
const scissors = list(rect);
const faceMask = or(flags(oneOf("stencil_face|stencil", ["front", "back", "front_and_back"])), "front_and_back");

/** `bindPipeline`, and the commands that set what a pipeline leaves dynamic. */
export const STATE_COMMANDS = {
  bindPipeline: command("Binds a graphics, compute or ray tracing pipeline.", {
    pipeline: nameIn("pipelines"),
    pipelineBindPoint: optional(bindPoint),
  }),
  setViewport: command("Sets some of the 16 viewports, for every pipeline.", { viewports, firstViewport: or(u32, 0) }),
  setViewportWithCount: command("Sets the first ones, and unsets the rest.", { viewports }),
  setScissor: command("Sets some of the 16 scissor rectangles, for every pipeline.", {
    scissors,
    firstScissor: or(u32, 0),
  }),
  setScissorWithCount: command("Sets the first ones, and unsets the rest.", { scissors }),
  setVertexInput: command("Sets `vertex_input`: the whole vertex layout.", VERTEX_INPUT_KEYS, {
    suffix: "EXT",
    aliases: VERTEX_INPUT_ALIASES,
  }),
  setLineWidth: command("Sets `line_width`.", { lineWidth: real }),
  setDepthBias: command("Sets `depth_bias`.", {
    depthBiasConstantFactor: or(real, 0),
    depthBiasClamp: or(real, 0),
    depthBiasSlopeFactor: or(real, 0),
  }),
  setBlendConstants: command("Sets `blend_constants`.", { blendConstants }),
  setDepthBounds: command("Sets `depth_bounds`.", { minDepthBounds: or(real, 0), maxDepthBounds: or(real, 1) }),
  setStencilCompareMask: command("Sets `stencil_compare_mask`.", { compareMask: or(u32, 255), faceMask }),
  setStencilWriteMask: command("Sets `stencil_write_mask`.", { writeMask: or(u32, 255), faceMask }),
  setStencilReference: command("Sets `stencil_reference`.", { reference: or(u32, 0), faceMask }),
  setStencilOp: command("Sets `stencil_op`.", { faceMask, ...STENCIL_OP_KEYS }),
  setCullMode: command("Sets `cull_mode`.", { cullMode }),
  setFrontFace: command("Sets `front_face`.", { frontFace }),
  setPrimitiveTopology: command("Sets `primitive_topology`, to one of any class.", { primitiveTopology: topology }),
  setDepthTestEnable: command("Sets `depth_test_enable`.", { depthTestEnable: bool }),
  setDepthWriteEnable: command("Sets `depth_write_enable`.", { depthWriteEnable: bool }),
  setDepthCompareOp: command("Sets `depth_compare_op`.", { depthCompareOp: compareOp }),
  setDepthBoundsTestEnable: command("Sets `depth_bounds_test_enable`.", { depthBoundsTestEnable: bool }),
  setStencilTestEnable: command("Sets `stencil_test_enable`.", { stencilTestEnable: bool }),
  setRasterizerDiscardEnable: command("Sets `rasterizer_discard_enable`.", { rasterizerDiscardEnable: bool }),
  setDepthBiasEnable: command("Sets `depth_bias_enable`.", { depthBiasEnable: bool }),
  setPrimitiveRestartEnable: command("Sets `primitive_restart_enable`.", { primitiveRestartEnable: bool }),
  setLogicOp: command("Sets `logic_op`.", { logicOp }, { suffix: "EXT" }),
};
