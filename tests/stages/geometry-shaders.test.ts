import assert from "node:assert/strict";
import { test } from "node:test";
import { times } from "../support/dice.ts";
import { assertImage, control, evaluation, fragment, geometry, render, vertex } from "../support/render-scene.ts";

const NUMBERING = vertex("layout(location = 0) out int number; void main() { number = gl_VertexIndex; }");

/** A scene that captures what a geometry shader emits into the buffers `first` and `second`. */
const capturing = (shader, pipeline, commands, more = {}) => ({
  ...more,
  buffers: { first: { size: 1 << 18 }, second: { size: 64 }, ...more.buffers },
  images: { color: { format: "r32_sfloat", extent: [4, 1] } },
  queryPools: { streams: { queryType: "transform_feedback_stream", queryCount: 2 } },
  shaders: { vs: NUMBERING, gs: geometry(`layout(location = 0) in int number[]; ${shader}`), ...more.shaders },
  pipelines: { main: { vertex: "vs", geometry: "gs", ...pipeline } },
  commands: [
    { beginRendering: ["color"] },
    { bindPipeline: "main" },
    { bindTransformFeedbackBuffers: ["first", "second"] },
    ...[0, 2].map((index, query) => ({ beginQueryIndexed: { queryPool: "streams", query, index } })),
    "beginTransformFeedback",
    ...commands,
    "endTransformFeedback",
    ...[0, 2].map((index, query) => ({ endQueryIndexed: { queryPool: "streams", query, index } })),
    "endRendering",
  ],
});

const captured = (result, corners = 1) => result.i32("first").slice(0, corners * result.query("streams").values[0]);

/** The specification's table for the triangles of a strip with adjacency. */
function stripWithAdjacency(count) {
  return times(count, (i) => {
    const [before, after] = [i === 0 ? 1 : 2 * i - 2, 2 * i + (i === count - 1 ? 5 : 6)];
    return i & 1
      ? [2 * i, 2 * i + 3, 2 * i + 4, after, 2 * i + 2, before]
      : [2 * i, before, 2 * i + 2, after, 2 * i + 4, 2 * i + 3];
  }).flat();
}

test("a triangle strip with adjacency has its ends where the draw or a restart puts them, in any chunk", async () => {
  const shader = `layout(triangles_adjacency) in; layout(points, max_vertices = 6) out;
    layout(location = 0, xfb_offset = 0) out int seen;
    void main() { for (int i = 0; i < 6; i++) { seen = number[i]; EmitVertex(); } }`;
  const inputAssembly = { topology: "triangle_strip_with_adjacency", primitiveRestartEnable: true };
  const lengths = [6, 7, 5, 8, 101];
  const indices = { u16: lengths.map((length) => [...times(length, (i) => i), 0xffff]) };
  const draws = [{ draw: 2005 }, { bindIndexBuffer: { buffer: "indices", indexType: "uint16" } }, { drawIndexed: 131 }];
  const result = await render(capturing(shader, { inputAssembly }, draws, { buffers: { indices } }));
  assert.deepEqual(captured(result), [1000, 1, 1, 0, 2, 48].flatMap(stripWithAdjacency));
});

test("strips come out in the order of primitives and invocations, whole, and no longer than max_vertices", async () => {
  const shader = `layout(points, invocations = 3) in; layout(triangle_strip, max_vertices = 6) out;
    layout(location = 0, xfb_offset = 0) out int seen;
    void main() {
      for (int i = 0; i < number[0] + gl_InvocationID; i++) {
        seen = 100 * gl_PrimitiveIDIn + 10 * gl_InvocationID + i;
        EmitVertex();
        if (i == 0 && gl_InvocationID == 1) EndPrimitive();
      }
    }`;
  const result = await render(capturing(shader, { inputAssembly: { topology: "point_list" } }, [{ draw: 7 }]));
  const wanted = times(7, (primitive) =>
    times(3, (invocation) => {
      const strip = times(Math.min(primitive + invocation, 6), (i) => 100 * primitive + 10 * invocation + i).slice(
        invocation & 1,
      );
      return times(Math.max(strip.length - 2, 0), (i) => [strip[i], strip[i + 1 + (i & 1)], strip[i + 2 - (i & 1)]]);
    }),
  );
  assert.deepEqual(captured(result, 3), wanted.flat(3));
});

