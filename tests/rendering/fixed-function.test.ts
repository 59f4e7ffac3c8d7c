import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../support/assert-numbers.ts";
import { dice, times } from "../support/dice.ts";
import { STANDARD_SAMPLES } from "../support/raster-model.ts";
import { assertImage } from "../support/render-scene.ts";
import {
  ADD,
  DEPTH_TEST,
  drawRect,
  fragmentShader,
  paint,
  point,
  rect,
  renderPass,
  vertexShader,
} from "./pass-scene.ts";

const SMOOTH = fragmentShader(undefined, { qualifier: "smooth" });
const as = (topology, more) => ({ inputAssembly: { topology }, ...more });

test("the viewport maps clip space to its rectangle and its depths, and flips with a negative height", async () => {
  const viewports = [{ x: 2, y: 7, width: 4, height: -6, minDepth: 0.75, maxDepth: 0.25 }];
  const image = await paint({
    vertices: rect(-8, -8, 24, 24, (x, y) => ({ z: 0.25, color: [x / 8, y / 8, 0, 0] })),
    fs: fragmentShader("result = vec4(color.rg, gl_FragCoord.z, 1);", { qualifier: "smooth" }),
    commands: [{ setViewport: { viewports } }, { draw: 6 }],
  });
  const wanted = (x, y) =>
    x >= 2 && x < 6 && y >= 1 && y < 7 ? [(x - 1.5) / 4, (6.5 - y) / 6, 0.625, 1] : [0, 0, 0, 0];
  assertImage(image, wanted, 1e-5);
});

test("a viewport far larger than the guard band still puts an edge in its place", async () => {
  const viewports = [{ x: -16380, y: -16380, width: 16384, height: 16384 }];
  const vertices = [
    [-1, -1],
    [1, 1],
    [-1, 1],
  ].map(([x, y]) => point(0, 0, { clip: [x, y - 2 ** -14, 0, 1] }));
  const image = await paint({ size: [5, 5], vertices, commands: [{ setViewport: { viewports } }, { draw: 3 }] });
  assert.deepEqual(image.sketch().slice(0, 3), ["#....", "##...", "###.."]);
});

test("dynamic culling, winding, topology and rasterizer discard apply to the draws that follow", async () => {
  const steps = [
    [{ setCullMode: "back" }, 1],
    [{ setFrontFace: "clockwise" }, 0],
    [{ setCullMode: "front" }, 1],
    [{ setRasterizerDiscardEnable: true }, 0],
    [{ setRasterizerDiscardEnable: false }, 1],
    [{ setCullMode: "front_and_back" }, 0],
    [{ setPrimitiveTopology: "point_list" }, 1],
  ];
  const image = await paint({
    size: [steps.length, 1],
    vertices: steps.flatMap((_, x) => [point(x + 0.25, 0.25), point(x + 0.25, 0.99), point(x + 0.99, 0.25)]),
    vs: vertexShader("gl_PointSize = 1;"),
    pipeline: { dynamicState: ["cull_mode", "front_face", "primitive_topology", "rasterizer_discard_enable"] },
    commands: [
      { setFrontFace: "counter_clockwise" },
      { setPrimitiveTopology: "triangle_list" },
      { setRasterizerDiscardEnable: false },
      ...steps.flatMap(([command], x) => [command, { draw: { vertexCount: 3, firstVertex: 3 * x } }]),
    ],
  });
  assert.deepEqual(image.red(), [steps.map(([, wanted]) => wanted)]);
});

