// Descriptors, kinds of image and transfers, each once from a scene to its result.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../support/assert-numbers.ts";
import { times } from "../support/dice.ts";
import { render } from "../support/render-scene.ts";
import { computeResults } from "./compute-scene.ts";

const counting = (count, from = 0) => ({ f32: times(count, (i) => from + i) });
const floats = (extent, data, more) => ({ format: "r32_sfloat", extent, data, ...more });

/** `values` maps each GLSL expression to what it must give. */
function check(name, declarations, values, options, tolerance = 0) {
  test(name, async () => {
    const code = `${declarations} void main() { ${Object.keys(values)
      .map((value) => `put(${value});`)
      .join("\n")} }`;
    assertClose(await computeResults(code, Object.keys(values).length, options), Object.values(values), tolerance);
  });
}

check(
  "dynamic offsets go by set, then binding, then array element",
  `layout(set = 0, binding = 5) uniform Late { float value; } late;
   layout(set = 0, binding = 1) buffer List { float value; } list[2];
   layout(set = 0, binding = 3) buffer Fixed { float values[]; } unmoved;
   layout(set = 1, binding = 0) uniform Next { float value; } next;`,
  {
    "list[0].value": 1,
    "list[1].value": 12,
    "late.value": 3,
    "next.value": 4,
    "unmoved.values[1]": 6,
    "unmoved.values[2]": 0,
    "unmoved.values.length()": 2,
  },
  {
    buffers: { numbers: counting(20) },
    descriptorSets: {
      first: new Map([
        [5, { buffer: "numbers", range: 4, dynamic: true }],
        [3, { buffer: "numbers", offset: 20, range: 8 }],
        [1, [0, 40].map((offset) => ({ buffer: "numbers", offset, range: 4, dynamic: true }))],
      ]),
      second: { 0: { buffer: "numbers", range: 4, dynamic: true } },
    },
    commands: [
      { bindDescriptorSets: { descriptorSets: ["first", "second"], dynamicOffsets: [4, 8, 12, 16] } },
      { dispatch: 1 },
    ],
  },
);

check(
  "pushed descriptors replace only their own bindings, directly or by a template",
  "layout(binding = 0) uniform A { float a; }; layout(binding = 1) uniform B { float value; } b[2]; layout(binding = 2) uniform C { float c; };",
  { a: 1, "b[0].value": 2, "b[1].value": 6, c: 5 },
  {
    buffers: { numbers: counting(20) },
    descriptorUpdateTemplates: { some: [{ dstBinding: 2 }, { dstBinding: 1, dstArrayElement: 1 }] },
    commands: [
      {
        pushDescriptorSet: {
          writes: {
            0: { buffer: "numbers", offset: 4 },
            1: [8, 12].map((offset) => ({ buffer: "numbers", offset })),
            2: { buffer: "numbers" },
          },
        },
      },
      {
        pushDescriptorSetWithTemplate: {
          descriptorUpdateTemplate: "some",
          data: [20, 24].map((offset) => ({ buffer: "numbers", offset })),
        },
      },
      { dispatch: 1 },
    ],
  },
);

check(
  "push constants keep the bytes that a later command does not name",
  "layout(push_constant) uniform P { float a; float b; vec2 c; };",
  { a: 1, b: 5, "c.y": 6 },
  {
    commands: [
      { pushConstants: { f32: [1, 2, 3, 4] } },
      { pushConstants: { values: { b: 5 } } },
      { pushConstants: { offset: 12, f32: [6] } },
      { dispatch: 1 },
    ],
  },
);

