import assert from "node:assert/strict";
import { test } from "node:test";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { control, evaluation, render, vertex } from "../support/render-scene.ts";

const LEVELS = control(`
  layout(vertices = 1) out;
  layout(binding = 0) readonly buffer Levels { float levels[][6]; };
  void main() {
    for (int i = 0; i < 4; i++) gl_TessLevelOuter[i] = levels[gl_PrimitiveID][i];
    for (int i = 0; i < 2; i++) gl_TessLevelInner[i] = levels[gl_PrimitiveID][4 + i];
  }`);

/** For each patch, its primitives: lists of [u, v, w]. */
async function tessellate(modes, levels, tessellation = {}, controlShader = LEVELS) {
  const corners = modes.includes("point_mode") ? 1 : modes.includes("isolines") ? 2 : 3;
  const result = await render({
    buffers: { levels: { f32: levels }, captured: { size: 1 << 23 } },
    queryPools: {
      made: { queryType: "transform_feedback_stream", queryCount: 1 },
      counts: {
        queryType: "pipeline_statistics",
        queryCount: 1,
        pipelineStatistics: ["tessellation_control_shader_patches", "tessellation_evaluation_shader_invocations"],
      },
    },
    shaders: {
      vs: vertex("void main() {}"),
      control: controlShader,
      evaluation: evaluation(`
        layout(${modes}) in;
        layout(location = 0, xfb_offset = 0) out vec4 place;
        void main() { place = vec4(gl_TessCoord, gl_PrimitiveID); }`),
    },
    pipelines: {
      main: {
        vertex: "vs",
        tessellationControl: "control",
        tessellationEvaluation: "evaluation",
        inputAssembly: { topology: "patch_list" },
        tessellation: { patchControlPoints: 1, ...tessellation },
        rasterization: { rasterizerDiscardEnable: true },
      },
    },
    commands: [
      { beginRendering: { renderArea: [0, 0, 1, 1] } },
      { bindPipeline: "main" },
      { pushDescriptorSet: { writes: { 0: { buffer: "levels" } } } },
      { bindTransformFeedbackBuffers: ["captured"] },
      ...["made", "counts"].map((pool) => ({ beginQuery: pool })),
      "beginTransformFeedback",
      { draw: levels.length },
      "endTransformFeedback",
      ...["made", "counts"].map((pool) => ({ endQuery: pool })),
      "endRendering",
    ],
  });
  const floats = new Float32Array(result.buffers.get("captured").buffer);
  const patches = levels.map(() => []);
  for (let i = 0; i < result.query("made").values[0]; i++) {
    const vertices = times(corners, (corner) => [...floats.subarray(4 * (corners * i + corner)).slice(0, 4)]);
    patches[vertices[0][3]].push(vertices.map((place) => place.slice(0, 3)));
  }
  return { patches, counts: result.query("counts").values, warnings: result.warnings };
}

/** The specification's number of segments for a level. */
const SEGMENTS = {
  equal_spacing: (level) => Math.ceil(Math.min(Math.max(level, 1), 64)),
  fractional_even_spacing: (level) => 2 * Math.ceil(Math.min(Math.max(level, 2), 64) / 2),
  fractional_odd_spacing: (level) => 2 * Math.ceil((Math.min(Math.max(level, 1), 63) - 1) / 2) + 1,
};

/** For each outer level: the coordinate that is constant on its edge, that constant, and the one that runs along it. */
const EDGES = {
  triangles: [
    [0, 0, 1],
    [1, 0, 0],
    [2, 0, 0],
  ],
  quads: [
    [0, 0, 1],
    [1, 0, 0],
    [0, 1, 1],
    [1, 1, 0],
  ],
};

const doubleArea = (corners) =>
  corners.reduce((sum, [u, v], i) => sum + u * corners[(i + 1) % 3][1] - corners[(i + 1) % 3][0] * v, 0);

/** The sides, with their direction, that no triangle has the other way round. */
function outline(triangles) {
  const sides = new Map();
  for (const corners of triangles) {
    corners.forEach((from, i) => {
      const to = corners[(i + 1) % 3];
      if (`${from}` === `${to}` || sides.get(`${to} ${from}`)?.pop()) return;
      sides.set(`${from} ${to}`, [...(sides.get(`${from} ${to}`) ?? []), [from, to]]);
    });
  }
  return [...sides.values()].flat();
}