test("dynamic depth, bounds and stencil state applies to the draws that follow", async () => {
  // Depth starts at 0.25 and stencil at 6; every draw is at 0.5. Each step has the colour, depth and stencil it leaves.
  const steps = [
    [[], [0, 0.25, 6]],
    [[{ setDepthTestEnable: false }], [1, 0.25, 6]],
    [
      [{ setDepthTestEnable: true }, { setDepthCompareOp: "greater" }],
      [1, 0.5, 6],
    ],
    [[{ setDepthWriteEnable: false }], [1, 0.25, 6]],
    [[{ setDepthBoundsTestEnable: true }], [0, 0.25, 6]],
    [[{ setDepthBounds: { minDepthBounds: 0.25, maxDepthBounds: 0.25 } }], [1, 0.25, 6]],
    [[{ setStencilTestEnable: true }], [0, 0.25, 6]],
    [[{ setStencilCompareMask: 3 }], [1, 0.25, 10]],
    [[{ setStencilWriteMask: 4 }], [1, 0.25, 2]],
    [[{ setStencilReference: { faceMask: "back", reference: 1 } }], [1, 0.25, 2]],
    [[{ setStencilReference: { faceMask: "front", reference: 1 } }], [0, 0.25, 6]],
  ];
  const start = {
    setDepthTestEnable: true,
    setDepthWriteEnable: true,
    setDepthCompareOp: "less",
    setDepthBoundsTestEnable: false,
    setDepthBounds: { minDepthBounds: 0.4, maxDepthBounds: 0.6 },
    setStencilTestEnable: false,
    setStencilOp: { compareOp: "equal", passOp: "replace" },
    setStencilCompareMask: 255,
    setStencilWriteMask: 255,
    setStencilReference: 10,
  };
  const stateOf = (setter) =>
    setter
      .slice(3)
      .replace(/\B[A-Z]/g, "_$&")
      .toLowerCase();
  const result = await renderPass({
    size: [steps.length, 1],
    depth: "d32_sfloat_s8_uint",
    rendering: {
      depthAttachment: { image: "depth", clearValue: 0.25 },
      stencilAttachment: { image: "depth", clearValue: 6 },
    },
    vertices: steps.flatMap((_, x) => rect(x, 0, 1, 1)),
    pipeline: { dynamicState: Object.keys(start).map(stateOf) },
    commands: [
      ...Object.entries(start).map(([name, value]) => ({ [name]: value })),
      ...steps.flatMap(([commands], x) => [...commands, drawRect(x)]),
    ],
  });
  const planes = [result.image("color"), result.image("depth"), result.image("depth", { aspect: "stencil" })];
  assert.deepEqual(
    steps.map((_, x) => planes.map((plane) => plane.at(x, 0)[0])),
    steps.map(([, wanted]) => wanted),
  );
});

const SLOPE = 1 / 64;
const sloping = (x, y) => ({ z: 0.25 + SLOPE * x + (SLOPE / 4) * y });

// The unit is one step of a fixed-point format, and the last bit of a float at the primitive's greatest depth.
for (const [depth, unit] of [
  ["d16_unorm", 2 ** -16],
  ["d32_sfloat", 2 ** -25],
]) {
  test(`depth bias in ${depth} is slope × factor + unit × constant, up to its clamp`, async () => {
    const biases = [
      [1000, 0, 0],
      [0, 0, 2],
      [-500, 0, -3],
      [0, 0.01, 2],
      [0, -0.01, -2],
      [0, -0.01, 2],
    ];
    const wanted = [1000 * unit, 2 * SLOPE, -500 * unit - 3 * SLOPE, 0.01, -0.01, 2 * SLOPE, 0];
    const row = (y) => [{ setScissor: { scissors: [[0, y, 8, 1]] } }, { draw: 6 }];
    const result = await renderPass({
      depth,
      vertices: rect(0, 0, 8, 8, sloping),
      pipeline: { ...DEPTH_TEST, dynamicState: ["depth_bias", "depth_bias_enable"] },
      commands: [
        { setDepthBiasEnable: true },
        ...biases.flatMap(([depthBiasConstantFactor, depthBiasClamp, depthBiasSlopeFactor], y) => [
          { setDepthBias: { depthBiasConstantFactor, depthBiasClamp, depthBiasSlopeFactor } },
          ...row(y),
        ]),
        { setDepthBiasEnable: false },
        ...row(6),
      ],
    });
    assertImage(result.image("depth"), (x, y) => (y < 7 ? sloping(x + 0.5, y + 0.5).z + wanted[y] : 1), 2 * unit);
  });
}

test("a constant bias of 1 moves every depth of a 24-bit format", async () => {
  const [plain, biased] = [0, 1].map((depthBiasConstantFactor) => ({
    depth: "x8_d24_unorm_pack32",
    vertices: rect(0, 0, 8, 8, (x, y) => ({ z: 0.3 + 0.0173 * x + 0.0419 * y })),
    pipeline: { ...DEPTH_TEST, rasterization: { depthBiasEnable: true, depthBiasConstantFactor } },
  }));
  const depths = async (scene) => {
    const image = (await renderPass(scene)).image("depth");
    return Array.from({ length: 64 }, (_, i) => image.at(i % 8, i >> 3)[0]);
  };
  const [before, after] = [await depths(plain), await depths(biased)];
  assert.ok(after.every((depth, i) => depth > before[i]));
});

