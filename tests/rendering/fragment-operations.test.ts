import assert from "node:assert/strict";
import { test } from "node:test";
import { COMPARE_OPS, STENCIL_OPS } from "../../src/vulkan/enums.ts";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { COMPARE, ModelFramebuffer } from "../support/raster-model.ts";
import { assertImage } from "../support/render-scene.ts";
import { ADD, DEPTH_TEST, drawRect, fragmentShader, paint, point, rect, renderPass } from "./pass-scene.ts";
import { randomFrame } from "./random-frame.ts";

function assertLikeModel(result, model, label) {
  assertImage(result.image("color"), (...place) => model.at(...place).color, 0, `${label} colour`);
  assertImage(result.image("depth"), (...place) => model.at(...place).depth, 0, `${label} depth`);
  assertImage(
    result.image("depth", { aspect: "stencil" }),
    (...place) => model.at(...place).stencil,
    0,
    `${label} stencil`,
  );
}

for (const samples of [1, 4]) {
  test(`opaque, blended, discarding and depth-writing draws mix as in the model, ${samples} samples to a pixel`, async () => {
    for (let seed = 0; seed < 3 * ROUNDS; seed++) {
      const shape = { size: [70, 37], samples, pipelineCount: 6, drawCount: 40, trianglesPerDraw: 12, reach: 150 };
      const { options, model } = randomFrame(dice(10 * seed + samples), shape);
      const counted = seed % 3 === 0;
      const commands = counted
        ? [{ beginQuery: "passed" }, ...options.commands, { endQuery: "passed" }]
        : options.commands;
      const [result, wanted] = [await renderPass({ ...options, queryPools: { passed: {} }, commands }), model()];
      assertLikeModel(result, wanted, `seed ${seed}`);
      if (counted)
        assert.deepEqual(result.query("passed").values, [wanted.all.reduce((sum, { passes }) => sum + passes, 0)]);
    }
  });
}

test("hundreds of changes of pipeline in one tile keep their order", async () => {
  const shape = { size: [20, 20], pipelineCount: 4, drawCount: 1200, trianglesPerDraw: 2, reach: 8 };
  const { options, model } = randomFrame(dice(1), shape);
  assertLikeModel(await renderPass(options), model(), "");
});

test("overdraw deeper than the queue of quads loses nothing", async () => {
  // Each layer leaves a column of the one before it in sight, and the small triangles fill the pool.
  const layers = times(60, (i) => rect(i, 0, 64, 64, { color: [i, 0, 0, 0] })).flat();
  const specks = times(9000, (i) => rect(i % 61, (7 * i) % 59, 1, 1, { color: [0, i, 0, 0] })).flat();
  const vertices = [...layers, ...specks, ...layers.slice(240)];
  for (const pipeline of [{}, ADD]) {
    const model = new ModelFramebuffer([64, 64]);
    model.draw(vertices, pipeline, ([{ color }]) => ({ color }));
    assertImage(await paint({ size: [64, 64], vertices, pipeline }), (x, y) => model.at(x, y).color);
  }
});

for (const depth of ["d16_unorm", "d24_unorm_s8_uint", "d32_sfloat"]) {
  test(`every comparison works on ${depth}`, async () => {
    const depths = [0.125, 0.25, 0.75];
    const image = await paint({
      size: [3, 8],
      depth,
      rendering: { depthAttachment: { image: "depth", clearValue: 0.25 } },
      vertices: times(8, (y) => depths.flatMap((z, x) => rect(x, y, 1, 1, { z }))).flat(),
      format: "r8_unorm",
      pipeline: { ...DEPTH_TEST, dynamicState: ["depth_compare_op"] },
      commands: COMPARE_OPS.flatMap((op, y) => [{ setDepthCompareOp: op }, drawRect(3 * y, 3)]),
    });
    assertImage(image, (x, y) => Number(COMPARE[COMPARE_OPS[y]](depths[x], 0.25)));
  });
}

