import assert from "node:assert/strict";
import { test } from "node:test";
import { createShader } from "../../src/shader/create-shader.ts";
import { compile, refusal, shaderOf } from "./support/compile.ts";

const reflect = async (stage, code, options) =>
  (await shaderOf(`#version 450\n${code}`, { stage, ...options })).reflection;

function assembly({ head = "", functions = "", body = "" }) {
  const text = `OpCapability Shader ${head} OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" OpExecutionMode %main LocalSize 1 1 1
    %void = OpTypeVoid %fn = OpTypeFunction %void ${functions}
    %main = OpFunction %void None %fn %entry = OpLabel ${body} OpReturn OpFunctionEnd`;
  return shaderOf(text, { language: "spirvAsm" });
}

test("locations follow Vulkan's assignment rules", async () => {
  const { outputs } = await reflect(
    "vertex",
    `layout(location = 0) out mat2x3 m;
     layout(location = 2, component = 2) flat out ivec2 i;
     layout(location = 3) flat out dvec3 d;
     layout(location = 5) out B { float a[2]; layout(location = 9) noperspective vec2 b; } block;
     void main() { i = ivec2(1); block.b = vec2(1); }`,
  );
  const rows = outputs.map((s) => [s.location, s.component, s.components, s.interpolation, s.used]);
  assert.deepEqual(
    rows.sort((a, b) => a[0] - b[0]),
    [
      [0, 0, 3, "smooth", false],
      [1, 0, 3, "smooth", false],
      [2, 2, 2, "flat", true],
      [3, 0, 4, "flat", false],
      [4, 0, 2, "flat", false],
      [5, 0, 1, "smooth", false],
      [6, 0, 1, "smooth", false],
      [9, 0, 2, "noperspective", true],
    ],
  );
});

test("only the built-ins that the code touches are listed", async () => {
  const found = await reflect("vertex", "void main() { gl_Position = vec4(gl_VertexIndex); gl_ClipDistance[2] = 1; }");
  assert.deepEqual(Object.fromEntries(found.builtInOutputs), { Position: 4, ClipDistance: 3 });
  assert.deepEqual(Object.fromEntries(found.builtInInputs), { VertexIndex: 1 });
});

test("descriptors have their type, count and use, and blocks their std140 layout", async () => {
  const { descriptors } = await reflect(
    "fragment",
    `layout(binding = 0) uniform U { float f; layout(row_major) mat2x3 m; float a[2]; };
     layout(binding = 1) buffer S { int s[]; };
     layout(binding = 2) uniform sampler2DArray combined[3];
     layout(binding = 3, rg16f) uniform image3D storage;
     layout(binding = 4) uniform usamplerBuffer texels;
     layout(set = 1, binding = 5, input_attachment_index = 2) uniform subpassInput attachment;
     void main() { s[0] = int(f); }`,
  );
  const sorted = descriptors.toSorted((a, b) => a.binding - b.binding);
  assert.deepEqual(
    sorted.map(({ set, type, count, used }) => [set, type, count, used]),
    [
      [0, "uniform_buffer", 1, true],
      [0, "storage_buffer", 1, true],
      [0, "combined_image_sampler", 3, false],
      [0, "storage_image", 1, false],
      [0, "uniform_texel_buffer", 1, false],
      [1, "input_attachment", 1, false],
    ],
  );
  const members = sorted[0].block.members.map(({ name, offset, type }) => [name, offset, type.stride, type.rowMajor]);
  assert.deepEqual(members, [
    ["f", 0, undefined, undefined],
    ["m", 16, 16, true],
    ["a", 64, 16, undefined],
  ]);
  assert.equal(sorted[3].image.format, "r16g16_sfloat");
});

test("transform feedback captures each word at its offset", async () => {
  const code = "layout(location = 1, xfb_buffer = 2, xfb_offset = 4, xfb_stride = 16) out vec2 v; void main() {}";
  assert.deepEqual((await reflect("vertex", code)).captures, [
    { stream: 0, buffer: 2, stride: 16, offset: 4, from: { location: 1, component: 0 } },
    { stream: 0, buffer: 2, stride: 16, offset: 8, from: { location: 1, component: 1 } },
  ]);
});

test("specialization reaches the workgroup size and the lengths of arrays", async () => {
  const code = `layout(local_size_x_id = 0) in; layout(constant_id = 1) const int N = 1;
    shared vec2 s[N * 3 + (N > 4 ? 1 : 0)]; void main() { s[0] = vec2(1); }`;
  const specialization = new Map([
    [0, 8],
    [1, 5],
  ]);
  const found = await reflect("compute", code, { specialization });
  assert.deepEqual(found.workgroupSize, [8, 1, 1]);
  assert.equal(found.workgroupBytes, 16 * 8);
  const error = await refusal(() => reflect("compute", code, { specialization: new Map([[1, 1.5]]) }));
  assert.match(error.message, /constant 1 is a sint32, which cannot hold 1.5/);
});

