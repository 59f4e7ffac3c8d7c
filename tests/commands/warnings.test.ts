// Warnings that have no VUID. A sketch is as in rules/: <a|b> is `a` where it warns, and `b` where it is silent.
import assert from "node:assert/strict";
import { test } from "node:test";
import { variant } from "./cases.ts";
import { compileSketch } from "./sketch.ts";

const drawing = (shader, writes) => `WITH(fragment: ${shader}) ; BIND(${writes}) ; DRAW`;
const pairs = (plain, comparing) =>
  drawing(
    "fsPairs",
    `0: { image: other }, 1: { sampler: near }, 2: [{ image: other }, { image: dep }], 3: [{ sampler: ${plain} }, { sampler: ${comparing} }]`,
  );
const subpass = (attachments) =>
  `renderPasses.r: { attachments: [${attachments}], subpasses: [{ colorAttachments: [img] }] } ; beginRenderPass: r ; endRenderPass`;

const CASES = [
  ["does not compare, but the shader does", drawing("fsShadow", "0: { image: dep, sampler: <near|shadow> }")],
  ["compares, but the shader does not", drawing("fs2d", "0: { image: dep, sampler: <shadow|near> }")],
  ['"c" (set 0, binding 3) does not compare', pairs("near", "<near|shadow>")],
  ['"c" (set 0, binding 3) compares', pairs("<shadow|near>", "shadow")],
  [
    "does not suit r32_uint",
    `samplers.s: { addressModeU: clamp_to_border, borderColor: <float|int>_opaque_white } ; ${drawing("fsUint", "0: { image: uint, sampler: s }")}`,
  ],
  ["format has no effect", drawing("fsUniform", "0: { buffer: b<, format: r32_sfloat|> }")],
  ["baseMipLevel has no effect", drawing("fsUniform", "0: { buffer: b, baseMipLevel: <1|0> }")],
  ["sampler has no effect", drawing("fsStorageImage", "0: { image: other<, sampler: near|> }")],
  ["since compareEnable is not set", "samplers.s: { compareOp: less<|, compareEnable: false> }"],
  ["since anisotropyEnable is not set", "samplers.s: { maxAnisotropy: <8|1> }"],
  [
    "since blendEnable is not set",
    "pipelines.p: { vertex: vs, colorBlend: { attachments: { srcColorBlendFactor: <one|zero> } } }",
  ],
  [
    "since depthTestEnable is not set",
    "pipelines.p: { vertex: vs, depthStencil: { depthWriteEnable: true }<|, dynamicState: depth_test_enable> }",
  ],
  ["since stencilTestEnable is not set", "pipelines.p: { vertex: vs, depthStencil: { front: {<passOp: zero|>} } }"],
  ["since depthBiasEnable is not set", "pipelines.p: { vertex: vs, rasterization: { depthBiasSlopeFactor: <2|0> } }"],
  ["this is no graphics pipeline", "pipelines.p: { <compute: cs|vertex: vs>, rasterization: { cullMode: back } }"],
  ["there is no tessellation shader", "pipelines.p: { vertex: vs, tessellation: {<patchControlPoints: 3|>} }"],
  ["no shader of this pipeline has it", "pipelines.p: { compute: csGrowing, specialization: { <7|0>: 1 } }"],
  [
    "the pool's type is occlusion",
    "queryPools.q: { pipelineStatistics: clipping_primitives<|, queryType: pipeline_statistics> }",
  ],
  ["since loadOp is load", "beginRendering: [{ image: img, clearValue: 1, loadOp: <load|clear> }] ; END"],
  [
    "since resolveMode is none",
    "beginRendering: [{ image: ms, resolveImage: img, resolveMode: <none|average> }] ; END",
  ],
  [
    "the viewMask picks the layers",
    "beginRendering: { colorAttachments: [layers], viewMask: 3, layerCount: <2|1> } ; END",
  ],
  ["no subpass uses", subpass("img, { image: other<, clearValue: 1|> }")],
  ["has no stencil", subpass("{ image: img, stencilLoadOp: <clear|dont_care> }")],
  [
    "contents are to be in secondary command buffers",
    "commandBuffers.s: [draw: 3] ; bindPipeline: plain ; beginRenderPass: { renderPass: single, contents: secondary_command_buffers } ; <draw: 3|executeCommands: s> ; endRenderPass",
  ],
];

for (const [words, sketch] of CASES) {
  test(`a warning says "${words}", and its neighbour has none`, async () => {
    const messages = async (side) =>
      (await compileSketch(variant(sketch, side))).warnings.map(({ message }) => message);
    assert.deepEqual(
      (await messages("$1")).map((message) => message.includes(words) || message),
      [true],
    );
    assert.deepEqual(await messages("$2"), []);
  });
}