test("every stencil operation clamps or wraps at the ends of its range", async () => {
  const stored = [0, 7, 255];
  const clear = (stencil, x) => ({
    clearAttachments: {
      attachments: [{ aspectMask: "stencil", clearValue: { stencil } }],
      rects: [{ rect: [x, 0, 1, 8] }],
    },
  });
  const result = await renderPass({
    size: [3, 8],
    depth: "s8_uint",
    vertices: times(8, (y) => rect(0, y, 3, 1)).flat(),
    pipeline: { depthStencil: { stencilTestEnable: true, front: { reference: 42 } }, dynamicState: ["stencil_op"] },
    commands: [
      ...stored.map(clear),
      ...STENCIL_OPS.flatMap((passOp, y) => [{ setStencilOp: { compareOp: "always", passOp } }, drawRect(y)]),
    ],
  });
  assert.deepEqual(result.image("depth").red(), [
    [0, 7, 255],
    [0, 0, 0],
    [42, 42, 42],
    [1, 8, 255],
    [0, 6, 254],
    [255, 248, 0],
    [1, 8, 0],
    [255, 6, 254],
  ]);
});

const COUNTER = "layout(binding = 0) buffer Counter { uint count; };";

function countInvocations(fs, more) {
  return renderPass({
    depth: "d32_sfloat",
    vertices: [...rect(0, 0, 8, 8, { z: 0.25 }), ...rect(0, 0, 8, 8, { z: 0.75 })],
    fs,
    pipeline: DEPTH_TEST,
    buffers: { counter: { size: 4 } },
    commands: [{ pushDescriptorSet: { writes: { 0: { buffer: "counter" } } } }, { draw: 12 }],
    ...more,
  });
}

test("a shader with side effects runs for fragments that then fail the depth test, but not for helpers", async () => {
  const result = await countInvocations(
    fragmentShader("atomicAdd(count, 1); result = color;", { declarations: COUNTER }),
  );
  assert.deepEqual(result.u32("counter"), [128]);
});

test("early_fragment_tests rejects before the shader, ignores gl_FragDepth, and writes depth despite a discard", async () => {
  const declarations = `layout(early_fragment_tests) in; ${COUNTER}`;
  const result = await countInvocations(
    fragmentShader("atomicAdd(count, 1); gl_FragDepth = 1; discard;", { declarations }),
  );
  assert.deepEqual(result.u32("counter"), [64]);
  assertImage(result.image("depth"), () => 0.25);
  assertImage(result.image("color"), () => [0, 0, 0, 0]);
});

test("gl_FragDepth is clamped to the range of the attachment", async () => {
  const result = await renderPass({
    size: [3, 1],
    depth: "d32_sfloat",
    vertices: [-1, 0.375, 2].flatMap((value, x) => rect(x, 0, 1, 1, { color: [value, 0, 0, 0] })),
    fs: fragmentShader("gl_FragDepth = color.r;"),
    pipeline: { depthStencil: { ...DEPTH_TEST.depthStencil, depthCompareOp: "always" } },
  });
  assert.deepEqual(result.image("depth").red(), [[0, 0.375, 1]]);
});

test("gl_FrontFacing and gl_PrimitiveID tell a triangle's side and its number in the instance", async () => {
  const front = (x) => [point(x, 0), point(x, 2), point(x + 1.5, 0)];
  const image = await paint({
    size: [6, 1],
    vertices: [...front(0), ...front(2).reverse(), ...front(4)],
    fs: fragmentShader("result = vec4(gl_FrontFacing, gl_PrimitiveID, 0, 0);"),
    commands: [{ draw: { vertexCount: 9, instanceCount: 2 } }],
  });
  assert.deepEqual(
    [0, 2, 4].map((x) => image.at(x, 0).slice(0, 2)),
    [
      [1, 0],
      [0, 1],
      [1, 2],
    ],
  );
});