test("atomics are order-sensitive only when their order can show", async () => {
  const sensitive = async (body) =>
    (await reflect("compute", `layout(binding = 0) buffer B { uint n, m; }; shared uint s; void main() { ${body}; }`))
      .orderSensitive;
  assert.equal(await sensitive("atomicAdd(n, 1)"), false);
  assert.equal(await sensitive("m = atomicAdd(s, 1)"), false);
  assert.equal(await sensitive("m = atomicAdd(n, 1)"), true);
  assert.equal(await sensitive("atomicExchange(n, 1)"), true);
  assert.equal(await sensitive("atomicAdd(n, 1); atomicMax(n, 5)"), true);
});

test("the key depends on the code and its specialization, not on the byte order or the name", async () => {
  const { words } = await compile("#version 450\nlayout(local_size_x_id = 0) in; void main() {}");
  const swapped = new Uint32Array(Uint8Array.from(Buffer.from(words.slice().buffer).swap32()).buffer);
  const { key } = createShader({ name: "a", words });
  assert.equal(createShader({ name: "b", words: swapped }).key, key);
  assert.notEqual(createShader({ name: "a", words, specialization: new Map([[0, 2]]) }).key, key);
});

test("an entry point is chosen by stage or by name", async () => {
  const code = `@vertex fn vs() -> @builtin(position) vec4f { return vec4f(0); }
    @fragment fn red() -> @location(0) vec4f { return vec4f(1); }
    @fragment fn blue() -> @location(1) vec4f { return vec4f(1); }`;
  assert.equal((await shaderOf(code, { language: "wgsl", stage: "vertex" })).entryPoint, "vs");
  assert.equal((await shaderOf(code, { language: "wgsl", entryPoint: "blue" })).reflection.outputs[0].location, 1);
  assert.match((await refusal(() => shaderOf(code, { language: "wgsl", stage: "fragment" }))).help, /red \(fragment\)/);
});

test("a missing capability or extension is refused by name", async () => {
  for (const [head, name] of [
    ["OpCapability Kernel", /Kernel/],
    ['OpExtension "SPV_NV_cooperative_matrix"', /SPV_NV_cooperative_matrix/],
  ]) {
    const error = await refusal(() => assembly({ head }));
    assert.equal(error.kind, "UnsupportedError");
    assert.match(error.message, name);
  }
});

test("recursion is refused", async () => {
  assert.match((await refusal(() => assembly({ body: "%r = OpFunctionCall %void %main" }))).message, /recursive/);
});

test("a program that doubles with each level of inlining stops at the limit", async () => {
  const level = (i) => `%f${i} = OpFunction %void None %fn %l${i} = OpLabel
    ${i > 0 ? `%a${i} = OpFunctionCall %void %f${i - 1} %b${i} = OpFunctionCall %void %f${i - 1}` : ""}
    OpReturn OpFunctionEnd`;
  const functions = Array.from({ length: 40 }, (_, i) => level(i)).join("\n");
  const error = await refusal(() => assembly({ functions, body: "%r = OpFunctionCall %void %f39" }));
  assert.equal(error.kind, "LimitError");
  assert.match(error.message, /after inlining/);
});

test("a WGSL block is known by its struct's name, or else by its variable's", async () => {
  const code = `struct Camera { eye: vec4f }
    @group(0) @binding(0) var<uniform> camera: Camera; @group(0) @binding(1) var<uniform> tint: vec4f;
    @fragment fn main() -> @location(0) vec4f { return camera.eye + tint; }`;
  const { descriptors } = (await shaderOf(code, { language: "wgsl" })).reflection;
  assert.deepEqual(
    descriptors.map(({ block }) => `${block.name}.${block.members[0].name}`),
    ["Camera.eye", "tint.tint"],
  );
});

test("a fragment shader can read gl_PrimitiveID", async () => {
  const found = await reflect("fragment", "layout(location = 0) out int id; void main() { id = gl_PrimitiveID; }");
  assert.ok(found.builtInInputs.has("PrimitiveId"));
});

test("modf into a buffer counts as writing memory", async () => {
  const code = "layout(binding = 0) buffer B { float whole; }; void main() { modf(whole, whole); }";
  assert.ok((await reflect("compute", code)).writesMemory);
});
