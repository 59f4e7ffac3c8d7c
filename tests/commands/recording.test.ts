import assert from "node:assert/strict";
import { test } from "node:test";
import { compileSketch, operationsOf } from "./sketch.ts";

const drawsOf = (sketch) => operationsOf(sketch, "draw");
const bindingOf = ({ vertexBindings: [{ range, stride }] }) => [
  range && [range.buffer.name, range.offset, range.size],
  stride,
];

test("repeats and secondary buffers are unrolled, with their variables", async () => {
  const draws = await drawsOf(
    "commandBuffers.s: [draw: 10 * i + 1] ; BEGIN ; bindPipeline: plain ; repeat: { count: 3, commands: [executeCommands: s] } ; END",
  );
  assert.deepEqual(
    draws.map(({ parameters, iteration }) => [parameters.count, iteration.value]),
    [
      [1, 0],
      [11, 1],
      [21, 2],
    ],
  );
});

test("a stride lasts until it is set again, and a static one wins", async () => {
  const draws =
    await drawsOf(`BEGIN ; bindPipeline: strided ; bindVertexBuffers2: { buffers: [b], offsets: [4], sizes: [20], strides: [20] } ; draw: 1 ;
    bindVertexBuffers: c ; draw: 1 ; bindVertexBuffers3: [{ addressRange: { address: { buffer: b, offset: 8 } } }] ; draw: 1 ;
    bindVertexBuffers3: [{ addressRange: { address: 0, stride: 0 } }] ; draw: 1 ;
    bindPipeline: fetching ; bindVertexBuffers2: { buffers: [b], offsets: [99], strides: [4] } ; DRAW`);
  assert.deepEqual(draws.map(bindingOf), [
    [["b", 4, 20], 20],
    [["c", 0, 64], 20],
    [["b", 8, 56], 20],
    [null, 0],
    [["b", 64, 0], 16],
  ]);
});

test("with dynamic vertex input, the command that set the stride last wins", async () => {
  const layout = "setVertexInput: { bindings: { stride: 2 }, attributes: { format: r16g16_unorm } }";
  const draws =
    await drawsOf(`pipelines.p: { vertex: vsVec4, dynamicState: [vertex_input, vertex_input_binding_stride] } ; BEGIN ; bindPipeline: p ;
    ${layout} ; bindVertexBuffers2: { buffers: [b], strides: [8] } ; draw: 3 ; ${layout} ; DRAW`);
  assert.deepEqual(
    draws.map((draw) => bindingOf(draw)[1]),
    [8, 2],
  );
  assert.equal(draws[0].state, draws[1].state);
});

test("wide vectors and matrices span locations, and attributes that no input reads need no buffer", async () => {
  const attributes =
    "[{ format: r64g64b64a64_sfloat }, { location: 2, format: r8g8_unorm }, { location: 3, format: r8_unorm }, { location: 9, binding: 1, format: r8_unorm }]";
  const [{ state }] = await drawsOf(
    `pipelines.p: { vertex: vsWide, vertexInput: { bindings: [{}, { binding: 1 }], attributes: ${attributes} } } ; BEGIN ; bindPipeline: p ; bindVertexBuffers: b ; DRAW`,
  );
  assert.deepEqual(
    state.attributes.map(({ location }) => location),
    [0, 2, 3],
  );
});

test("an odd stride is no mistake while only an aligned element is fetched", async () => {
  const draws = await drawsOf(
    "BEGIN ; bindPipeline: strided ; bindVertexBuffers2: { buffers: [b], strides: [18] } ; draw: { vertexCount: 1, firstVertex: 2 } ; END",
  );
  assert.equal(draws.length, 1);
});

test("state that has not changed is the same object, in every frame", async () => {
  const turn = "[bindPipeline: p, bindDescriptorSets: s, setCullMode: none, draw: 3, setCullMode: back, draw: 3]";
  const program = await compileSketch(
    `descriptorSets.s: { 0: { buffer: b } } ; WITH(fragment: fsUniform, dynamicState: cull_mode) ; repeat: { count: 2, commands: ${turn} } ; END`,
  );
  const [a, b, c] = program.record(0).slice(1);
  assert.deepEqual(
    [a, b].map(({ state }) => state.rasterization.cullMode),
    ["none", "back"],
  );
  for (const key of ["state", "values", "descriptors", "pushConstants", "vertexBindings"])
    assert.equal(a[key], c[key], key);
  assert.equal(program.record(1)[2].state, b.state);
});

test("draws share equal vertex bindings and arguments, though other buffers were bound between them", async () => {
  const turn = "[bindVertexBuffers2: { buffers: [b], offsets: [16 * (i % 2)], strides: [16] }, draw: 3]";
  const [a, b, c] = await drawsOf(`BEGIN ; bindPipeline: strided ; repeat: { count: 3, commands: ${turn} } ; END`);
  assert.deepEqual(bindingOf(b), [["b", 16, 48], 16]);
  assert.equal(a.vertexBindings, c.vertexBindings);
  assert.equal(a.parameters, c.parameters);
});