for (const polygonMode of ["line", "point"]) {
  test(`a polygon drawn in ${polygonMode} mode is biased by the slope of the polygon`, async () => {
    const vertices = [
      [1.5, 1.5],
      [1.5, 6.5],
      [6.5, 1.5],
    ].map(([x, y]) => point(x, y, sloping(x, y)));
    const rasterization = { polygonMode, depthBiasEnable: true, depthBiasSlopeFactor: -2 };
    const result = await renderPass({
      depth: "d32_sfloat",
      vertices,
      vs: vertexShader("gl_PointSize = 1;"),
      pipeline: { ...DEPTH_TEST, rasterization },
    });
    const y = polygonMode === "line" ? 4 : 6;
    assertClose(result.image("depth").at(1, y), sloping(1.5, y + 0.5).z - 2 * SLOPE, 1e-6);
  });
}

test("depth clamp keeps what the near and far planes would cut, at the ends of the viewport's range", async () => {
  const draw = (depthClampEnable) =>
    renderPass({
      size: [4, 1],
      depth: "d32_sfloat",
      vertices: rect(0, 0, 4, 1, (x) => ({ z: x / 2 - 0.5 })),
      pipeline: { ...DEPTH_TEST, rasterization: { depthClampEnable } },
      commands: [
        { setViewport: { viewports: [{ width: 4, height: 1, minDepth: 0.25, maxDepth: 0.75 }] } },
        { draw: 6 },
      ],
    });
  assertClose((await draw(true)).image("depth").red(), [0.25, 0.375, 0.625, 0.75], 1e-6);
  assertClose((await draw(false)).image("depth").red(), [1, 0.375, 0.625, 1], 1e-6);
});

