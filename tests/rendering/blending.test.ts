import assert from "node:assert/strict";
import { test } from "node:test";
import { BLEND_FACTORS, BLEND_OPS, LOGIC_OPS } from "../../src/vulkan/enums.ts";
import { formatNamed } from "../../src/vulkan/formats.ts";
import { assertClose } from "../support/assert-numbers.ts";
import { dice, times } from "../support/dice.ts";
import { blend, clamp, fromSrgb, toSrgb } from "../support/raster-model.ts";
import { assertImage } from "../support/render-scene.ts";
import { blending, drawRect, fragmentShader, paint, rect } from "./pass-scene.ts";

const COLUMNS = 16;
const DUAL_SOURCE = fragmentShader("result = color; second = color.argb;", {
  declarations: "layout(location = 0, index = 1) out vec4 second;",
});

/** Each state blends random colours into a row of its own. The last row shows what all of them held before. */
async function checkBlending(formatName, states, seed) {
  const random = dice(seed);
  const { numeric, channels } = formatNamed(formatName);
  const randomColor = () => times(4, () => (random.chance(0.2) ? random.int(0, 1) : random.real(-0.3, 1.3)));
  const [sources, destinations, constant] = [times(COLUMNS, randomColor), times(COLUMNS, randomColor), randomColor()];
  const size = [COLUMNS, states.length + 1];
  const columns = (colors) => colors.flatMap((color, x) => rect(x, 0, 1, size[1], { color }));
  const image = await paint({
    size,
    format: formatName,
    vertices: [...columns(destinations), ...columns(sources)],
    fs: DUAL_SOURCE,
    pipelines: Object.fromEntries(
      states.map((state, y) => [`row${y}`, { colorBlend: { attachments: [state], blendConstants: constant } }]),
    ),
    commands: [
      drawRect(0, COLUMNS),
      ...states.flatMap((_, y) => [
        { bindPipeline: `row${y}` },
        { setScissor: { scissors: [[0, y, COLUMNS, 1]] } },
        drawRect(COLUMNS, COLUMNS),
      ]),
    ],
  });

  const inRange = (color) => color.map((c) => (numeric === "sfloat" ? c : clamp(c, numeric === "snorm" ? -1 : 0)));
  const convert = (color, how) => color.map((c, i) => (numeric === "srgb" && i < 3 ? how(c) : c));
  const step = (bits) =>
    numeric === "sfloat" ? (bits === 16 ? 2 ** -9 : 1e-6) : 1 / (2 ** (bits - Number(numeric === "snorm")) - 1);
  states.forEach((state, y) => {
    for (let x = 0; x < COLUMNS; x++) {
      const dst = convert(
        [0, 0, 0, 1].map((missing, i) => image.at(x, states.length)[i] ?? missing),
        fromSrgb,
      );
      const src = inRange(sources[x]);
      const colors = { src, src1: [src[3], src[0], src[1], src[2]], dst, constant: inRange(constant) };
      const wanted = convert(inRange(blend(state, colors, (weight) => inRange([weight])[0])), toSrgb);
      // The specification allows either neighbour. This asks for the nearest, but where the two are nearly level.
      image
        .at(x, y)
        .forEach((found, i) =>
          assertClose(
            found,
            wanted[i],
            0.6 * step(channels[i].bits),
            `${formatName} ${JSON.stringify(state)} ${JSON.stringify(colors)}`,
          ),
        );
    }
  });
}

const factorAt = (i) => BLEND_FACTORS[i % BLEND_FACTORS.length];

/** Every factor comes once in each of the four places, and every operation with several. */
const EVERY_FACTOR = BLEND_FACTORS.map((_, i) => ({
  blendEnable: true,
  srcColorBlendFactor: factorAt(i),
  dstColorBlendFactor: factorAt(7 * i + 3),
  colorBlendOp: BLEND_OPS[i % 3],
  srcAlphaBlendFactor: factorAt(5 * i + 1),
  dstAlphaBlendFactor: factorAt(11 * i + 8),
  alphaBlendOp: BLEND_OPS[(i + 1) % 3],
}));

