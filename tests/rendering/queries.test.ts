import assert from "node:assert/strict";
import { test } from "node:test";
import { PIPELINE_STATISTICS } from "../../src/vulkan/enums.ts";
import { compute } from "../support/render-scene.ts";
import { DEPTH_TEST, drawRect, fragmentShader, rect, renderPass } from "./pass-scene.ts";

const counting = (query, ...commands) => [
  { beginQuery: { queryPool: "pool", query } },
  ...commands,
  { endQuery: { queryPool: "pool", query } },
];

test("an occlusion query counts the samples that pass, even if a later draw hides them", async () => {
  const result = await renderPass({
    samples: 4,
    depth: "d32_sfloat",
    vertices: [...rect(0, 0, 4, 8), ...rect(0, 0, 8, 2, { z: 0.75 }), ...rect(0, 0, 8, 8, { z: 0.25 })],
    pipeline: DEPTH_TEST,
    shaders: { discarding: fragmentShader("if (gl_FragCoord.x > 1) discard;") },
    pipelines: { discarding: { fragment: "discarding", colorBlend: { attachments: [{ colorWriteMask: 0 }] } } },
    queryPools: { pool: { queryCount: 4 } },
    commands: [
      ...counting(0, drawRect(0)),
      ...counting(1, drawRect(1)),
      drawRect(2),
      ...counting(2),
      { bindPipeline: "discarding" },
      ...counting(3, drawRect(2)),
    ],
  });
  assert.deepEqual(
    [0, 1, 2, 3].map((query) => result.query("pool", query).values[0]),
    [4 * 32, 4 * 8, 0, 4 * 8],
  );
});

test("pipeline statistics come in the order of their bits, across passes and dispatches", async () => {
  const result = await renderPass({
    vertices: [...rect(0, 0, 4, 3), ...rect(0, 0, 4, 4, { z: 2 })],
    shaders: { cs: compute("layout(local_size_x = 5, local_size_y = 2) in; void main() {}") },
    pipelines: { idle: { compute: "cs" } },
    queryPools: { pool: { queryType: "pipeline_statistics", pipelineStatistics: PIPELINE_STATISTICS.toReversed() } },
    before: [{ beginQuery: "pool" }],
    commands: [{ draw: { vertexCount: 12, instanceCount: 2 } }],
    after: [{ bindPipeline: "idle" }, { dispatch: { groupCountX: 3, groupCountZ: 2 } }, { endQuery: "pool" }],
  });
  assert.deepEqual(result.query("pool").values, [24, 8, 24, 0, 0, 8, 4, 24, 0, 0, 60, 0, 0]);
});

test("copyQueryPoolResults follows each of its flags", async () => {
  const copies = {
    plain: [{}, [12, 9, 9, 9, 9, 9, 9, 9]],
    wide: [{ flags: ["64", "wait"], queryCount: 1, dstOffset: 8 }, [9, 9, 12, 0, 9, 9, 9, 9]],
    available: [{ flags: ["with_availability"], stride: 12 }, [12, 1, 9, 9, 0, 9, 9, 9]],
    partial: [{ flags: ["partial", "64", "with_availability"] }, [12, 0, 1, 0, 0, 0, 0, 0]],
  };
  const result = await renderPass({
    vertices: rect(0, 0, 4, 3),
    queryPools: { pool: { queryCount: 2 } },
    buffers: Object.fromEntries(Object.keys(copies).map((name) => [name, { u32: Array(8).fill(9) }])),
    commands: [...counting(0, drawRect(0)), ...counting(1, drawRect(0))],
    after: [
      { resetQueryPool: { queryPool: "pool", firstQuery: 1 } },
      ...Object.entries(copies).map(([dstBuffer, [more]]) => ({
        copyQueryPoolResults: { queryPool: "pool", queryCount: 2, dstBuffer, ...more },
      })),
    ],
  });
  for (const [name, [, wanted]] of Object.entries(copies)) assert.deepEqual(result.u32(name), wanted, name);
});

test("timestamps are in nanoseconds, and never go back", async () => {
  const stamp = (query, form = "") => ({ [`writeTimestamp${form}`]: { queryPool: "pool", query } });
  const result = await renderPass({
    size: [512, 512],
    vertices: rect(0, 0, 512, 512),
    queryPools: { pool: { queryType: "timestamp", queryCount: 3 } },
    before: [stamp(0)],
    commands: [drawRect(0), stamp(1, "2")],
    after: [stamp(2)],
  });
  const [first, second, third] = [0, 1, 2].map((query) => result.query("pool", query).values[0]);
  assert.ok(first < second && second <= third);
  assert.ok(second - first >= 0.99e6 * result.frame.stageMs.geometry && third - first <= 1.01e6 * result.frame.totalMs);
});

test("labels and markers name the passes and the draws of a profile", async () => {
  const { frame } = await renderPass(
    {
      vertices: rect(0, 0, 4, 3),
      before: [{ beginDebugUtilsLabel: "scene" }],
      commands: [{ debugMarkerBegin: "props" }, drawRect(0), "debugMarkerEnd", drawRect(0)],
      after: ["endDebugUtilsLabel", { insertDebugUtilsLabel: "done" }],
    },
    { profile: true },
  );
  assert.deepEqual(
    frame.steps.map(({ kind, labels }) => [kind, labels]),
    [
      ["pass", ["scene"]],
      ["marker", ["done"]],
    ],
  );
  assert.deepEqual(
    frame.steps[0].work.map(({ labels, counters }) => [labels, counters.fragmentsCovered]),
    [
      [["scene", "props"], 12],
      [["scene"], 12],
    ],
  );
});
