import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../support/assert-numbers.ts";
import { assertImage, compile, compute, render } from "../support/render-scene.ts";

const BC1 = "bc1_rgb_unorm_block";
const [RED, GREEN, BLUE, BLACK] = [0xf800, 0x07e0, 0x001f, 0];
const COLORS = { [RED]: [1, 0, 0, 1], [GREEN]: [0, 1, 0, 1], [BLUE]: [0, 0, 1, 1], [BLACK]: [0, 0, 0, 1] };
/** Blocks of BC1 that are one colour each. */
const solid = (...colors) => ({ u32: colors.flatMap((color) => [color, 0]) });
const show = (srcImage) => ({ blitImage: { srcImage, dstImage: "shown" } });

/** Evaluates `lookUps`, which read `t`, after some commands. */
async function sample(image, view, lookUps, { sampler = {}, type = "sampler2D", ...rest } = {}) {
  const result = await render({
    images: { image },
    buffers: { results: { size: 16 * lookUps.length } },
    samplers: { only: sampler },
    descriptorSets: { only: { 0: { image: "image", sampler: "only", ...view }, 1: { buffer: "results" } } },
    shaders: {
      cs: compute(`layout(binding = 0) uniform ${type} t; layout(binding = 1) buffer R { vec4 results[]; };
        void main() { ${lookUps.map((each, i) => `results[${i}] = vec4(${each});`).join(" ")} }`),
    },
    pipelines: { only: { compute: "cs" } },
    commands: [{ bindPipeline: "only" }, { bindDescriptorSets: ["only"] }, { dispatch: 1 }],
    ...rest,
  });
  return Object.assign(result.f32("results"), { warnings: result.warnings });
}

const FETCH = "texelFetch(t, ivec2(0), 0)";
const texel = (...bytes) => ({ extent: [1, 1], data: { u8: bytes } });

test("each level and layer of a compressed image is sampled from its own blocks", async () => {
  const data = [solid(RED, GREEN, BLUE, BLACK), solid(GREEN, BLUE), solid(BLUE, RED)];
  const image = { format: BC1, extent: [6, 3], arrayLayers: 2, mipLevels: "all", data };
  const places = ["5, 2, 0), 0", "0, 0, 1), 0", "2, 0, 1), 1", "0, 0, 1), 2"];
  const lookUps = places.map((place) => `texelFetch(t, ivec3(${place})`);
  assertClose(
    await sample(image, {}, lookUps, { type: "sampler2DArray" }),
    [GREEN, BLUE, BLUE, RED].flatMap((c) => COLORS[c]),
    0,
  );
});

test("a format without alpha is opaque in its border too", async () => {
  const sampler = { addressModeU: "clamp_to_border" };
  const outside = (format) => sample({ format, extent: [4, 4] }, {}, ["textureLod(t, vec2(2, 0), 0)"], { sampler });
  assertClose(await outside(BC1), [0, 0, 0, 1], 0);
  assertClose(await outside("bc1_rgba_unorm_block"), [0, 0, 0, 0], 0);
});

test("ASTC that is not sRGB keeps more than eight bits", async () => {
  const data = { u32: [0xfffffdfc, 0xffffffff, 0x0003_4020, 0xffff_8000] };
  const found = await sample({ format: "astc_5x4_unorm_block", extent: [5, 4], data }, {}, [FETCH]);
  assertClose(found, [0x4020 / 65536, 3 / 65536, 0.5, 1], 0);
});

test("copies move whole blocks, between compressed and plain images and buffers, and show at once", async () => {
  const result = await render({
    images: {
      blocks: { format: "r32g32_uint", extent: [2, 1], data: solid(GREEN, BLUE) },
      target: { format: BC1, extent: [10, 6] },
      back: { format: "r16g16b16a16_uint", extent: [3, 2] },
      shown: { extent: [10, 6] },
    },
    buffers: { upload: solid(BLACK, RED), download: { size: 64 } },
    commands: [
      show("target"),
      { copyImage: { srcImage: "blocks", dstImage: "target", regions: [{ dstOffset: [4, 4] }] } },
      {
        copyBufferToImage: {
          srcBuffer: "upload",
          dstImage: "target",
          regions: [{ bufferOffset: 8, imageExtent: [4, 4] }],
        },
      },
      show("target"),
      { copyImage: { srcImage: "target", dstImage: "back" } },
      { copyImageToBuffer: { srcImage: "target", dstBuffer: "download", regions: [{ bufferRowLength: 16 }] } },
    ],
  });
  const blocks = [
    [RED, BLACK, BLACK],
    [BLACK, GREEN, BLUE],
  ];
  assertImage(result.image("shown"), (x, y) => COLORS[blocks[y >> 2][x >> 2]]);
  assert.deepEqual(result.image("back").red(), blocks);
  assert.deepEqual(result.u32("download"), solid(...blocks[0], 0, ...blocks[1], 0).u32);
});

