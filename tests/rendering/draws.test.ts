// The forms of drawing, with transform feedback and conditional rendering.
import assert from "node:assert/strict";
import { test } from "node:test";
import { compute, render, vertex } from "../support/render-scene.ts";
import { ADD, drawRect, rect, renderPass } from "./pass-scene.ts";

const TELLING = vertex(
  `layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out ivec2 indices;
  layout(location = 1, xfb_buffer = 0, xfb_offset = 8) out ivec3 bases;
  layout(location = 2, xfb_buffer = 1, xfb_offset = 4, xfb_stride = 12) out int doubled;
  void main() {
    indices = ivec2(gl_VertexIndex, gl_InstanceIndex);
    bases = ivec3(gl_BaseVertex, gl_BaseInstance, gl_DrawID);
    doubled = 2 * gl_VertexIndex;
  }`,
  460,
);

function capture(commands, { buffers, before = [], after = [], topology = "point_list", ...sections } = {}) {
  return render({
    ...sections,
    buffers: {
      log: { size: 400 },
      second: { size: 120 },
      end: { size: 8 },
      indices: { u32: [5, 6, 7, 8] },
      ...buffers,
    },
    shaders: { vs: TELLING, ...sections.shaders },
    pipelines: {
      main: { vertex: "vs", inputAssembly: { topology }, rasterization: { rasterizerDiscardEnable: true } },
      ...sections.pipelines,
    },
    commands: [
      ...before,
      { beginRendering: { renderArea: [0, 0, 1, 1] } },
      { bindPipeline: "main" },
      { bindIndexBuffer: "indices" },
      { bindTransformFeedbackBuffers: { buffers: ["log", "second"] } },
      ...commands,
      "endRendering",
      ...after,
    ],
  });
}

const END = { endTransformFeedback: { counterBuffers: ["end", "end"], counterBufferOffsets: [0, 4] } };

/** For each vertex: its index and instance, the base vertex and instance, and the number of the draw. */
function check(name, commands, options, wanted) {
  test(name, async () => {
    const result = await capture(["beginTransformFeedback", ...commands, END], options);
    assert.deepEqual(result.i32("log").slice(0, result.u32("end")[0] / 4), wanted.flat());
  });
}

check("draw", [{ draw: { vertexCount: 2, instanceCount: 2, firstVertex: 3, firstInstance: 7 } }], {}, [
  [3, 7, 3, 7, 0],
  [4, 7, 3, 7, 0],
  [3, 8, 3, 7, 0],
  [4, 8, 3, 7, 0],
]);
check("drawIndexed", [{ drawIndexed: { indexCount: 2, firstIndex: 1, vertexOffset: -4, firstInstance: 2 } }], {}, [
  [2, 2, -4, 2, 0],
  [3, 2, -4, 2, 0],
]);
check(
  "draws of no vertices or no instances do nothing",
  [{ draw: 0 }, { drawIndexed: { indexCount: 2, instanceCount: 0 } }, { draw: 1 }],
  {},
  [[0, 0, 0, 0, 0]],
);

const PLAIN = { u32: [99, 1, 1, 10, 20, 99, 0, 5, 0, 0, 99, 1, 2, 30, 40, 99] };
const PLAIN_VERTICES = [
  [10, 20, 10, 20, 0],
  [30, 40, 30, 40, 2],
  [30, 41, 30, 40, 2],
];
const INDEXED = { i32: [1, 1, 3, -1, 9, 2, 1, 0, 10, 0] };
const INDEXED_VERTICES = [
  [7, 9, -1, 9, 0],
  [15, 0, 10, 0, 1],
  [16, 0, 10, 0, 1],
];
const ARGUMENTS = { buffers: { plain: PLAIN, indexed: INDEXED, counts: { u32: [0, 1, 1000] } } };
const [plain, indexed] = [{ buffer: "plain", offset: 4, stride: 20 }, { buffer: "indexed" }];
const counted = (countBufferOffset, maxDrawCount) => ({ countBuffer: "counts", countBufferOffset, maxDrawCount });

