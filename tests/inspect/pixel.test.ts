import assert from "node:assert/strict";
import { test } from "node:test";
import { inspectPixel } from "../../src/inspect/inspect-pixel.ts";
import { pixelText } from "../../src/inspect/pixel-text.ts";
import { ADD, DEPTH_TEST, drawRect, fragmentShader, passScene, rect } from "../rendering/pass-scene.ts";
import { randomFrame } from "../rendering/random-frame.ts";
import { dice } from "../support/dice.ts";
import { geometry } from "../support/render-scene.ts";
import { replayOf } from "./replay-scene.ts";

const history = async (options, pixel = [1, 1], image = undefined) =>
  inspectPixel(await replayOf(passScene(options)), pixel, image);
const fates = ({ passes: [{ events }] }) => events.flatMap(({ samples = [] }) => samples);

const depthAnd = (state) => ({ depthStencil: { ...DEPTH_TEST.depthStencil, ...state } });

/** Each has a pipeline, the depth of its rectangle, and the reason that must be given. */
const REJECTIONS = {
  depth_test: [DEPTH_TEST, 0.75, "fails less against the stored 0.5"],
  depth_bounds: [
    depthAnd({ depthBoundsTestEnable: true, maxDepthBounds: 0.25 }),
    0.25,
    "the stored 0.5 is outside 0 to 0.25",
  ],
  stencil_test: [
    depthAnd({ stencilTestEnable: true, front: { compareOp: "equal", reference: 3 } }),
    0.25,
    "reference 3 fails equal against the stored 0",
  ],
  fragment_shader: [{ ...DEPTH_TEST, fragment: "discarding" }, 0.25, "discard"],
  face_culling: [
    { rasterization: { cullMode: "back", frontFace: "clockwise" } },
    0.25,
    "it is a back face, with cullMode back and frontFace clockwise",
  ],
  depth_clip: [{}, -0.25, "it is beyond the near plane"],
  rasterizer_discard: [{ rasterization: { rasterizerDiscardEnable: true } }, 0.25, "rasterizerDiscardEnable is set"],
  sample_mask: [{ multisample: { sampleMask: [2] } }, 0.25, "the mask is 0x2"],
  scissor: [{}, 0.25, "the scissor is 4×8 at 4,0"],
};

test("every way to lose a pixel is named, with the values that decided it", async () => {
  const cases = Object.entries(REJECTIONS);
  const inspected = await history({
    depth: "d32_sfloat_s8_uint",
    vertices: [0.5, ...cases.map(([, [, z]]) => z)].flatMap((z) => rect(0, 0, 8, 8, { z })),
    shaders: { discarding: fragmentShader("if (color.r > 0) discard; result = color;") },
    pipeline: DEPTH_TEST,
    pipelines: Object.fromEntries(cases.map(([name, [pipeline]]) => [name, pipeline])),
    commands: [
      drawRect(0),
      ...cases.flatMap(([name], i) => [
        { bindPipeline: name },
        ...(name === "scissor" ? [{ setScissor: { scissors: [[4, 0, 4, 8]] } }] : []),
        drawRect(i + 1),
      ]),
    ],
  });
  assert.deepEqual(
    fates(inspected).map(({ rejectedBy, reason, depth }) => [rejectedBy, depth, reason]),
    [[undefined, 0.5, undefined], ...cases.map(([name, [, z, reason]]) => [name, z, reason])],
  );
  assert.deepEqual(
    inspected.passes[0].after.map(({ values }) => values[0]),
    [[1, 1, 1, 1], [0.5], [0]],
  );
});

