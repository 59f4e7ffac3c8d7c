import assert from "node:assert/strict";
import { test } from "node:test";
import { Census } from "../../src/explain/census.ts";
import { compile, fragment, render, vertex } from "../support/render-scene.ts";

const COVER = [-1, -1, 0.5, 1, 3, -1, 0.5, 1, -1, 3, 0.5, 1];
const triangle = (points, z = 0.5, w = 1) => points.flatMap(([x, y]) => [x, y, z, w]);
const MIDDLE = [
  [-0.5, -0.5],
  [0.5, -0.5],
  [-0.5, 0.5],
];

/** One draw on 16×16 pixels, whose depth is cleared to 0.75. */
const sceneOf = (positions, { code = "color = vec4(1, 0.5, 0, 1);", instanceCount = 1, ...state } = {}) => ({
  buffers: { corners: { base64: new Uint8Array(Float32Array.from(positions).buffer) } },
  images: { color: { extent: [16, 16] }, depth: { format: "d16_unorm", extent: [16, 16] } },
  shaders: {
    vs: vertex("layout(location = 0) in vec4 p; void main() { gl_Position = p; }"),
    fs: fragment(`layout(location = 0) out vec4 color; void main() { ${code} }`),
  },
  pipelines: {
    p: {
      vertex: "vs",
      fragment: "fs",
      vertexInput: { bindings: [{ stride: 16 }], attributes: [{ format: "r32g32b32a32_sfloat" }] },
      ...state,
    },
  },
  commands: [
    {
      beginRendering: {
        colorAttachments: [{ image: "color", clearValue: [0, 0, 0, 1] }],
        depthAttachment: { image: "depth", clearValue: 0.75 },
      },
    },
    { bindPipeline: "p" },
    { bindVertexBuffers: { buffers: ["corners"] } },
    { setScissor: { scissors: [[0, 0, 16, 12]] } },
    { draw: { vertexCount: positions.length / 4, instanceCount } },
    "endRendering",
  ],
});

async function funnelOf(scene, options = {}) {
  const census = new Census();
  await render(scene, { ...options, census });
  return census.funnels()[0].funnel;
}

const ONE_OF_EACH = {
  not_finite: triangle(MIDDLE, Number.NaN),
  behind_eye: triangle(MIDDLE, 0.5, -1),
  beside_view: triangle([
    [2, 0],
    [3, 0],
    [2, 1],
  ]),
  too_far: triangle(MIDDLE, 1.5),
  no_area: triangle([
    [0, 0],
    [0.25, 0.25],
    [0.5, 0.5],
  ]),
  face_culling: triangle(MIDDLE.toReversed()),
  scissor: triangle([
    [-0.5, 0.7],
    [0.5, 0.7],
    [-0.5, 0.9],
  ]),
  too_small: triangle([
    [0, 0],
    [0.01, 0],
    [0, 0.01],
  ]),
};
const CULLING = { rasterization: { cullMode: "back", frontFace: "clockwise" } };

test("each lost primitive counts once, under its reason", async () => {
  const funnel = await funnelOf(sceneOf([...Object.values(ONE_OF_EACH).flat(), ...COVER], CULLING));
  assert.deepEqual(funnel.primitivesLost, Object.fromEntries(Object.keys(ONE_OF_EACH).map((loss) => [loss, 1])));
  assert.deepEqual([funnel.vertices, funnel.primitives, funnel.primitivesKept, funnel.fragments], [27, 9, 1, 192]);
  assert.deepEqual(funnel.clipRanges, [
    [-1, 3],
    [-1, 3],
    [0.5, 1.5],
    [-1, 1],
  ]);
});

test("a triangle that must be clipped is culled as the rasterizer culls it", async () => {
  const corners = [
    [-1, -1, 0.5, 1],
    [1, -1, 0.5, 1],
    [0, 3, -1, -1],
  ];
  for (const order of [corners, corners.toReversed()]) {
    const { primitivesLost, fragments } = await funnelOf(sceneOf(order.flat(), CULLING));
    assert.deepEqual(primitivesLost, fragments > 0 ? {} : { face_culling: 1 });
  }
});

test("samples are followed through the shader and the tests to the attachment", async () => {
  const code = `if (gl_FragCoord.x < 2) discard;
    gl_FragDepth = gl_FragCoord.x < 5 ? 1.0 : 0.0;
    color = vec4(gl_FragCoord.x < 9 ? 0.0 : 2.0, 0, gl_FragCoord.x < 15 ? 0.0 : sqrt(-gl_FragCoord.x), 1);`;
  const funnel = await funnelOf(sceneOf(COVER, { code, depthStencil: { depthTestEnable: true } }));
  const columns = (count) => 12 * count;
  assert.deepEqual(funnel.samplesLost, { depth_test: columns(3), fragment_shader: columns(2) });
  const [{ written, changed, notANumber, source }] = funnel.colors;
  assert.deepEqual([funnel.samplesPassed, written, changed, notANumber], [11, 11, 7, 1].map(columns));
  assert.deepEqual(source, [
    [0, 2],
    [0, 0],
    [0, 0],
    [1, 1],
  ]);
  assert.deepEqual(funnel.failed.depth, [1, 1]);
  assert.ok(Math.abs(funnel.failed.storedDepth[0] - 0.75) < 1e-4);
});

test("neither threads nor full bins change a count", async () => {
  const positions = [...Object.values(ONE_OF_EACH).flat(), ...triangle(MIDDLE)];
  const program = await compile(sceneOf(positions, { ...CULLING, instanceCount: 2500 }));
  const plain = await funnelOf(program);
  assert.equal(plain.primitivesLost.no_area, 2500);
  assert.deepEqual(await funnelOf(program, { threads: 3, binBytes: 1 << 16 }), plain);
});
