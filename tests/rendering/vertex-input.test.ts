// The reference pages of vertex input and of the three binding commands, sentence by sentence.
import assert from "node:assert/strict";
import { test } from "node:test";
import { formatDiagnostic } from "../../src/base/format-diagnostic.ts";
import { times } from "../support/dice.ts";
import { render, vertex } from "../support/render-scene.ts";

/** Every float tells where it lies: its buffer by the hundreds, and its place by the rest. */
const BUFFERS = Object.fromEntries(
  ["a", "b", "c"].map((name, i) => [name, { f32: times(64, (k) => 100 * (i + 1) + k) }]),
);
const TWO_FLOATS = "layout(location = 0) in float p; layout(location = 1) in float q;";

const attribute = (location, binding, offset = 0, format = "r32_sfloat") => ({ location, binding, offset, format });
const twoBindings = (first, second) => ({
  bindings: [
    { binding: 0, stride: 4, ...first },
    { binding: 1, stride: 4, ...second },
  ],
  attributes: [attribute(0, 0), attribute(1, 1)],
});

/** Gives the values that the shader appended to a storage buffer, in the order of the vertices. */
async function fetched(
  { inputs = TWO_FLOATS, values = ["p", "q"], vertexInput = twoBindings(), dynamicState, others, buffers },
  commands,
) {
  const state = {
    vertex: "vs",
    inputAssembly: { topology: "point_list" },
    rasterization: { rasterizerDiscardEnable: true },
  };
  const result = await render({
    buffers: { ...BUFFERS, ...buffers, log: { size: 4096 } },
    shaders: {
      vs: vertex(`${inputs}
        layout(binding = 0) buffer Log { uint used; float seen[]; };
        void main() { uint at = atomicAdd(used, ${values.length}); ${values.map((value) => `seen[at++] = ${value};`).join("")} }`),
    },
    pipelines: { main: { ...state, vertexInput, dynamicState }, other: { ...state, vertexInput, ...others } },
    commands: [
      { beginRendering: { renderArea: [0, 0, 1, 1] } },
      { bindPipeline: "main" },
      { pushDescriptorSet: { writes: { 0: { buffer: "log" } } } },
      ...commands,
      "endRendering",
    ],
  });
  return result.f32("log").slice(1, 1 + result.u32("log")[0]);
}

const check = (name, options, commands, wanted) =>
  test(name, async () => assert.deepEqual(await fetched(options, commands), wanted));
const bind = (buffers, more) => ({ bindVertexBuffers: { buffers, ...more } });
const bind2 = (buffers, more) => ({ bindVertexBuffers2: { buffers, ...more } });
const bind3 = (ranges, firstBinding) => ({
  bindVertexBuffers3: { firstBinding, bindingInfos: ranges.map((addressRange) => ({ addressRange })) },
});
const DYNAMIC_STRIDE = { dynamicState: ["vertex_input_binding_stride"] };

check(
  "an address is the binding's offset, plus the index times the stride, plus the attribute's offset",
  { vertexInput: { bindings: [{ binding: 7, stride: 12 }], attributes: [attribute(1, 7, 8), attribute(0, 7, 4)] } },
  [bind(["a"], { firstBinding: 7, offsets: [16] }), { draw: { vertexCount: 2, firstVertex: 2 } }],
  [111, 112, 114, 115],
);
check(
  "the instance rate follows the instance index, which starts at firstInstance",
  { vertexInput: twoBindings({}, { inputRate: "instance" }) },
  [bind(["a", "b"]), { draw: { vertexCount: 2, instanceCount: 2, firstInstance: 5 } }],
  [100, 205, 101, 205, 100, 206, 101, 206],
);
check(
  "a divisor divides the count from firstInstance, and 0 stays there",
  { vertexInput: twoBindings({ inputRate: "instance", divisor: 2 }, { inputRate: "instance", divisor: 0 }) },
  [bind(["a", "b"]), { draw: { vertexCount: 1, instanceCount: 3, firstInstance: 5 } }],
  [105, 205, 105, 205, 106, 205],
);
check(
  "an indexed draw takes the vertex index from the index buffer, and adds a signed offset",
  { values: ["p", "gl_VertexIndex"], buffers: { indices: { u16: [0, 9, 3] } } },
  [
    bind(["a"]),
    { bindIndexBuffer: { buffer: "indices", indexType: "uint16" } },
    { drawIndexed: { indexCount: 2, firstIndex: 1, vertexOffset: -2 } },
  ],
  [107, 7, 101, 1],
);
check(
  "a stride of 0 repeats one element, and a static stride may be less than an element",
  { vertexInput: { ...twoBindings({ stride: 0 }), attributes: [attribute(0, 0), attribute(1, 1, 8)] } },
  [bind(["a", "b"]), { draw: 2 }],
  [100, 202, 100, 203],
);