check(
  "drawIndirect, with an offset and a stride",
  [{ drawIndirect: { ...plain, drawCount: 3 } }],
  ARGUMENTS,
  PLAIN_VERTICES,
);
check("drawIndexedIndirect", [{ drawIndexedIndirect: { ...indexed, drawCount: 2 } }], ARGUMENTS, INDEXED_VERTICES);
check(
  "drawIndirectCount takes the lesser of the count and the maximum",
  [0, 4, 8].map((offset) => ({ drawIndirectCount: { ...plain, ...counted(offset, 3) } })),
  ARGUMENTS,
  [PLAIN_VERTICES[0], ...PLAIN_VERTICES],
);
check(
  "drawIndexedIndirectCount does too",
  [counted(4, 2), counted(8, 2)].map((count) => ({ drawIndexedIndirectCount: { ...indexed, ...count } })),
  ARGUMENTS,
  [INDEXED_VERTICES[0], ...INDEXED_VERTICES],
);
check(
  "drawIndirectByteCount draws (counter − offset) / stride vertices, and never fewer than none",
  [970, 2000].map((counterOffset) => ({
    drawIndirectByteCount: {
      counterBuffer: "counts",
      counterBufferOffset: 8,
      counterOffset,
      vertexStride: 12,
      firstInstance: 3,
    },
  })),
  ARGUMENTS,
  [
    [0, 3, 0, 3, 0],
    [1, 3, 0, 3, 0],
  ],
);
check(
  "arguments are read when the draw runs, after a dispatch has written them",
  [{ drawIndirect: "made" }],
  {
    buffers: { made: { size: 16 } },
    shaders: {
      cs: compute("layout(binding = 0) buffer B { uvec4 made; }; void main() { made = uvec4(1, 1, 42, 0); }"),
    },
    pipelines: { making: { compute: "cs" } },
    before: [{ bindPipeline: "making" }, { pushDescriptorSet: { writes: { 0: { buffer: "made" } } } }, { dispatch: 1 }],
  },
  [[42, 0, 42, 0, 0]],
);

test("transform feedback writes each buffer at its own stride, pauses, and resumes from its counters", async () => {
  const draw = (firstVertex) => ({ draw: { vertexCount: 1, firstVertex } });
  const result = await capture(
    [
      { bindTransformFeedbackBuffers: { firstBinding: 1, buffers: ["second"], offsets: [4] } },
      ...["beginTransformFeedback", draw(1), END, draw(2)],
      ...[{ beginTransformFeedback: END.endTransformFeedback }, draw(3), END],
    ],
    { buffers: { second: { i32: Array(8).fill(-1) } } },
  );
  assert.deepEqual(result.i32("second"), [-1, -1, 2, -1, -1, 6, -1, -1]);
  assert.deepEqual(result.u32("end"), [40, 24]);
});

test("a primitive that does not fit whole in every buffer is written to none, and a stream query counts both", async () => {
  const result = await capture(
    [{ beginQueryIndexed: "stream" }, "beginTransformFeedback", { draw: 7 }, END, { endQueryIndexed: "stream" }],
    {
      topology: "triangle_strip",
      buffers: { second: { size: 3 * 36 - 4 } },
      queryPools: { stream: { queryType: "transform_feedback_stream" } },
    },
  );
  assert.deepEqual(result.query("stream").values, [2, 5]);
  assert.deepEqual(
    result
      .i32("log")
      .filter((_, i) => i % 5 === 0)
      .slice(0, 9),
    [0, 1, 2, 1, 3, 2, 0, 0, 0],
  );
  assert.deepEqual(result.u32("end"), [120, 72]);
});

const COLUMNS = {
  size: [4, 1],
  format: "r32_sfloat",
  pipeline: ADD,
  vertices: [0, 1, 2, 3].flatMap((x) => rect(x, 0, 1, 1)),
};

test("secondary command buffers run where they are executed, nested too", async () => {
  const bound = [{ bindPipeline: "main" }, { bindVertexBuffers: { buffers: ["vertices"] } }];
  const result = await renderPass({
    ...COLUMNS,
    commandBuffers: {
      inner: [...bound, drawRect(1)],
      outer: [...bound, drawRect(2), { executeCommands: ["inner", "inner"] }],
    },
    commands: [{ executeCommands: ["outer", "inner"] }],
  });
  assert.deepEqual(result.image("color").red(), [[0, 3, 1, 0]]);
});

test("conditional rendering skips draws, attachment clears and dispatches, but no transfer", async () => {
  const under = (offset, flags, ...commands) => [
    { beginConditionalRendering: { buffer: "predicates", offset, flags } },
    ...commands,
    "endConditionalRendering",
  ];
  const result = await renderPass({
    ...COLUMNS,
    buffers: { predicates: { u32: [0, 256] }, marks: { size: 8 } },
    shaders: { cs: compute("layout(binding = 0) buffer B { uint runs; }; void main() { runs++; }") },
    pipelines: { counting: { compute: "cs" } },
    commands: [
      ...under(4, [], drawRect(1)),
      ...under(0, ["inverted"], drawRect(2)),
      ...under(4, ["inverted"], drawRect(3)),
      ...under(0, [], drawRect(0), { clearAttachments: { attachments: [{ clearValue: [9] }] } }),
    ],
    after: [
      { bindPipeline: "counting" },
      { pushDescriptorSet: { writes: { 0: { buffer: "marks" } } } },
      ...under(0, [], { dispatch: 1 }, { fillBuffer: { dstBuffer: "marks", dstOffset: 4, data: 7 } }),
      ...under(4, [], { dispatch: 1 }),
    ],
  });
  assert.deepEqual(result.image("color").red(), [[0, 1, 1, 0]]);
  assert.deepEqual(result.u32("marks"), [1, 7]);
});