for (const [domain, edges] of Object.entries(EDGES)) {
  for (const [spacing, segmentsOf] of Object.entries(SEGMENTS)) {
    test(`${domain} with ${spacing} are covered once, and an edge depends on its level alone`, async () => {
      const random = dice(1);
      const choices = [1, 2, 3, 64, ...times(5 * ROUNDS, () => Math.fround(random.real(1.1, 14)))];
      const levels = [times(6, () => 1), ...times(16, () => times(6, () => random.pick(choices)))];
      const { patches } = await tessellate(`${domain}, ${spacing}, cw`, levels);
      const pointsByLevel = new Map();
      patches.forEach((triangles, patch) => {
        const areas = triangles.map(doubleArea);
        assert.equal(
          areas.reduce((a, b) => a + b),
          domain === "quads" ? 2 : 1,
        );
        // Fixed point can turn over a sliver that is thinner than its last bit.
        assert.ok(Math.min(...areas) > -(2 ** -15), `levels ${levels[patch]}`);
        const sides = outline(triangles);
        const found = edges.map(([axis, value, along], i) => {
          const onEdge = sides.filter((ends) => ends.every((end) => end[axis] === value));
          const points = [...new Set(onEdge.flat().map((end) => end[along]))].sort((a, b) => a - b);
          const level = levels[patch][i];
          assert.equal(points.length - 1, segmentsOf(level), `level ${level}`);
          assert.deepEqual(points.map((t) => 1 - t).reverse(), points);
          assert.deepEqual(points, pointsByLevel.get(level) ?? points);
          pointsByLevel.set(level, points);
          return onEdge.length;
        });
        assert.equal(
          found.reduce((a, b) => a + b),
          sides.length,
          `a crack with levels ${levels[patch]}`,
        );
      });
    });
  }
}

test("the domain's origin turns the winding round", async () => {
  for (const [domainOrigin, sign] of [
    ["upper_left", -1],
    ["lower_left", 1],
  ]) {
    const { patches } = await tessellate("triangles, ccw", [times(6, () => 3)], { domainOrigin });
    assert.deepEqual(
      patches[0].map(doubleArea).map(Math.sign),
      times(13, () => sign),
    );
  }
});

test("point mode gives each vertex once, and only an outer level that counts discards a patch", async () => {
  const levels = [
    [2, 2, 2, 0, 2, 0],
    [2, 0, 2, 2, 2, 2],
    [-1, 2, 2, 2, 2, 2],
    [1, 1, 1, 1, -5, 9],
  ];
  const { patches, counts } = await tessellate("triangles, point_mode", levels);
  assert.deepEqual(
    patches.map((points) => new Set(points.map(String)).size),
    [7, 0, 0, 3],
  );
  assert.deepEqual(
    patches.map(({ length }) => length),
    [7, 0, 0, 3],
  );
  assert.deepEqual(counts, [4, 10]);
});

test("isolines are spaced equally whatever the spacing along them, and leave out the last", async () => {
  const { patches } = await tessellate("isolines, fractional_even_spacing", [[1.2, 1, 0, 0, 0, 0]]);
  const halves = (v) => [`0,${v},0,0.5,${v},0`, `0.5,${v},0,1,${v},0`];
  assert.deepEqual(patches[0].map(String), [...halves(0), ...halves(0.5)]);
});

test("where the two shaders disagree on the spacing, the control shader's is used, with a warning", async () => {
  const spirvAsm = `OpCapability Tessellation OpMemoryModel Logical GLSL450
    OpEntryPoint TessellationControl %main "main" %outer
    OpExecutionMode %main OutputVertices 1 OpExecutionMode %main SpacingFractionalEven
    OpDecorate %outer BuiltIn TessLevelOuter OpDecorate %outer Patch
    %void = OpTypeVoid %fn = OpTypeFunction %void %float = OpTypeFloat 32 %uint = OpTypeInt 32 0
    %four = OpConstant %uint 4 %one = OpConstant %float 1 %levels = OpTypeArray %float %four
    %ones = OpConstantComposite %levels %one %one %one %one
    %pointer = OpTypePointer Output %levels %outer = OpVariable %pointer Output
    %main = OpFunction %void None %fn %entry = OpLabel OpStore %outer %ones OpReturn OpFunctionEnd`;
  const shader = { stage: "tessellation_control", spirvAsm };
  const { patches, warnings } = await tessellate("isolines, equal_spacing", [[0]], {}, shader);
  assert.equal(patches[0].length, 2);
  assert.match(warnings[0].message, /control shader's fractional_even/);
});