for (const [name, rebind] of Object.entries({
  bindVertexBuffers: bind(["c"], { firstBinding: 1, offsets: [8] }),
  bindVertexBuffers2: bind2(["c"], { firstBinding: 1, offsets: [8] }),
  bindVertexBuffers3: bind3([{ address: { buffer: "c", offset: 8 } }], 1),
})) {
  check(
    `${name} replaces the bindings from firstBinding on, for the draws that follow`,
    {},
    [bind(["a", "b"]), { draw: 1 }, rebind, { draw: 1 }],
    [100, 200, 100, 302],
  );
}

check(
  "bindings outlast a change of pipeline",
  { others: { vertexInput: twoBindings({ stride: 8 }) } },
  [bind(["a", "b"]), { bindPipeline: "other" }, { draw: 2 }],
  [100, 200, 102, 201],
);
check(
  "a size counts from the offset, and `whole` reaches the end of the buffer",
  {},
  [bind2(["a", "b"], { offsets: [4, 248], sizes: [4, "whole"] }), { draw: 3 }],
  [101, 262, 0, 263, 0, 0],
);
check(
  "binding again without sizes makes the range whole again",
  {},
  [bind2(["a", "b"], { sizes: [4, 4] }), bind(["a"]), { draw: 2 }],
  [100, 200, 101, 0],
);
check(
  "the last element needs no padding, and one that is partly outside is zero in all components",
  {
    inputs: "layout(location = 0) in vec2 p; layout(location = 1) in vec2 q;",
    values: ["p.x", "p.y", "q.x", "q.y"],
    vertexInput: {
      ...twoBindings({ stride: 16 }, { stride: 16 }),
      attributes: [0, 1].map((i) => attribute(i, i, 0, "r32g32_sfloat")),
    },
  },
  [bind2(["a", "b"], { sizes: [24, 23] }), { draw: { vertexCount: 1, firstVertex: 1 } }],
  [104, 105, 0, 0],
);

const VECTORS = {
  inputs: "layout(location = 0) in vec4 p; layout(location = 1) in ivec4 q;",
  values: [..."xyzw"].map((c) => `p.${c}`).concat([..."xyzw"].map((c) => `q.${c}`)),
  vertexInput: { ...twoBindings(), attributes: [attribute(0, 0, 0, "r32g32_sfloat"), attribute(1, 1, 0, "r8_sint")] },
  buffers: { bytes: { i8: [-3] } },
};
check(
  "missing components are 0, 0 and 1, as a float or an integer",
  VECTORS,
  [bind(["a", "bytes"]), { draw: 1 }],
  [100, 101, 0, 1, -3, 0, 0, 1],
);
for (const [name, command] of Object.entries({
  buffer: bind2([null, null]),
  "address range": bind3([
    { address: 0, size: 0 },
    { address: 0, size: 0 },
  ]),
})) {
  check(
    `a null ${name} reads as zeros, with missing components filled in`,
    VECTORS,
    [command, { draw: { vertexCount: 1, firstVertex: 99 } }],
    [0, 0, 0, 1, 0, 0, 0, 1],
  );
}
check(
  "extra components are dropped, and inputs may share a location by component",
  {
    inputs: "layout(location = 0) in float p; layout(location = 0, component = 2) in float q;",
    vertexInput: { ...twoBindings(), attributes: [attribute(0, 0, 0, "r32g32b32a32_sfloat")] },
  },
  [bind(["a"]), { draw: 1 }],
  [100, 102],
);
check(
  "a matrix takes a location for each column, and an array for each element",
  {
    inputs: "layout(location = 0) in mat3x2 m; layout(location = 3) in float list[2];",
    values: ["m[0].y", "m[1].x", "m[2].y", "list[1 - gl_VertexIndex]"],
    vertexInput: {
      ...twoBindings({ stride: 24 }),
      attributes: [...times(3, (i) => attribute(i, 0, 8 * i, "r32g32_sfloat")), attribute(3, 1), attribute(4, 1, 40)],
    },
  },
  [bind(["a", "b"]), { draw: 2 }],
  [101, 102, 105, 210, 107, 108, 111, 201],
);
check(
  "a column of three doubles takes two locations",
  {
    inputs: "layout(location = 0) in dmat2x3 m; layout(location = 4) in double d;",
    values: ["m[0].z", "m[1].x", "m[1].z", "d"].map((value) => `float(${value})`),
    vertexInput: {
      ...twoBindings({ stride: 56 }),
      attributes: [0, 1]
        .map((i) => attribute(2 * i, 0, 24 * i, "r64g64b64_sfloat"))
        .concat(attribute(4, 0, 48, "r64_sfloat")),
    },
    buffers: { doubles: { f64: times(7, (i) => i + 0.5) } },
  },
  [bind(["doubles"]), { draw: 1 }],
  [2.5, 3.5, 5.5, 6.5],
);