const COMMON = [
  blending("src_alpha", "one_minus_src_alpha"),
  blending("one", "one_minus_src_alpha"),
  blending("one", "one"),
  blending("src_alpha", "one"),
  blending("one_minus_dst_alpha", "dst_alpha"),
  blending("dst_color", "zero"),
  blending("zero", "src_color", "min"),
  blending("zero", "zero", "max"),
  { ...blending("one", "one"), colorWriteMask: "ga" },
  { colorWriteMask: "rb" },
];

for (const format of ["r8g8b8a8_unorm", "r16g16b16a16_snorm", "r32g32b32a32_sfloat"]) {
  test(`every blend factor and operation follows the equation in ${format}`, () =>
    checkBlending(format, [...EVERY_FACTOR, ...COMMON], 1));
}

test("an sRGB attachment blends in linear light", () => checkBlending("b8g8r8a8_srgb", COMMON, 2));

for (const format of [
  "b8g8r8a8_unorm",
  "r8_unorm",
  "r8g8b8a8_snorm",
  "r5g6b5_unorm_pack16",
  "a2b10g10r10_unorm_pack32",
  "r16g16b16a16_sfloat",
]) {
  test(`${format} blends within its range, with an alpha of 1 if it has none`, () =>
    checkBlending(format, [COMMON[0], COMMON[2], COMMON[4], COMMON[8]], 3));
}

test("every logic operation follows its truth table, and replaces blending", async () => {
  const [s, d] = [0b1100_1010, 0b1010_0110];
  // An operation's number has a bit for each case: 1 for both, 2 for the source alone, 4 for the destination, 8 for none.
  const apply = (op) =>
    [s & d, s & ~d, ~s & d, ~s & ~d].reduce((sum, bits, i) => sum | ((op >> i) & 1 ? bits : 0), 0) & 255;
  const image = await paint({
    size: [16, 1],
    format: "r8g8_unorm",
    color: { clearValue: [d / 255, 1] },
    vertices: LOGIC_OPS.flatMap((_, x) => rect(x, 0, 1, 1, { color: [s / 255, 0, 0, 0] })),
    pipeline: {
      colorBlend: { logicOpEnable: true, attachments: [{ ...blending("one", "one"), colorWriteMask: "r" }] },
      dynamicState: ["logic_op"],
    },
    commands: LOGIC_OPS.flatMap((op, x) => [{ setLogicOp: op }, drawRect(x)]),
  });
  assertImage(image, (x) => [apply(x) / 255, 1], 1e-6);
});

test("a logic operation applies to integers, and lets floats through unchanged", async () => {
  const pipeline = { colorBlend: { logicOpEnable: true, logicOp: "xor" } };
  const common = { vertices: rect(0, 0, 8, 8, { color: [12, 0, 0, 0] }), color: { clearValue: [10] }, pipeline };
  const fs = fragmentShader("result = uvec4(color);", { type: "uvec4" });
  assert.deepEqual((await paint({ ...common, format: "r32_uint", fs })).at(3, 3), [12 ^ 10]);
  assert.deepEqual((await paint({ ...common, format: "r32_sfloat" })).at(3, 3), [12]);
});

test("blend constants can be set between draws", async () => {
  const image = await paint({
    size: [2, 1],
    vertices: [...rect(0, 0, 1, 1), ...rect(1, 0, 1, 1)],
    pipeline: { colorBlend: { attachments: [blending("constant_color", "zero")] }, dynamicState: ["blend_constants"] },
    commands: [0, 1].flatMap((x) => [{ setBlendConstants: { blendConstants: [x, 2, 3, 4] } }, drawRect(x)]),
  });
  assertImage(image, (x) => [x, 2, 3, 4]);
});
