import type { BeginPass, Dispatch, Draw } from "../../src/commands/command-buffer.ts";
import type { TessellatedDraw } from "../../src/extensions/tessellation/record.ts";
import type { Shader } from "../../src/shader/shader.ts";
import { SHADER_STAGES } from "../vulkan/constants.ts";
import * as vk from "../vulkan/vk.ts";
import type { Objects } from "./objects.ts";
import { refuse } from "./refuse.ts";

/** Vulkan 1.0's nine, which are all of a draw's `values`. */
const DYNAMIC_STATES = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const DYNAMIC_STRIDES = 1000267005;

export const shadersOf = (work: Draw | Dispatch): Shader[] =>
  work.kind === "dispatch" ? [work.shader] : [work.state.stages, work.state.fragment ?? []].flat();

function stageOf(objects: Objects, { stage, words, entryPoint, specialization, key }: Shader) {
  if (specialization.size > 0) refuse("specialization constants");
  const bit = SHADER_STAGES[stage] ?? refuse(`a ${stage} shader`);
  const module = objects.share(vk.ShaderModule, { codeSize: words.byteLength, code: words }, key);
  return { stage: bit, module, entryPoint };
}

export function computePipeline(objects: Objects, { shader }: Dispatch, layout: bigint): bigint {
  return objects.share(vk.ComputePipeline, { stage: stageOf(objects, shader), layout });
}

function vertexInput({ driver }: Objects, { state: { attributes }, vertexBindings }: Draw) {
  for (const { format } of attributes) driver.require(format, "vertex_buffer");
  const rates = new Map(attributes.map(({ binding, inputRate }) => [binding, inputRate]));
  const bindings = [...rates].map(([binding, inputRate]) => ({
    binding,
    inputRate,
    divisor: vertexBindings[binding]?.divisor,
  }));
  const divisors = bindings.filter(({ inputRate, divisor }) => inputRate === "instance" && divisor !== 1);
  if (divisors.length === 0) return { bindings, attributes };
  driver.requireExtension("VK_EXT_vertex_attribute_divisor");
  return { bindings, attributes, next: { divisors } };
}

export function graphicsPipeline(objects: Objects, draw: TessellatedDraw, pass: BeginPass, layout: bigint): bigint {
  const { topology, primitiveRestartEnable, rasterization, multisample, depthStencil, logicOp, blend } = draw.state;
  const colors = pass.colors.map((color) => color?.target.image.format ?? refuse("a gap among colour attachments"));
  for (const [i, format] of colors.entries()) {
    if (blend[i].blendEnable) objects.driver.require(format, "color_attachment_blend");
  }
  const [patches, viewportCount] = [draw.extras?.patches, draw.values.viewports.length];
  return objects.share(vk.GraphicsPipeline, {
    next: {
      viewMask: pass.viewMask,
      colors,
      depth: pass.depth?.target.image.format,
      stencil: pass.stencil?.target.image.format,
    },
    stages: shadersOf(draw).map((shader) => stageOf(objects, shader)),
    vertexInput: vertexInput(objects, draw),
    inputAssembly: { topology, primitiveRestartEnable },
    tessellation: patches && { ...patches, next: patches },
    viewport: { viewportCount, scissorCount: viewportCount },
    rasterization,
    multisample: { ...multisample, samples: pass.samples, minSampleShading: 1 },
    depthStencil,
    colorBlend: { logicOpEnable: logicOp !== undefined, logicOp, attachments: blend },
    dynamic: { states: draw.state.attributes.length > 0 ? [...DYNAMIC_STATES, DYNAMIC_STRIDES] : DYNAMIC_STATES },
    layout,
  });
}