test("polygon modes draw the edges or the corners of the triangles that are not culled", async () => {
  const corners = [
    [0.5, 0.5],
    [0.5, 4.5],
    [4.5, 0.5],
  ].map(([x, y], i) => point(x, y, { color: [i + 1, 0, 0, 0] }));
  const vertices = [...corners, point(2.5, 2.5), point(4.5, 2.5), point(4.5, 4.5)];
  const vs = vertexShader("gl_PointSize = 1;");
  const draw = (polygonMode) =>
    paint({ size: [5, 5], vertices, vs, pipeline: { rasterization: { polygonMode, cullMode: "back" } } });
  const lines = await draw("line");
  assert.deepEqual(lines.sketch().slice(1, 4), ["#..#.", "#.#..", "##..."]);
  assert.match(lines.sketch()[0], /^.###.$/);
  assert.equal(Math.max(...lines.red().flat()), 1, "flat varyings are the first vertex's");
  assert.deepEqual((await draw("point")).sketch(), ["#...#", ".....", ".....", ".....", "#...."]);
});

test("each corner in point mode has its own size", async () => {
  const vertices = [
    [0.5, 0.5, 1],
    [1, 4, 2],
    [3.5, 1.5, 3],
  ].map(([x, y, size]) => point(x, y, { color: [size, 0, 0, 0] }));
  const image = await paint({
    size: [5, 5],
    vertices,
    vs: vertexShader("gl_PointSize = inColor.r;"),
    pipeline: { rasterization: { polygonMode: "point" } },
  });
  assert.deepEqual(image.sketch(), ["#.###", "..###", "..###", "##...", "##..."]);
});

for (const samples of [1, 8]) {
  test(`a line is a rectangle of its width that ends at its vertices, with ${samples} samples to a pixel`, async () => {
    const random = dice(samples);
    for (let round = 0; round < 12; round++) {
      const [from, to] = times(2, () => point(random.int(-80, 400) / 8, random.int(-80, 400) / 8));
      const lineWidth = random.pick([1, random.real(1, 9)]);
      const image = await paint({
        size: [40, 40],
        samples,
        format: "r32_sfloat",
        vertices: [from, to],
        pipeline: as("line_list", { ...ADD, dynamicState: ["line_width"] }),
        commands: [{ setLineWidth: lineWidth }, { draw: 2 }],
      });
      const length = Math.hypot(to.x - from.x, to.y - from.y);
      const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
      const wanted = (column, row, sample) => {
        const [x, y] = [column - from.x, row - from.y].map(
          (corner, i) => corner + STANDARD_SAMPLES[samples][sample][i],
        );
        const along = x * dx + y * dy;
        const inside = Math.min(along, length - along, lineWidth / 2 - Math.abs(x * dy - y * dx));
        // The corners are snapped to the sub-pixel grid.
        return Math.abs(inside) < 1 / 256 ? undefined : Number(inside > 0);
      };
      assertImage(image, wanted, 0, `round ${round}`);
    }
  });
}

test("an end of a line on a pixel's centre follows the top-left rule", async () => {
  // The counts are lavapipe's too.
  const vertices = [
    [0, 0],
    [3, 0],
    [3, 3],
    [0, 3],
    [0, 0],
  ].map(([x, y]) => point(x + 0.5, y + 0.5));
  const image = await paint({ size: [4, 4], vertices, pipeline: as("line_strip", ADD) });
  assert.deepEqual(image.red(), [
    [2, 1, 1, 1],
    [1, 0, 0, 1],
    [1, 0, 0, 1],
    [1, 1, 1, 0],
  ]);
});

test("a line interpolates with perspective, also when it is clipped", async () => {
  const vertices = [
    point(-4, 0.5, { z: -0.5, color: [0, 0, 0, 0] }),
    point(12, 0.5, { z: 1.5, w: 3, color: [1, 0, 0, 0] }),
  ];
  const image = await paint({ size: [8, 1], format: "r32_sfloat", vertices, fs: SMOOTH, pipeline: as("line_list") });
  const along = (x) => (x + 4.5) / 16;
  assertImage(image, (x) => along(x) / 3 / (1 - along(x) + along(x) / 3), 1e-3);
});

test("a point is a square of its size, with gl_PointCoord from its top left corner", async () => {
  const image = await paint({
    vertices: [point(4.25, 3.25, { w: 2 })],
    vs: vertexShader("gl_PointSize = 4;"),
    fs: fragmentShader("result = vec4(gl_PointCoord, gl_FrontFacing, 1);"),
    pipeline: as("point_list"),
  });
  const wanted = (x, y) => {
    const [s, t] = [0.5 + (x + 0.5 - 4.25) / 4, 0.5 + (y + 0.5 - 3.25) / 4];
    return Math.min(s, t) >= 0 && Math.max(s, t) < 1 ? [s, t, 1, 1] : [0, 0, 0, 0];
  };
  assertImage(image, wanted, 1e-6);
});

test("a point whose centre is outside the view volume is dropped whole", async () => {
  const vertices = [point(-0.25, 1), point(2, 1, { z: 1.01 }), point(6, 1)];
  const image = await paint({
    size: [6, 2],
    vertices,
    vs: vertexShader("gl_PointSize = 2;"),
    pipeline: as("point_list"),
  });
  assert.deepEqual(image.sketch(), [".....#", ".....#"]);
});

test("clip distances cut primitives, and the fragment shader can read them", async () => {
  const image = await paint({
    vertices: rect(0, 0, 8, 8, (x, y) => ({ color: [x - 2, 9.25 - x - y, 0, 0] })),
    vs: vertexShader("gl_ClipDistance[0] = inColor.r; gl_ClipDistance[1] = inColor.g;"),
    fs: fragmentShader("result = vec4(gl_ClipDistance[0], gl_ClipDistance[1], 0, 1);"),
  });
  assertImage(image, (x, y) => (x >= 2 && x + y <= 8 ? [x - 1.5, 8.25 - x - y, 0, 1] : [0, 0, 0, 0]), 1e-5);
});

test("a cull distance drops a primitive only if it is negative at every vertex", async () => {
  const distances = [
    [-1, -1, -1],
    [-1, 0, -1],
    [1, 1, 1],
  ];
  const corners = (x) => [
    [x, 0],
    [x, 2],
    [x + 1, 0],
  ];
  const vertices = distances.flatMap((each, x) =>
    corners(x).map((corner, i) => point(...corner, { color: [1, each[i], 0, 0] })),
  );
  const image = await paint({ size: [3, 1], vertices, vs: vertexShader("gl_CullDistance[0] = inColor.g;") });
  assert.deepEqual(image.sketch(), [".##"]);
});
