import assert from "node:assert/strict";
import { test } from "node:test";
import { drawText } from "../../src/inspect/draw-text.ts";
import { inspectDraw } from "../../src/inspect/inspect-draw.ts";
import { DEPTH_TEST, drawRect, passScene, rect } from "../rendering/pass-scene.ts";
import { times } from "../support/dice.ts";
import { vertex } from "../support/render-scene.ts";
import { replayOf } from "./replay-scene.ts";

const SHADER = vertex(
  `layout(location = 0) in vec4 position;
  layout(location = 1) in ivec4 tag;
  layout(location = 2) in dvec3 wide;
  layout(binding = 0) uniform Camera { layout(row_major) mat2 turn; int shift[2]; };
  layout(location = 0) out ivec4 indices;
  layout(location = 1) out int drawId;
  layout(location = 2) out double total;
  void main() {
    gl_Position = position;
    indices = ivec4(gl_VertexIndex, gl_InstanceIndex, gl_BaseVertex, gl_BaseInstance);
    drawId = gl_DrawID + shift[0] * tag.x;
    total = wide.x + wide.z;
  }`,
  460,
);

function sceneWith(draws, { before = [], frames } = {}) {
  return {
    frames,
    buffers: {
      positions: { f32: times(40, (i) => i / 16) },
      tags: { i8: times(40, (i) => -i) },
      doubles: { f64: [0.1, 0.2, 0.3] },
      camera: { block: "vs.Camera", values: { turn: [1, 2, 3, 4], shift: [0, -6] } },
      indices: { u16: [9, 8, 7, 65535] },
      arguments: { i32: [3, 1, 0, 0, 0, 2, 4, 1, -5, 3] },
    },
    shaders: { vs: SHADER },
    pipelines: {
      main: {
        vertex: "vs",
        inputAssembly: { topology: "triangle_strip", primitiveRestartEnable: true },
        vertexInput: {
          bindings: [
            { binding: 0, stride: 12 },
            { binding: 1, stride: 2, inputRate: "instance", divisor: 3 },
            { binding: 2 },
          ],
          attributes: [
            { location: 0, binding: 0, format: "r32g32_sfloat", offset: 4 },
            { location: 1, binding: 1, format: "r8g8_sint" },
            { location: 2, binding: 2, format: "r64g64b64_sfloat" },
          ],
        },
      },
    },
    commands: [
      ...before,
      { beginRendering: { renderArea: [0, 0, 100, 200] } },
      { bindPipeline: "main" },
      { pushDescriptorSet: { writes: { 0: { buffer: "camera" } } } },
      {
        bindVertexBuffers2: {
          buffers: ["positions", "tags", "doubles"],
          offsets: [8, 0, 0],
          sizes: [100, "whole", "whole"],
        },
      },
      { bindIndexBuffer: { buffer: "indices", indexType: "uint16" } },
      ...draws,
      "endRendering",
    ],
  };
}

const inspect = async (draws, choice, options) =>
  inspectDraw(await replayOf(sceneWith(draws, options), options?.frame), draws.length - 1, choice);
const outputsOf = ({ vertex: { outputs } }) => Object.fromEntries(outputs.map(({ name, value }) => [name, value]));

test("each attribute has its address, its bytes and its converted value", async () => {
  const draw = { draw: { vertexCount: 3, instanceCount: 9, firstVertex: 1, firstInstance: 2 } };
  const inspected = await inspect([{ draw: 3 }, draw], { vertex: 1, instance: 7 });
  const [position, tag, wide] = inspected.vertex.attributes;
  // 8 + 2 × 12 + 4 is the ninth float; the instance's element is 2 + 7 / 3.
  assert.deepEqual(
    [position.name, position.address, position.bytes, position.value],
    ["position", 36, "00 00 10 3f 00 00 20 3f", [9 / 16, 10 / 16, 0, 1]],
  );
  assert.deepEqual([tag.element, tag.address, tag.bytes, tag.value], [4, 8, "f8 f7", [-8, -9, 0, 1]]);
  assert.deepEqual(wide.value, [0.1, 0.2, 0.3]);
  assert.deepEqual(outputsOf(inspected), {
    gl_Position: [9 / 16, 10 / 16, 0, 1],
    indices: [2, 9, 1, 2],
    drawId: [0],
    total: [0.1 + 0.3],
  });
  assert.deepEqual(inspected.vertex.window, [50 + (50 * 9) / 16, 100 + (100 * 10) / 16, 0]);
  assert.match(
    drawText(inspected).join("\n"),
    /address {2}"positions" \+ 36 = binding offset 8 \+ element 2 × stride 12 \+ offset 4$/m,
  );
});

