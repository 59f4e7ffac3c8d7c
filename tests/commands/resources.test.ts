import assert from "node:assert/strict";
import { test } from "node:test";
import { encodePng } from "../../src/assets/encode-png.ts";
import { compileText, initialBytes, refusalOf } from "../support/compile-text.ts";
import { compileSketch } from "./sketch.ts";

const hexOf = async (contents) =>
  Buffer.from(initialBytes(await compileText(`buffers: { b: ${contents} }`), "b")).toString("hex");

test("each form of contents gives its bytes", async () => {
  assert.equal(
    await hexOf("{ data: [{ i8: -1, size: 2 }, { f16: [[1], -2] }, { base64: AQI= }], size: 9 }"),
    "ff00003c00c0010200",
  );
  assert.equal(await hexOf("{ u64: [18446744073709551615, 0x0102030405060708] }"), "ffffffffffffffff0807060504030201");
  assert.equal(await hexOf("{ f32: [.nan, -.inf] }"), "0000c07f000080ff");
  // Linear 0.5 is sRGB 188; alpha is linear.
  assert.equal(await hexOf("{ layout: [b8g8r8a8_srgb, r8_snorm], rows: [[1, 0.5, 0, 0.2, -1]] }"), "00bcff3381");
});

test("a block follows std140, and is written again in each frame", async () => {
  const program = await compileText(`frames: 3
shaders:
  s:
    stage: compute
    glsl: |
      #version 450
      struct Light { vec3 tint; float power; };
      layout(binding = 0) uniform Scene { float time; float weights[2]; mat2 turn; Light lights[2]; };
      void main() {}
buffers:
  b: { data: [{ f32: 9, size: 16 }, { block: s.Scene, values: { time: frame, weights: [1, 2], turn: [3, 4, 5, 6], lights: [{}, { power: 7 }] } }] }`);
  const [{ target, data }] = program.record(2);
  const written = [...new Float32Array(data.buffer).entries()]
    .filter(([, value]) => value)
    .map(([i, value]) => [4 * i, value]);
  assert.deepEqual(written, [
    [0, 2],
    [16, 1],
    [32, 2],
    [48, 3],
    [52, 4],
    [64, 5],
    [68, 6],
    [108, 7],
  ]);
  assert.deepEqual([target.offset, data.length], [16, 112]);
});

test("resources that alias share their memory", async () => {
  const { buffers, images } = await compileSketch(
    "memory.m: 512 ; buffers.x: { size: 64, memory: m } ; images.y: { extent: [8, 8], memory: { name: m, offset: 256 } }",
  );
  assert.equal(buffers.get("x").memory, images.get("y").memory);
  assert.equal(images.get("y").memoryOffset, 256);
});

test("a mesh provides buffers and counts, to params too", async () => {
  const files = { "m.obj": "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4" };
  const scene =
    "params: { name: m, faces: my-mesh.indexCount }\nmeshes: { my-mesh: '{name}.obj' }\nbuffers: { b: { u8: [faces / 3, my-mesh.vertexCount] } }";
  const program = await compileText(scene, { files });
  assert.deepEqual([...initialBytes(program, "b"), program.buffers.get("my-mesh.color").size], [2, 4, 64]);
  assert.equal((await refusalOf(scene)).diagnostics.length, 1);
});

test("a picture fills an image in its format, and its mip chain is filtered level by level", async () => {
  const files = {
    "p.png": await encodePng({ width: 4, height: 1, channels: 1, data: Uint16Array.of(0x1234, 0, 0, 0xffff) }),
  };
  const { setup } = await compileText(
    "images: { deep: { file: p.png, format: r16_unorm, mipLevels: all }, two: { file: [p.png, p.png] } }",
    { files },
  );
  const [deep, half, quarter, two] = setup;
  assert.deepEqual([...new Uint16Array(deep.data.buffer)], [0x1234, 0, 0, 0xffff]);
  assert.deepEqual(
    [half, quarter].map(({ source, target, filter }) => `${source.mipLevel} ${target.corners[1]} ${filter}`),
    ["0 2,1,1 linear", "1 1,1,1 linear"],
  );
  assert.deepEqual([two.target.layerCount, ...two.data.slice(16, 20)], [2, 0x12, 0x12, 0x12, 255]);
  assert.match(
    (await refusalOf("images: { i: { file: p.png, extent: [2, 2] } }", { files })).text,
    /is 4×1, but the image is 2×2/,
  );
  assert.match(
    (await refusalOf("images: { i: { file: p.png, viewType: 3d, extent: [4, 1, 2] } }", { files })).text,
    /needs 2 files/,
  );
  assert.match(
    (await refusalOf("images: { i: { file: x.png } }", { files: { "x.png": "text" } })).text,
    /^scene.yaml:1:22: error: x.png: /,
  );
});

test("specialization goes by ID, and each set of values gives one shader", async () => {
  const pipelines = [4, 8, 4].map(
    (size, i) =>
      `pipelines.p${i}: { compute: csSized, specialization: { 0: ${size} } } ; bindPipeline: p${i} ; dispatch`,
  );
  const [a, b, c] = (await compileSketch(pipelines.join(" ; "))).record(0).map(({ shader }) => shader);
  assert.deepEqual([a.reflection.workgroupSize[0], b.reflection.workgroupSize[0], a === c], [4, 8, true]);
});

test("outputs have names for each frame", async () => {
  const { outputs } = await compileText(`params: { name: "x{frame}" }
images: { i: { extent: [2, 2], arrayLayers: 2 } }
buffers: { b: { size: 1 } }
outputs: { 'a\\..\\b/{name}.PNG': { image: i, layer: 1 }, m.png: { image: i, framesPerSecond: 24 }, raw: b }`);
  assert.deepEqual(
    outputs.map(({ fileName, everyFrame, source }) => [fileName(12), everyFrame, source.kind]),
    [
      ["b/x0012.PNG", true, "image"],
      ["m.png", false, "image"],
      ["raw", false, "buffer"],
    ],
  );
  assert.deepEqual([outputs[0].source.plane.baseArrayLayer, outputs[1].animation], [1, { framesPerSecond: 24 }]);
});

test("expectations see the last frame, checkpoints their own, and the tolerance is half a step of each channel", async () => {
  const program = await compileText(`frames: 3
images: { i: { extent: [2, 2], format: a2b10g10r10_unorm_pack32 } }
commands: [expect: { image: i, equals: frame, tolerance: [0.1, 0.2] }]
expect: { image: i, matches: "{frame}.png" }`);
  const [{ path, tolerance }] = program.expectations;
  assert.deepEqual(
    [path, ...tolerance.map(({ absolute }) => Math.round(0.5 / absolute))],
    ["0002.png", 1023, 1023, 1023, 3],
  );
  const [[checkpoint]] = program.record(1).map(({ index }) => program.checkpoints[index]);
  assert.deepEqual([checkpoint.color, checkpoint.tolerance[1].absolute], [[1], 0.2]);
});