check(
  "separate samplers combine with any image of an array, and bring their filter, border and levels",
  "layout(binding = 0) uniform texture2D images[2]; layout(binding = 1) uniform sampler samplers[4];",
  {
    "textureLod(sampler2D(images[1], samplers[0]), vec2(0.5), 0).r": 10.5,
    "textureLod(sampler2D(images[0], samplers[1]), vec2(2), 0).r": 1,
    "textureLod(sampler2D(images[0], samplers[2]), vec2(0), 0).r": 51,
    "textureLod(sampler2D(images[0], samplers[3]), vec2(0), 1).r": 50,
  },
  {
    images: {
      levels: floats([2, 1], [counting(2, 50), counting(1, 51)], { mipLevels: 2 }),
      ramp: floats([2, 1], [counting(2, 10)]),
    },
    samplers: {
      linear: { magFilter: "linear", minFilter: "linear", anisotropyEnable: true, maxAnisotropy: 4 },
      bordered: { addressModeU: "clamp_to_border", borderColor: "float_opaque_white" },
      biased: { mipLodBias: 1 },
      clamped: { maxLod: 0 },
    },
    set: {
      0: [{ image: "levels" }, { image: "ramp" }],
      1: ["linear", "bordered", "biased", "clamped"].map((sampler) => ({ sampler })),
    },
  },
);

const sampled = (...images) =>
  Object.fromEntries(images.map((image, binding) => [binding, { image, sampler: "nearest" }]));

check(
  "1D, 3D, array and cube images are addressed as the specification says",
  ["1D line", "3D volume", "2DArray layers", "Cube cube", "CubeArray cubes"]
    .map((each, i) => `layout(binding = ${i}) uniform sampler${each};`)
    .join("\n"),
  {
    "textureLod(line, 0.6, 0).r": 2,
    "textureLod(volume, vec3(0.9, 0.1, 0.9), 0).r": 9,
    "textureSize(volume, 0).z": 3,
    "textureLod(layers, vec3(0.9, 0, 1.6), 0).r": 5,
    "textureLod(cube, vec3(0.1, -1, 0.2), 0).r": 3,
    "textureLod(cubes, vec4(0.1, 0.2, 1, 1), 0).r": 10,
    "textureSize(cubes, 0).z": 2,
  },
  {
    images: {
      line: floats([4], [counting(4)], { viewType: "1d" }),
      volume: floats([2, 2, 3], [counting(12)]),
      layers: floats([2, 1], [counting(6)], { arrayLayers: 3 }),
      cube: floats([1, 1], [counting(6)], { arrayLayers: 6, viewType: "cube" }),
      cubes: floats([1, 1], [counting(12)], { arrayLayers: 12, viewType: "cube_array" }),
    },
    samplers: { nearest: {} },
    set: sampled("line", "volume", "layers", "cube", "cubes"),
  },
);

check(
  "fetch, gather, offsets, gradients and size queries",
  "layout(binding = 0) uniform sampler2D image;",
  {
    "texelFetch(image, ivec2(1, 2), 0).r": 9,
    "texelFetch(image, ivec2(4, 0), 0).r": 0,
    "dot(textureGather(image, vec2(0.5)), vec4(1e3, 1e2, 10, 1))": 9000 + 1000 + 60 + 5,
    "textureLodOffset(image, vec2(0.1), 0, ivec2(2, 1)).r": 6,
    "textureGrad(image, vec2(0.9), vec2(0.5, 0), vec2(0, 0.5)).r": 103,
    "textureQueryLevels(image)": 2,
    "textureSize(image, 1).x": 2,
  },
  {
    images: { image: floats([4, 4], [counting(16), counting(4, 100)], { mipLevels: 2 }) },
    samplers: { nearest: {} },
    set: sampled("image"),
  },
);

check(
  "texel buffers and storage images convert through their formats",
  `layout(binding = 0) uniform samplerBuffer bytes; layout(binding = 1, r32f) uniform imageBuffer words; layout(binding = 2, rgba8) uniform image2D image;
   float throughBuffer() { imageStore(words, 1, vec4(8)); return imageLoad(words, 1).r; }
   float throughImage() { imageStore(image, ivec2(1), vec4(0.33)); return imageLoad(image, ivec2(1)).g; }`,
  { "texelFetch(bytes, 1).g": 0.2, "textureSize(bytes)": 2, "throughBuffer()": 8, "throughImage()": 84 / 255 },
  {
    buffers: { bytes: { u8: [0, 0, 0, 0, 1, 2, 3, 51] }, words: { size: 8 } },
    images: { image: { extent: [2, 2] } },
    set: {
      0: { buffer: "bytes", offset: 4, format: "r8g8_unorm" },
      1: { buffer: "words", format: "r32_sfloat" },
      2: { image: "image" },
    },
  },
  1e-7,
);