for (const [name, command] of Object.entries({
  bindVertexBuffers2: bind2(["a", "b"], { strides: [12, 0] }),
  bindVertexBuffers3: bind3([
    { address: "a", stride: 12 },
    { address: "b", stride: 0 },
  ]),
})) {
  check(
    `the strides of ${name} count in a pipeline whose stride is dynamic`,
    DYNAMIC_STRIDE,
    [command, { draw: 2 }],
    [100, 200, 103, 200],
  );
}
check(
  "otherwise the pipeline's strides do",
  {},
  [bind2(["a", "b"], { strides: [12, 0] }), { draw: 2 }],
  [100, 200, 101, 201],
);
check(
  "binding without strides keeps the dynamic ones",
  DYNAMIC_STRIDE,
  [bind2(["a", "b"], { strides: [8, 12] }), bind2(["c"]), bind(["a"], { firstBinding: 1 }), { draw: 2 }],
  [300, 100, 302, 103],
);
check(
  "setVertexInput replaces the whole layout, with any stride",
  { dynamicState: ["vertex_input"] },
  [
    bind(["a", "b"]),
    { setVertexInput: twoBindings({ stride: 8 }) },
    { draw: 2 },
    { setVertexInput: { bindings: [{ binding: 1, stride: 4 }], attributes: [attribute(0, 1, 40), attribute(1, 1)] } },
    { draw: 2 },
  ],
  [100, 200, 102, 201, 210, 200, 211, 201],
);
check(
  "where both are dynamic, the later of setVertexInput and bindVertexBuffers2 gives the stride",
  { dynamicState: ["vertex_input", "vertex_input_binding_stride"] },
  [
    bind2(["a", "b"], { strides: [16, 16] }),
    { setVertexInput: twoBindings({ stride: 8 }) },
    { draw: 2 },
    bind2(["a"], { strides: [20] }),
    { draw: 2 },
  ],
  [100, 200, 102, 201, 100, 200, 105, 201],
);
check(
  "32 attributes in 32 bindings, at the greatest stride and offset",
  {
    inputs: "layout(location = 0) in uint all[32];",
    values: times(32, (i) => `all[${i}]`),
    vertexInput: {
      bindings: times(32, (binding) => ({ binding, stride: 2048 })),
      attributes: times(32, (i) => attribute(i, 31 - i, 2047, "r8_uint")),
    },
    buffers: { far: { data: [{ size: 4095 }, { u8: times(32, (i) => i + 1) }] } },
  },
  [
    bind(
      times(32, () => "far"),
      { offsets: times(32, (i) => i) },
    ),
    { draw: { vertexCount: 1, firstVertex: 1 } },
  ],
  times(32, (i) => 32 - i),
);

const strayScene = (draws) => `
buffers: { positions: { size: 40000 }, indices: { u32: [1, 2] } }
shaders:
  vs: { stage: vertex, glsl: "#version 450\\nlayout(location = 2) in vec4 p; void main() { gl_Position = p; }" }
pipelines:
  main:
    vertex: vs
    inputAssembly: { topology: point_list }
    vertexInput: { bindings: [{ binding: 3, stride: 8 }], attributes: [{ location: 2, binding: 3, format: r32_sfloat }] }
commands:
  - beginRendering: { renderArea: [0, 0, 1, 1] }
  - bindPipeline: main
  - bindVertexBuffers: { firstBinding: 3, buffers: [positions] }
  - bindIndexBuffer: indices
${draws.map((draw) => `  - ${draw}`).join("\n")}
  - endRendering`;

const warningsOf = async (...draws) =>
  (await render(strayScene(draws), { threads: 2 })).warnings.map((each) => formatDiagnostic(each));

test("a draw that reads out of bounds gets one warning, which names it, the binding and the first vertex", async () => {
  const warnings = await warningsOf("draw: 5000", "draw: { vertexCount: 30000, instanceCount: 2 }", "draw: 5001");
  assert.equal(warnings.length, 2);
  assert.match(warnings[0], /^scene.yaml:16:5: warning: draw .* binding 3, first for vertex 5000\b/);
  assert.match(warnings[0], /location 2 .* 5000 elements in the 40000 bytes bound of "positions"/);
  assert.match(warnings[1], /^scene.yaml:17:5:/);
});

test("a draw in a repeat is reported once, with the first iteration that goes wrong", async () => {
  const warnings = await warningsOf(
    "repeat: { count: 9, as: k, commands: [draw: { vertexCount: 10, firstVertex: 1000 * k }] }",
  );
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /vertex 5000\b.*note: in the iteration k = 5$/ms);
});

test("reading past the index buffer is reported too", async () => {
  const warnings = await warningsOf("bindIndexBuffer2: { buffer: indices, size: 4 }", "drawIndexed: 2");
  assert.match(warnings.join(), /drawIndexed reads past the end of the index buffer, first at index 1\b/);
});