test("each stream has its own buffers and counts, and one is drawn", async () => {
  const shader = `layout(points) in; layout(points, max_vertices = 3) out;
    layout(location = 0, xfb_buffer = 0, xfb_offset = 0, stream = 0) out int plain;
    layout(location = 1, xfb_buffer = 1, xfb_offset = 0, stream = 2) out int negative;
    void main() {
      for (int i = 0; i < 2; i++) {
        negative = -number[0] - 100 * i;
        gl_Position = vec4(-0.25, 0, 0, 1);
        EmitStreamVertex(2);
      }
      plain = number[0];
      gl_Position = vec4(0.75, 0, 0, 1);
      if (number[0] % 3 == 0) EmitStreamVertex(0);
    }`;
  const fs = fragment("layout(location = 0) out float result; void main() { result = 1; }");
  for (const [rasterizationStream, sketch] of [
    [0, "...#"],
    [1, "...."],
    [2, ".#.."],
  ]) {
    const pipeline = {
      fragment: "fs",
      inputAssembly: { topology: "point_list" },
      rasterization: { rasterizationStream },
    };
    const result = await render(
      capturing(shader, pipeline, [{ draw: { vertexCount: 10, firstVertex: 1 } }], { shaders: { fs } }),
    );
    assert.deepEqual(captured(result), [3, 6, 9]);
    assert.deepEqual(
      result.i32("second"),
      times(16, (i) => -(i >> 1) - 1 - 100 * (i & 1)),
    );
    assert.deepEqual(result.query("streams", 1).values, [16, 20]);
    assert.deepEqual(result.image("color").sketch(), [sketch]);
  }
});

test("amplified geometry is drawn and captured once and in order, however often the bins run out", async () => {
  const patches = 6;
  const scene = (captures) => ({
    buffers: { order: { size: 1 << 20 } },
    images: { color: { format: "r32g32_sfloat", extent: [128, 128] } },
    queryPools: {
      counts: {
        queryType: "pipeline_statistics",
        queryCount: 1,
        pipelineStatistics: ["geometry_shader_invocations", "geometry_shader_primitives"],
      },
    },
    shaders: {
      vs: vertex("void main() {}"),
      control: control(`layout(vertices = 1) out;
        void main() { gl_TessLevelOuter = float[](32, 32, 32, 32); gl_TessLevelInner = float[](32, 32); }`),
      evaluation: evaluation("layout(quads) in; void main() { gl_Position = vec4(2 * gl_TessCoord.xy - 1, 0, 1); }"),
      gs: geometry(`layout(triangles, invocations = 2) in; layout(triangle_strip, max_vertices = 3) out;
        layout(location = 0, xfb_offset = 0) flat out float number;
        void main() { for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; number = 2 * gl_PrimitiveIDIn + gl_InvocationID; EmitVertex(); } }`),
      fs: fragment(`layout(location = 0) flat in float number; layout(location = 0) out vec4 result;
        void main() { result = vec4(number, 1, 0, 0.5); }`),
    },
    pipelines: {
      main: {
        vertex: "vs",
        tessellationControl: "control",
        tessellationEvaluation: "evaluation",
        geometry: "gs",
        fragment: "fs",
        inputAssembly: { topology: "patch_list" },
        tessellation: { patchControlPoints: 1 },
        colorBlend: {
          attachments: [{ blendEnable: true, srcColorBlendFactor: "one", dstColorBlendFactor: "src_alpha" }],
        },
      },
    },
    commands: [
      { beginRendering: ["color"] },
      { bindPipeline: "main" },
      { bindTransformFeedbackBuffers: ["order"] },
      { beginQuery: "counts" },
      ...(captures ? ["beginTransformFeedback", { draw: patches }, "endTransformFeedback"] : [{ draw: patches }]),
      { endQuery: "counts" },
      "endRendering",
    ],
  });
  const blended = (source) => times(2 * patches, source).reduce((below, value) => value + below / 2);
  const perPatch = 2 * 2 * 32 * 32;
  for (const captures of [false, true]) {
    for (const options of [{}, { threads: 3, binBytes: 1 << 16 }]) {
      const result = await render(scene(captures), options);
      assertImage(result.image("color"), () => [blended((i) => i), blended(() => 1)]);
      assert.deepEqual(result.query("counts").values, [patches * perPatch, patches * perPatch]);
      const wanted = (i) =>
        captures && i < 3 * patches * perPatch ? 2 * Math.floor(i / 3 / perPatch) + (Math.floor(i / 3) & 1) : 0;
      assert.equal(
        result.f32("order").findIndex((value, i) => value !== wanted(i)),
        -1,
      );
    }
  }
});