test("blocks that a shader writes through a plain view are decoded, in every frame", async () => {
  const result = await render({
    frames: 2,
    images: { target: { format: BC1, extent: [16, 8], mipLevels: 2 }, shown: { extent: [8, 4] } },
    descriptorSets: { only: { 0: { image: "target", format: "r32g32_uint", baseMipLevel: 1 } } },
    shaders: {
      cs: compute(`layout(binding = 0, rg32ui) uniform uimage2D blocks; layout(push_constant) uniform P { uint color; };
        void main() { imageStore(blocks, imageSize(blocks) - 1, uvec4(color, 0, 0, 0)); }`),
    },
    pipelines: { only: { compute: "cs" } },
    commands: [
      { bindPipeline: "only" },
      { bindDescriptorSets: ["only"] },
      { pushConstants: { values: { color: `${RED} + frame * ${BLUE - RED}` } } },
      { dispatch: 1 },
      { blitImage: { srcImage: "target", dstImage: "shown", regions: [{ srcSubresource: { mipLevel: 1 } }] } },
    ],
  });
  assertImage(result.image("shown"), (x) => COLORS[x < 4 ? BLACK : BLUE]);
});

test("blocks that change through shared memory are decoded", async () => {
  const result = await render({
    memory: { pool: 16 },
    buffers: { alias: { size: 16, memory: "pool" } },
    images: { target: { format: BC1, extent: [4, 4, 2], memory: "pool" }, shown: { extent: [4, 4, 2] } },
    commands: [show("target"), { updateBuffer: { dstBuffer: "alias", ...solid(RED, GREEN) } }, show("target")],
  });
  for (const [layer, color] of [RED, GREEN].entries())
    assertImage(result.image("shown", { layer }), () => COLORS[color]);
});

test("a view takes the bytes in its own format", async () => {
  assertClose(await sample(texel(0, 51, 255, 0), { format: "b8g8r8a8_unorm" }, [FETCH]), [1, 0.2, 0, 0], 1e-7);
  assertClose(await sample(texel(0, 0, 0x80, 0x3f), { format: "r32_sfloat" }, [FETCH]), [1, 0, 0, 1], 0);
  const grey = { format: BC1, extent: [4, 4], data: solid(0x8410) };
  const [red] = await sample(grey, { format: "bc1_rgb_srgb_block" }, [FETCH]);
  assertClose([red], [((132 / 255 + 0.055) / 1.055) ** 2.4], 1e-4);
  const bright = { format: "bc4_unorm_block", extent: [4, 4], data: { u32: [0x81, 0] } };
  assertClose(await sample(bright, { format: "bc4_snorm_block" }, [FETCH]), [-1, 0, 0, 1], 0);
});

test("a view's format that the shader cannot take is passed over, with a warning", async () => {
  const found = await sample(texel(255, 0, 0, 0), { format: "r32_uint" }, [FETCH]);
  assertClose(found, [1, 0, 0, 0], 0);
  assert.match(found.warnings[0].message, /so the view keeps r8g8b8a8_unorm/);
});

test("components are moved for filters, fetches and gathers", async () => {
  const lookUps = ["textureLod(t, vec2(0), 0)", FETCH, ...[0, 1, 2].map((i) => `textureGather(t, vec2(0), ${i})`)];
  const found = await sample(texel(51, 102, 153, 204), { components: ["b", "one", "zero", "identity"] }, lookUps, {
    sampler: { magFilter: "linear" },
  });
  assertClose(found, [0.6, 1, 0, 0.8, 0.6, 1, 0, 0.8, ...[0.6, 1, 0].flatMap((each) => Array(4).fill(each))], 1e-4);
  const integers = { ...texel(7), format: "r8_uint" };
  const components = { r: "VK_COMPONENT_SWIZZLE_ONE", b: "r" };
  assertClose(await sample(integers, { components }, [FETCH], { type: "usampler2D" }), [1, 0, 7, 1], 0);
});

test("what a compressed format cannot be or do is refused", async () => {
  const image = { format: BC1, extent: [8, 4] };
  for (const [scene, message] of [
    [{ buffers: { b: { layout: [BC1], rows: [[1]] } } }, /only an image can have/],
    [{ images: { image: { ...image, mipLevels: 2, data: solid(0, 0) } } }, /2 mip levels and contents for 1/],
    [{ images: { image: { ...image, data: solid(0) } } }, /takes 16 bytes, but 8/],
    [{ images: { image: { ...image, samples: 4 } } }, /has 1 sample/],
    [{ images: { image: { ...image, format: "astc_4x4_sfloat_block" } } }, /not supported/],
    [
      { images: { image }, commands: [{ clearColorImage: { image: "image", color: [0, 0, 0, 0] } }] },
      /cannot be cleared/,
    ],
  ]) {
    await assert.rejects(compile(scene), message);
  }
});