test("uniforms are read as the shader lays them out, with matrices by column", async () => {
  const { uniforms } = await inspect([{ draw: 3 }]);
  assert.deepEqual(
    uniforms.map(({ name, value }) => `${name} ${value}`),
    ["Camera.turn[0] 1,2", "Camera.turn[1] 3,4", "Camera.shift[0] 0", "Camera.shift[1] -6"],
  );
});

test("an indirect draw gives the vertex its own arguments and draw ID", async () => {
  const inspected = await inspect([{ drawIndexedIndirect: { buffer: "arguments", drawCount: 2 } }], {
    drawId: 1,
    vertex: 1,
    instance: 3,
  });
  assert.deepEqual(inspected.vertex.index, { element: 2, value: 7, inRange: true, restarts: false });
  assert.deepEqual([outputsOf(inspected).indices, outputsOf(inspected).drawId], [[2, 6, -5, 3], [1]]);
});

test("an attribute out of bounds, a restart and an index past the end are each named", async () => {
  const text = async (vertex) => drawText(await inspect([{ drawIndexed: 5 }], { vertex })).join("\n");
  assert.match(await text(1), /out of bounds, so zeros: the bound range ends at 108\n +value +\(0, 0, 0, 1\)/);
  assert.match(await text(2), /outside the view volume: it fails x ≤ w and y ≤ w/);
  assert.match(await text(3), /element 3 is 65535, which restarts/);
  assert.match(await text(4), /element 4 is 0, as it is past the bound range/);
});

test("memory is as the earlier frames and commands left it", async () => {
  const before = [{ updateBuffer: { dstBuffer: "positions", dstOffset: "12 + 4 * frame", f32: ["frame + 5"] } }];
  const positionIn = async (frame) =>
    outputsOf(await inspect([{ draw: 3 }], {}, { before, frames: 2, frame })).gl_Position;
  assert.deepEqual(
    [await positionIn(0), await positionIn(1)],
    [
      [5, 0.25, 0, 1],
      [5, 6, 0, 1],
    ],
  );
});

test("a choice that does not exist is refused with the range, and an empty draw has no vertex", async () => {
  await assert.rejects(inspect([{ draw: 3 }], { vertex: 3 }), /no --vertex 3: the draw has 0 to 2/);
  await assert.rejects(inspect([{ draw: 3 }], { instance: 1e12 }), /no --instance 1000000000000: the draw has only 0/);
  await assert.rejects(inspect([{ draw: 3 }], { drawId: 1 }), /no --draw-id 1/);
  assert.equal((await inspect([{ draw: 0 }])).vertex, undefined);
});

test("the result counts what the draw lost on the way, after the draws before it", async () => {
  const replay = await replayOf(
    passScene({
      depth: "d32_sfloat",
      vertices: [
        ...rect(0, 0, 8, 1, { z: 0.25 }),
        ...rect(0, 0, 4, 4),
        ...rect(0, 0, 4, 4).reverse(),
        ...rect(0, 0, 4, 4, { z: 2 }),
      ],
      pipeline: { ...DEPTH_TEST, rasterization: { cullMode: "back" } },
      buffers: { zero: { size: 4 } },
      queryPools: { pool: {} },
      commands: [
        drawRect(0),
        { beginQuery: "pool" },
        drawRect(1, 3),
        { beginConditionalRendering: "zero" },
        drawRect(0),
        "endConditionalRendering",
        { endQuery: "pool" },
      ],
    }),
  );
  assert.deepEqual(inspectDraw(replay, 1).counts, {
    primitives: 6,
    primitivesOutside: 2,
    primitivesCulled: 2,
    fragments: 16,
    samplesPassed: 12,
  });
  const skipped = inspectDraw(replay, 2);
  assert.match(drawText(skipped).join("\n"), /skipped by conditional rendering/);
  assert.deepEqual(skipped.vertex.window, [0, 0, 0.25]);
});