test("colours are shown before and after blending, in the order of instances and clears", async () => {
  const clear = { clearAttachments: { attachments: [{ clearValue: [5, 6, 7, 8] }] } };
  const inspected = await history(
    {
      format: "r32_sfloat",
      before: [{ clearColorImage: { image: "color", color: [10] } }],
      vertices: rect(0, 0, 8, 8, { color: [2, 0, 0, 1] }),
      pipeline: ADD,
      buffers: { zero: { size: 4 } },
      commands: [
        { draw: { vertexCount: 6, instanceCount: 2, firstInstance: 4 } },
        ...[{ beginConditionalRendering: "zero" }, clear, drawRect(0), "endConditionalRendering"],
        clear,
        drawRect(0),
      ],
    },
    [6, 6],
  );
  assert.deepEqual(
    pixelText(inspected)
      .slice(3)
      .map((line) =>
        line
          .trim()
          .replace(/ {2,}/g, " | ")
          .replace(/ \| line 1/, ""),
      ),
    [
      'load | color 0 "color" | 10',
      "draw 0 | instance 4, primitive 1, depth 0.5",
      "wrote color 0 (2, 0, 0, 1) → 12",
      "draw 0 | instance 5, primitive 1, depth 0.5",
      "wrote color 0 (2, 0, 0, 1) → 14",
      "clearAttachments | color 0 to (5, 6, 7, 8)",
      "draw 2 | primitive 1, depth 0.5",
      "wrote color 0 (2, 0, 0, 1) → 7",
      'store | color 0 "color" | 7',
    ],
  );
});

test("a multisampled pixel has the samples that were covered, and their resolve", async () => {
  const inspected = await history({
    samples: 4,
    format: "r32_sfloat",
    images: { resolved: { format: "r32_sfloat", extent: [8, 8] } },
    color: { resolveImage: "resolved" },
    vertices: rect(0, 0, 80, 1.5),
  });
  const text = pixelText(inspected).join("\n");
  assert.match(text, /primitive 0, samples 0 1,/);
  assert.match(text, /store .* by sample: 1 1 0 0\n +resolve .*"resolved" +0.5$/);
});

test("the history of a random frame ends in what the model draws, and passes the samples that it does", async () => {
  const { options, model } = randomFrame(dice(3), {
    size: [20, 20],
    pipelineCount: 5,
    drawCount: 30,
    trianglesPerDraw: 9,
    reach: 99,
  });
  const [replay, wanted] = [await replayOf(passScene(options)), model()];
  for (const pixel of [
    [0, 0],
    [7, 12],
    [10, 10],
    [19, 19],
  ]) {
    const inspected = inspectPixel(replay, pixel);
    const { color, passes } = wanted.at(...pixel);
    const passed = fates(inspected).filter(({ rejectedBy }) => !rejectedBy);
    assert.equal(passed.length, passes);
    assert.deepEqual(passed.at(-1)?.colors[0].stored ?? [0, 0, 0, 0], color);
    assert.deepEqual(inspected.passes[0].after[0].values, [color]);
  }
});

test("a pixel outside the render area says so, and one outside every image is refused", async () => {
  const options = { vertices: rect(0, 0, 8, 8), rendering: { renderArea: [2, 2, 4, 4] } };
  assert.match(pixelText(await history(options)).join("\n"), /outside the render area, 4×4 at 2,2/);
  await assert.rejects(history(options, [8, 0]), /no pass .* has a pixel 8,0/);
  await assert.rejects(history(options, [3, 3], "other"), /an image "other"/);
});

test("a pixel of a layer has what a geometry shader made for that layer, each part against its own scissor", async () => {
  const gs = geometry(`layout(triangles, invocations = 4) in; layout(triangle_strip, max_vertices = 3) out;
    layout(location = 0) out vec4 color;
    void main() {
      for (int i = 0; i < 3; i++) {
        gl_Position = gl_in[i].gl_Position;
        gl_Layer = min(gl_InvocationID, 1);
        gl_ViewportIndex = gl_InvocationID / 3;
        color = vec4(gl_InvocationID);
        EmitVertex();
      }
    }`);
  const options = {
    images: { color: { format: "r32_sfloat", extent: [8, 8], arrayLayers: 2 } },
    vertices: rect(0, 0, 8, 8),
    shaders: { gs },
    pipeline: { geometry: "gs" },
    rendering: { layerCount: 2 },
    before: [{ setScissor: { firstScissor: 1, scissors: [[4, 4, 2, 2]] } }],
  };
  const found = await history(options, [1, 1, 1]);
  assert.deepEqual(
    fates(found).map(({ primitive, part, reason, colors }) => [primitive, part, reason ?? colors[0].stored[0]]),
    [
      [0, 1, 1],
      [0, 2, 2],
      [0, 3, "the scissor is 2×2 at 4,4"],
    ],
  );
  assert.deepEqual(found.passes[0].after[0].values, [[2]]);
  await assert.rejects(history(options, [1, 1, 2]), /no pass .* in layer 2/);
});