test("buffers are filled, updated and copied in order, with barriers between them or not", async () => {
  const result = await render({
    buffers: { a: { size: 24 }, b: { size: 16 } },
    commands: [
      { fillBuffer: { dstBuffer: "a", dstOffset: 4, size: 16, data: 7 } },
      { pipelineBarrier: { memoryBarriers: [{ srcAccessMask: "transfer_write", dstAccessMask: "transfer_write" }] } },
      { updateBuffer: { dstBuffer: "a", dstOffset: 8, u32: [1, 2] } },
      {
        copyBuffer: {
          srcBuffer: "a",
          dstBuffer: "b",
          regions: [
            { srcOffset: 12, size: 8 },
            { srcOffset: 8, dstOffset: 12, size: 4 },
          ],
        },
      },
    ],
  });
  assert.deepEqual(
    [result.u32("a"), result.u32("b")],
    [
      [0, 7, 1, 2, 7, 0],
      [2, 7, 0, 1],
    ],
  );
});

test("texels go from a buffer through a copy and a blit, and back", async () => {
  const result = await render({
    buffers: { source: counting(8), target: { size: 16 } },
    images: { first: floats([2, 2]), second: floats([3, 2]), wide: floats([4, 1]) },
    commands: [
      {
        copyBufferToImage: {
          srcBuffer: "source",
          dstImage: "first",
          regions: [{ bufferOffset: 4, bufferRowLength: 3 }],
        },
      },
      { clearColorImage: { image: "second", color: [9] } },
      { copyImage: { srcImage: "first", dstImage: "second", regions: [{ dstOffset: [1, 0], extent: [2, 2] }] } },
      {
        blitImage: {
          srcImage: "first",
          dstImage: "wide",
          filter: "linear",
          regions: [
            {
              dstOffsets: [
                [4, 0],
                [0, 1],
              ],
            },
          ],
        },
      },
      { copyImageToBuffer: { srcImage: "wide", dstBuffer: "target" } },
    ],
  });
  assert.deepEqual(result.image("second").red(), [
    [9, 1, 2],
    [9, 4, 5],
  ]);
  assertClose(result.f32("target"), [3.5, 3.25, 2.75, 2.5], 1e-6);
});

test("depth and stencil are cleared apart", async () => {
  const result = await render({
    images: { both: { format: "d24_unorm_s8_uint", extent: [2, 2] } },
    commands: [
      { clearDepthStencilImage: { image: "both", depthStencil: { depth: 1, stencil: 3 } } },
      {
        clearDepthStencilImage: {
          image: "both",
          depthStencil: { depth: 0, stencil: 5 },
          ranges: [{ aspectMask: "stencil" }],
        },
      },
    ],
  });
  assert.deepEqual(
    ["depth", "stencil"].map((aspect) => result.image("both", { aspect }).at(1, 1)),
    [[1], [5]],
  );
});

test("buffers and images that alias memory see each other's writes", async () => {
  const result = await render({
    memory: { shared: { size: 1024 } },
    buffers: { whole: { size: 1024, memory: "shared" }, part: { size: 8, memory: { name: "shared", offset: 260 } } },
    images: { image: { format: "r32_uint", extent: [2, 2], memory: { name: "shared", offset: 256 } } },
    commands: [
      { beginRendering: { colorAttachments: [{ image: "image", clearValue: [4] }] } },
      "endRendering",
      { fillBuffer: { dstBuffer: "part", data: 6 } },
    ],
  });
  assert.deepEqual(result.u32("whole").slice(63, 69), [0, 4, 6, 6, 4, 0]);
  assert.deepEqual(result.image("image").red(), [
    [4, 6],
    [6, 4],
  ]);
});
