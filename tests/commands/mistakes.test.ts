import assert from "node:assert/strict";
import { test } from "node:test";
import { position } from "../../src/base/position.ts";
import { refusalOf } from "../support/compile-text.ts";
import { compileSketch, refusalOfSketch } from "./sketch.ts";

test("one run reports the mistakes of every layer, in the order of their lines, and none that follows from them", async () => {
  const { diagnostics } = await refusalOf(`buffers:
  a: { u8: [300] }
  b: { size: 8 }
images: { color: { extent: [4, 4] } }
shaders:
  vs: { stage: vertex, glsl: "#version 450\\nvoid main() { oops; }" }
pipelines:
  p: { vertex: vs }
commands:
  - beginRendring: [color]
  - bindPipeline: p
  - bindVertexBuffers: [a]
  - bindVertexBuffers: { buffers: [b], offsets: [8] }
  - draw: { vertexCont: 3, instanceCount: -1 }
  - draw: 3
  - endRendering
outputs: { /out.png: color }`);
  assert.deepEqual(
    diagnostics.map(({ at }) => position(at).line),
    [2, 6, 10, 13, 14, 14, 17],
  );
});

test("a mistake in one family does not hide one in another", async () => {
  const { diagnostics } = await refusalOfSketch(
    "BEGIN ; bindPipeline: fetching ; bindVertexBuffers: nothing ; DRAW ; draw: 3",
  );
  assert.deepEqual(
    diagnostics.map(({ rule }) => rule),
    [undefined, "VUID-vkCmdDraw-renderpass"],
  );
});

test("a mistake in a repeat is reported once, with its first iteration", async () => {
  const inner = "repeat: { count: 1000, as: k, commands: [fillBuffer: { dstBuffer: b, dstOffset: 4 * j * k }] }";
  const { diagnostics, text } = await refusalOfSketch(`repeat: { count: 1000, as: j, commands: [${inner}] }`);
  assert.equal(diagnostics.length, 1);
  assert.match(text, /offset 64 is past[\s\S]*iteration j = 1, k = 16\n/);
});

test("a mistake in a later frame is thrown when that frame is recorded", async () => {
  const program = await compileSketch("frames: 20 ; fillBuffer: { dstBuffer: b, dstOffset: 4 * frame }");
  assert.equal(program.record(15)[0].target.size, 4);
  assert.throws(
    () => program.record(16),
    ({ diagnostics }) => diagnostics[0].notes[0].message === "in frame 16",
  );
});

test("commands that never run are checked too", async () => {
  const { diagnostics } = await refusalOfSketch(
    "commandBuffers.idle: [drwa] ; repeat: { count: 0, commands: [fillBuffer: nothing] }",
  );
  assert.equal(diagnostics.length, 2);
});

const PUSHING = "pipelines.p: { vertex: vsPush } ; bindPipeline: p ; pushConstants:";

const OWN_RULES = [
  [`${PUSHING} { values: { b: 1 } }`, /no member "b"/],
  [`${PUSHING} { values: { a: [1, 2, 3] } }`, /given 3 numbers, but takes 2/],
  [`${PUSHING} { values: { n: 0.5 } }`, /not a whole number/],
  [`${PUSHING} { values: { a: [0 / 0, 0] } }`, /gives NaN/],
  ["pushConstants: { values: { a: 1 } }", /no pipeline is bound/],
  ["buffers.x: { block: fsUniform.V }", /no block "V"/],
  ["buffers.x: { u8: 1, f32: 1 }", /cannot go together/],
  ["buffers.x: { u32: [1, 2], size: 4 }", /less than the 8 bytes/],
  ["buffers.x: { layout: [r8g8_unorm], rows: [[1, 255]] }", /255 does not fit r8g8_unorm/],
  ["buffers.x: { layout: [r8g8_unorm], rows: [[1]] }", /has 1 numbers, but the layout takes 2/],
  ["buffers.x: { u64: 18446744073709551616 }", /does not fit u64/],
  ["images.x: { extent: [2, 2], data: { u8: 1 } }", /takes 16 bytes/],
  ["pipelines.p: { compute: csSized, specialization: { N: 1 } }", /no shader .* constant "N"/],
  ["fillBuffer: img", /"img" is one of the images/],
  ["beginRendering: [img, img] ; END", /attached twice/],
  ["beginRendering ; END", /needs a renderArea/],
  ["beginRendering: [{ image: img, clearValue: [1, 1, 1] }] ; END", /4 channels, but 3/],
  ["setEvent: ready ; resetEvent: ready ; waitEvents: ready", /wait for ever/],
  [
    "pipelineBarrier2: { memoryBarriers: { srcStageMask: copy, srcAccessMask: shader_write } }",
    /makes the access shader_write/,
  ],
  ["BEGIN ; expect: { image: img, equals: 0 } ; END", /outside a render pass/],
  ["expect: { image: img, rect: [4, 4, 5, 1], equals: 0 }", /reaches outside/],
  ["expect: { buffer: b, offset: 62, u32: 1 }", /past the end/],
  ["expect: { buffer: b }", /needs values/],
  ["outputs.a.png: ms", /multisampled/],
  ["outputs.a.jpg: img", /written as PNG/],
  ["outputs.a.png: img ; outputs../a.png: img", /two outputs/],
  ...["../a.png", "x/../../a.png", "/a.png", "..\\a.png", "C:\\a.png"].map((name) => [
    `outputs.${name}: img`,
    /outside the output folder/,
  ]),
];

for (const [sketch, message] of OWN_RULES) {
  test(`${sketch} is refused`, async () => assert.match((await refusalOfSketch(sketch)).text, message));
}

test("a draw that is merely odd gets a warning", async () => {
  const { warnings } = await compileSketch("beginRendering: [uint] ; bindPipeline: plain ; DRAW");
  assert.match(warnings[0].message, /is float, but image "uint"/);
});
