import assert from "node:assert/strict";
import { test } from "node:test";
import { compileText, initialBytes } from "../support/compile-text.ts";
import { compile, compute } from "../support/render-scene.ts";

const sized = (fallback, rest, specializations, buffers = {}) =>
  compile({
    buffers,
    shaders: { cs: compute(`layout(constant_id = 0) const int N = ${fallback}; ${rest}`) },
    pipelines: Object.fromEntries(specializations.map((N) => [`p${N}`, { compute: "cs", specialization: { N } }])),
  });

test("a block is as large as any pipeline makes it, or as its default", async () => {
  const code = "layout(binding = 0) buffer B { vec4 a[N]; }; void main() { a[0].x = 1; }";
  const sizeFor = async (...lengths) => (await sized(2, code, lengths, { b: { block: "cs.B" } })).buffers.get("b").size;
  assert.deepEqual([await sizeFor(3, 5, 4), await sizeFor(1)], [5 * 16, 2 * 16]);
});

test("limits apply to the values that are given, and not to the defaults", async () => {
  const code = "shared float s[N]; void main() { s[0] = 1; }";
  await sized(1 << 20, code, [16]);
  await assert.rejects(sized(16, code, [1 << 20]), /workgroup memory/);
});

test("an array that grows into the next member gets a warning", async () => {
  const code = "layout(binding = 0) buffer B { float a[N]; float b; }; void main() { b = 1; }";
  const warningsFor = async (length) => (await sized(2, code, [length])).warnings.map(({ message }) => message);
  assert.deepEqual(await warningsFor(2), []);
  assert.deepEqual(await warningsFor(3), ['once shader "cs" is specialized, B.a ends at byte 12, but b begins at 8']);
});

/** `cbuffer ubo { UBO ubo; }` as DXC writes it. Its one member `m` has 2 rows and 3 columns in the source. */
const hlslScene = (decoration, values) => `
shaders:
  cs:
    spirvAsm: |
      OpCapability Shader OpMemoryModel Logical GLSL450 OpEntryPoint GLCompute %main "main"
      OpExecutionMode %main LocalSize 1 1 1 OpSource HLSL 600
      OpName %Outer "type.Camera" OpMemberName %Outer 0 "ubo" OpMemberName %Inner 0 "m"
      OpDecorate %Outer Block OpMemberDecorate %Outer 0 Offset 0 OpMemberDecorate %Inner 0 Offset 0
      OpMemberDecorate %Inner 0 MatrixStride 16 OpMemberDecorate %Inner 0 ${decoration}
      %void = OpTypeVoid %fn = OpTypeFunction %void %float = OpTypeFloat 32 %row = OpTypeVector %float 3
      %matrix = OpTypeMatrix %row 2 %Inner = OpTypeStruct %matrix %Outer = OpTypeStruct %Inner
      %pointer = OpTypePointer Uniform %Outer %v = OpVariable %pointer Uniform
      %main = OpFunction %void None %fn %entry = OpLabel OpReturn OpFunctionEnd
buffers: { u: { block: cs.Camera, values: ${values} } }`;

test("a matrix from HLSL is given by its columns however it is packed, with or without its wrapper", async () => {
  const floats = async (...scene) => [
    ...new Float32Array(initialBytes(await compileText(hlslScene(...scene)), "u").buffer),
  ];
  const columns = "[[11, 21], [12, 22], [13, 23]]";
  // DXC's decorations are the other way round: RowMajor is what column_major becomes.
  assert.deepEqual(await floats("RowMajor", `{ ubo: { m: ${columns} } }`), [11, 21, 0, 0, 12, 22, 0, 0, 13, 23, 0, 0]);
  assert.deepEqual(await floats("ColMajor", `{ m: ${columns} }`), [11, 12, 13, 0, 21, 22, 23, 0]);
});