test("viewport and scissor are the render area until they are set, and the scissor stays inside it", async () => {
  const [first, second] =
    await drawsOf(`beginRendering: { colorAttachments: [img], renderArea: [1, 2, 4, 5] } ; bindPipeline: plain ; draw: 3 ;
    setScissor: [[0, 3, 100, 100]] ; DRAW`);
  assert.deepEqual(first.values.viewports, [{ x: 1, y: 2, width: 4, height: 5, minDepth: 0, maxDepth: 1 }]);
  assert.deepEqual(
    [...first.values.scissors, ...second.values.scissors],
    [
      [1, 2, 4, 5],
      [1, 3, 4, 4],
    ],
  );
});

test("dynamic stencil state goes face by face", async () => {
  const [{ state, values }] =
    await drawsOf(`pipelines.p: { vertex: vs, depthStencil: { stencilTestEnable: true }, dynamicState: [stencil_reference, stencil_op] } ;
    beginRendering: { stencilAttachment: sten } ; bindPipeline: p ; setStencilReference: 3 ; setStencilReference: { faceMask: back, reference: 0x104 } ;
    setStencilOp: { passOp: zero } ; setStencilOp: { faceMask: VK_STENCIL_FACE_FRONT_BIT, passOp: invert } ; DRAW`);
  assert.deepEqual([values.front.reference, values.back.reference], [3, 4]);
  assert.deepEqual([state.depthStencil.front.passOp, state.depthStencil.back.passOp], ["invert", "zero"]);
});

test("push constants go by member in every stage, keep their bytes, and belong to one bind point", async () => {
  const [first, second] =
    await drawsOf(`pipelines.p: { vertex: vsPush, fragment: fsPush } ; bindPipeline: work ; pushConstants: { offset: 8, i32: 9 } ; BEGIN ; bindPipeline: p ;
    pushConstants: { values: { a: [1, 2], m: [[3, 4], [5, 6]], shade: 7 } } ; draw: 3 ; pushConstants: { offset: 4, f32: 8 } ; DRAW`);
  assert.deepEqual([...new Float32Array(first.pushConstants.buffer)], [1, 2, 0, 0, 3, 5, 4, 6, 7]);
  assert.deepEqual([...new Float32Array(second.pushConstants.buffer)], [1, 8, 0, 0, 3, 5, 4, 6, 7]);
});

const offsetsOf = ({ descriptors }) => descriptors.map(({ elements }) => elements.map(({ range }) => range.offset));

test("dynamic offsets go by binding number, then by element", async () => {
  const dynamic = "{ buffer: b, offset: 4, range: 16, dynamic: true }";
  const [draw] = await drawsOf(
    `descriptorSets.s: { 3: ${dynamic}, 0: [${dynamic}, ${dynamic}] } ; WITH(fragment: fsArray) ; bindDescriptorSets: { descriptorSets: s, dynamicOffsets: [8, 16, 24] } ; DRAW`,
  );
  assert.deepEqual(offsetsOf(draw), [[12, 20], [28]]);
});

test("a template puts descriptors where it says, and leaves the others", async () => {
  const at = (offset) => `{ buffer: b, offset: ${offset} }`;
  const [draw] =
    await drawsOf(`descriptorUpdateTemplates.t: [{ dstBinding: 3 }, { dstArrayElement: 1 }] ; WITH(fragment: fsArray) ;
    pushDescriptorSet: { writes: { 0: [${at(4)}, ${at(8)}] } } ; pushDescriptorSetWithTemplate: { descriptorUpdateTemplate: t, data: [${at(12)}, ${at(16)}] } ; DRAW`);
  assert.deepEqual(offsetsOf(draw), [[4, 16], [12]]);
});

test("a view takes its type from the shader", async () => {
  const viewOf = async (shader, more) => {
    const [{ descriptors }] = await drawsOf(
      `WITH(fragment: ${shader}) ; pushDescriptorSet: { writes: { 0: { image: twelve, sampler: near, ${more} } } } ; DRAW`,
    );
    const { viewType, baseArrayLayer, layerCount } = descriptors[0].elements[0].view;
    return [viewType, baseArrayLayer, layerCount];
  };
  assert.deepEqual(await viewOf("fsLayers", "baseArrayLayer: 2"), ["2d_array", 2, 10]);
  assert.deepEqual(await viewOf("fsCube", "baseArrayLayer: 3"), ["cube", 3, 6]);
  assert.deepEqual(await viewOf("fs2d", "baseArrayLayer: 0"), ["2d", 0, 1]);
});

