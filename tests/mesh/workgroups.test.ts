import assert from "node:assert/strict";
import { test } from "node:test";
import { assertNumbers } from "../support/assert-numbers.ts";
import { assertImage, render } from "../support/render-scene.ts";
import { ADDING, COLOR, onePass, range, shaderFile } from "./support.ts";

const idsIn = ([width, height, depth]) =>
  range(width * height * depth).map((i) => [i % width, Math.floor(i / width) % height, Math.floor(i / width / height)]);

function logging({ task = false, values = {}, commands, buffers = {}, ...sections }) {
  return onePass({
    ...sections,
    buffers: { log: { size: 1 << 17 }, ...buffers },
    descriptorSets: { set: { 0: { buffer: "log" } } },
    shaders: { mesh: shaderFile("log.mesh"), ...(task && { task: shaderFile("log.task") }) },
    commands: [{ bindDescriptorSets: "set" }, { pushConstants: { values: { spins: 0, ...values } } }, ...commands],
  });
}

async function logOf(options) {
  const [count, ...words] = (await render(logging(options), { threads: 3 })).u32("log");
  return range(count).map((i) => words.slice(12 * i, 12 * i + 12));
}

test("indirect draws give each workgroup its ID, its grid and the draw's number, and a payload of zeros", async () => {
  const grids = [
    [2, 3, 2],
    [0, 5, 5],
    [1, 1, 3],
  ];
  const buffers = { grids: { u32: [...grids, [9, 9, 9]].map((grid) => [...grid, 77]) }, count: { u32: [3] } };
  const wanted = grids.flatMap((grid, draw) => idsIn(grid).map((id) => [...id, ...grid, draw, 0, 0, 0, 0, 0]));
  for (const command of [
    { drawMeshTasksIndirect: { buffer: "grids", drawCount: 3, stride: 16 } },
    { drawMeshTasksIndirectCount: { buffer: "grids", countBuffer: "count", stride: 16 } },
  ])
    assert.deepEqual(await logOf({ buffers, commands: [command] }), wanted);
});

test("each task's workgroups get its payload, even when the payloads do not fit in memory at once", async () => {
  const [tasks, grid] = [
    [3, 20, 20],
    [1, 1, 2],
  ];
  const commands = [{ drawMeshTasksIndirect: { buffer: "grids", drawCount: 2 } }];
  assertNumbers(
    await logOf({ task: true, values: { grid }, buffers: { grids: { u32: [[0, 0, 0], tasks] } }, commands }),
    idsIn(tasks).flatMap((task) => idsIn(grid).map((id) => [...id, ...grid, 1, ...task, 1, tasks[0]])),
  );
});

test("queries count task and mesh invocations, and conditional rendering skips a draw", async () => {
  const pipelineStatistics = ["task_shader_invocations", "mesh_shader_invocations"];
  const { query } = await render(
    logging({
      task: true,
      values: { grid: [2, 3, 1] },
      buffers: { no: { u32: [0] } },
      queryPools: { pool: { queryType: "pipeline_statistics", pipelineStatistics } },
      commands: [
        { beginQuery: "pool" },
        { drawMeshTasks: 5 },
        { beginConditionalRendering: "no" },
        { drawMeshTasks: 7 },
        "endConditionalRendering",
        { endQuery: "pool" },
      ],
    }),
  );
  assert.deepEqual(query("pool").values, [5 * 3, 5 * 6 * 40]);
});

test("a grid past the limits is refused, from a buffer and from a task shader", async () => {
  const indirect = { buffers: { grids: { u32: [1, 65536, 1] } }, commands: [{ drawMeshTasksIndirect: "grids" }] };
  await assert.rejects(logOf(indirect), /the buffer of drawMeshTasksIndirect asks for 1 × 65536 × 1 workgroups/);
  const emitted = { task: true, values: { grid: [65535, 65535, 2] }, commands: [{ drawMeshTasks: 1 }] };
  await assert.rejects(logOf(emitted), /the task shader of drawMeshTasks asks for .* the most in all is 4194304/);
});

for (const [what, values] of [
  ["an endless task shader", { spins: 1 }],
  ["an endless mesh shader", { spins: 2, grid: [1, 1, 1] }],
  ["billions of workgroups", { grid: [2048, 2048, 1] }],
]) {
  test(`the time limit stops ${what}, and names the draw`, async () => {
    const scene = logging({ task: true, values, commands: [{ drawMeshTasks: 1000 }] });
    await assert.rejects(render(scene, { threads: 3, timeoutSeconds: 0.1 }), /drawMeshTasks was still running/);
  });
}

const wild = (values, groups = 1) =>
  render(
    onePass({
      shaders: { mesh: shaderFile("wild.mesh"), fragment: COLOR },
      pipeline: { colorBlend: ADDING },
      commands: [
        { pushConstants: { values: { counts: [3, 2], element: 4, corner: 2, ...values } } },
        { drawMeshTasks: groups },
      ],
    }),
    { profile: true },
  );

test("outputs past their arrays are dropped, and counts are clamped to them", async () => {
  for (const element of [4, 5, 1000, 0x7ffffff0, 0xfffffff0]) {
    const { image } = await wild({ element, counts: [0xffffffff, 0xffffffff] });
    assertImage(image("color"), () => [0.5, 0.5, 0, 0]);
  }
});

test("a primitive with a corner past the vertex count is dropped", async () => {
  for (const corner of [3, 4, 0xffffffff])
    assertImage((await wild({ corner })).image("color"), () => [0.25, 0.25, 0, 0]);
});

test("an output that a workgroup does not write is zero, and the counters tell what was made", async () => {
  const { image, frame } = await wild({ counts: [3, 1] }, 3);
  assertImage(image("color"), () => [0.25, 0.75, 0, 0]);
  const { verticesShaded, primitives, fragmentsShaded } = frame.steps.at(-1).work[0].counters;
  assert.deepEqual([verticesShaded, primitives, fragmentsShaded], [9, 3, 48]);
});

test("NV shaders write packed indices and read their outputs back", async () => {
  const shaders = { mesh: shaderFile("packed.mesh"), fragment: COLOR };
  const { image } = await render(onePass({ shaders, commands: [{ drawMeshTasks: { firstTask: 7 } }] }));
  assertImage(image("color"), (x) => (x < 2 ? [3, 2, 7, 1] : [0, 0, 0, 0]));
});