test("a render pass loads in the first subpass that uses an attachment, and stores in the last", async () => {
  const passes = await operationsOf(
    `renderPasses.r: { attachments: [{ image: img, clearValue: 1, storeOp: dont_care }, { image: ds, clearValue: 0.5 }],` +
      " subpasses: [{ colorAttachments: img }, { colorAttachments: img, depthStencilAttachment: ds }] } ; beginRenderPass: r ; nextSubpass ; endRenderPass",
    "beginPass",
  );
  assert.deepEqual(
    passes.map(({ colors: [{ clear, store }] }) => [clear, store]),
    [
      [[1, 1, 1, 1], true],
      [undefined, false],
    ],
  );
  assert.deepEqual([passes[1].depth.clear, passes[1].stencil.clear], [[0.5], undefined]);
});

test("a pass is stored and begun again before a draw reads one of its attachments", async () => {
  const outline = (operations) =>
    operations.map(({ kind, colors }) => (colors ? `${colors[0].clear ? "clear" : "load"} ${colors[0].store}` : kind));
  const feedback =
    await operationsOf(`renderPasses.r: { attachments: { image: img, clearValue: 1, storeOp: dont_care }, subpasses: { colorAttachments: img, inputAttachments: img } } ;
    pipelines.p: { vertex: vs, fragment: fsInput } ; beginRenderPass: r ; bindPipeline: p ; pushDescriptorSet: { writes: { 0: { image: img } } } ; draw: 3 ; draw: 3 ; endRenderPass`);
  assert.deepEqual(outline(feedback), [
    "clear true",
    "endPass",
    "load true",
    "draw",
    "endPass",
    "load false",
    "draw",
    "endPass",
  ]);
  const readOnly =
    await operationsOf(`pipelines.p: { vertex: vs, fragment: fs2d } ; beginRendering: { colorAttachments: [img], depthAttachment: dep } ;
    bindPipeline: p ; pushDescriptorSet: { writes: { 0: { image: dep, sampler: near } } } ; draw: 3 ; DRAW`);
  assert.deepEqual(outline(readOnly), ["load true", "endPass", "load true", "draw", "draw", "endPass"]);
});

test("transfers take the whole by default, one operation for each aspect, level or slice", async () => {
  const [fill] = await operationsOf("buffers.x: { size: 11 } ; fillBuffer: { dstBuffer: x, dstOffset: 4 }");
  assert.equal(fill.target.size, 4);
  const clears = await operationsOf(
    "clearDepthStencilImage: { image: ds, depthStencil: { depth: 1, stencil: 2 } } ; clearColorImage: mips",
  );
  assert.deepEqual(
    clears.map(({ target, value }) => `${target.aspect} ${target.mipLevel} ${value}`),
    ["depth 0 1", "stencil 0 2", "color 0 0,0,0,0", "color 1 0,0,0,0"],
  );
  const copies = await operationsOf(
    "copyImage: { srcImage: layers, dstImage: volume, regions: { srcSubresource: { layerCount: all } } }",
  );
  assert.deepEqual(
    copies.map(({ source, target, extent }) => [source.baseArrayLayer, target.offset[2], `${extent}`]),
    [
      [0, 0, "8,8,1"],
      [1, 1, "8,8,1"],
    ],
  );
});

test("strides and counts default to what is tightly packed", async () => {
  const [{ parameters }] = await drawsOf(
    "BEGIN ; bindPipeline: plain ; bindIndexBuffer: c ; drawIndexedIndirectCount: { buffer: b, countBuffer: c } ; END",
  );
  assert.deepEqual([parameters.stride, parameters.drawCount], [20, 3]);
  const [{ stride }] = await operationsOf(
    "copyQueryPoolResults: { queryPool: stream, dstBuffer: b, flags: VK_QUERY_RESULT_64_BIT | with_availability }",
  );
  assert.equal(stride, 24);
});

test("barriers and events record nothing, and an open label ends with the frame", async () => {
  const operations = await operationsOf(
    "debugMarkerBegin: a ; setEvent2: e ; waitEvents2: e ; pipelineBarrier2 ; insertDebugUtilsLabel: b ; debugMarkerInsert: c",
  );
  assert.deepEqual(
    operations.map(({ kind }) => kind),
    ["beginLabel", "insertLabel", "insertLabel", "endLabel"],
  );
});

test("a cull mode is flags", async () => {
  const modes = ["0", "[back]", "[front, back]", "VK_CULL_MODE_FRONT_BIT"].map(
    (mode) => `setCullMode: ${mode} ; draw: 3`,
  );
  const draws = await drawsOf(`WITH(dynamicState: cull_mode) ; ${modes.join(" ; ")} ; END`);
  assert.deepEqual(
    draws.map(({ state }) => state.rasterization.cullMode),
    ["none", "back", "front_and_back", "front"],
  );
});
