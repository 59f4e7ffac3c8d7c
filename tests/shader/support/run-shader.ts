import assert from "node:assert/strict";
import { defineKernel, int, laneIndex, load, store, when } from "../../../src/jit/build/mod.ts";
import { translate } from "../../../src/shader/translate/translate.ts";
import { FREE, ints, LANE_COUNTS, loadKernel, memory } from "../../support/run-kernel.ts";
import { shaderOf } from "./compile.ts";

const REGION = 1 << 19;
const [INPUTS, OUTPUTS, WORKGROUP, FRAMES, PRIVATE] = [0, 1, 2, 3, 12].map((i) => FREE + i * REGION);
const bufferAddress = (index) => FREE + (4 + index) * REGION;
/** Each invocation has this many words of inputs and of outputs: four for each location, and the built-ins last. */
const ROW = 64;
const [BUILT_IN_OUTPUTS, DISCARDED] = [ROW - 8, ROW - 1];
const GUARD = 0x5a5a5a5a;

/**
 * The least that a kernel must offer. Binding `b` is `sizes[b]` bytes, and an array takes the bindings that follow;
 * push constants are binding 7. The kernel's argument is the number of its first invocation.
 */
export function testKernel(shader, lanes, { count = lanes, sizes = [], images = {}, helpers = 0 } = {}) {
  return defineKernel(lanes, (first) => {
    const index = first.add(laneIndex());
    const row = index.mul(4 * ROW);
    const range = (binding, constant) => ({
      address: binding.and(7).mul(REGION).add(bufferAddress(0)),
      size: sizes.reduce((size, bytes, i) => binding.eq(i).select(int(bytes), size), int(0)),
      constant,
    });
    let privateBytes = 0;
    const environment = {
      buffer: ({ slot, element }) => range(element.add(slot.binding), slot.type === "uniform_buffer"),
      pushConstants: () => range(int(7), true),
      images,
      privateMemory(bytes) {
        privateBytes += bytes * count;
        return index.mul(bytes).add(PRIVATE + privateBytes - bytes * count);
      },
      input: ({ location }, component) => load.word(row, INPUTS + 16 * location + 4 * component),
      builtIn: (name, word) => (/Invocation|VertexIndex/.test(name) && word === 0 ? index : int(0)),
      workgroupMemory: shader.stage === "compute" ? () => int(WORKGROUP) : undefined,
      isHelper: shader.stage === "fragment" ? () => int(helpers).shr(index).and(1).ne(0) : undefined,
    };
    when(index.lt(count), () => {
      const result = translate(shader, environment);
      const keep = (word, value) => value && store.word(row, value, OUTPUTS + 4 * word);
      for (let word = 0; word < BUILT_IN_OUTPUTS; word++) keep(word, result.output(word >> 2, word & 3));
      for (let word = 0; word < 4; word++) keep(BUILT_IN_OUTPUTS + word, result.builtIn("Position", word));
      keep(DISCARDED, result.discarded.mask);
    });
  });
}

export function runWith(shader, lanes, { count = 16, buffers = [], inputs = [], ...rest }) {
  const sizes = buffers.map(({ byteLength }) => byteLength);
  const bytes = new Uint8Array(memory.buffer);
  ints.fill(0, INPUTS / 4, bufferAddress(0) / 4);
  ints.fill(GUARD, PRIVATE / 4, (PRIVATE + REGION) / 4);
  for (const [i, row] of inputs.entries()) ints.set(new Int32Array(row.buffer), INPUTS / 4 + i * ROW);
  buffers.forEach((buffer, i) => {
    ints.fill(GUARD, bufferAddress(i) / 4 - 64, (bufferAddress(i) + sizes[i] + 256) >> 2);
    bytes.set(new Uint8Array(buffer.buffer), bufferAddress(i));
  });

  const kernel = loadKernel(testKernel(shader, lanes, { count, sizes, ...rest }));
  let waiting = Array.from({ length: Math.ceil(count / lanes) }, (_, i) => i);
  while (waiting.length > 0) waiting = waiting.filter((i) => kernel(i * lanes, 0, 0, FRAMES + i * kernel.frameBytes));

  assert.ok(
    ints.subarray(0, FREE / 4).every((word) => word === 0),
    "the page of zeros was written",
  );
  const rows = Array.from({ length: count }, (_, i) => ints.slice(OUTPUTS / 4 + i * ROW, OUTPUTS / 4 + (i + 1) * ROW));
  return {
    buffers: buffers.map((buffer, i) => {
      const [start, end] = [bufferAddress(i), bufferAddress(i) + sizes[i]];
      const around = [...bytes.subarray(start - 256, start), ...bytes.subarray(end, end + 252)];
      assert.ok(
        around.every((byte) => byte === (GUARD & 0xff)),
        `memory round binding ${i} was written`,
      );
      return new buffer.constructor(bytes.slice(start, end).buffer);
    }),
    outputs: rows.map((row) => new Float32Array(row.buffer, 0, BUILT_IN_OUTPUTS)),
    positions: rows.map((row) => new Float32Array(row.buffer, 4 * BUILT_IN_OUTPUTS, 4)),
    discarded: rows.map((row) => row[DISCARDED] !== 0),
  };
}

/** Runs `count` invocations as one workgroup at every lane count, checks that the results agree, and returns them. */
export async function run(code, options = {}) {
  const shader = await shaderOf(code, options);
  const [first, ...others] = LANE_COUNTS.map((lanes) => runWith(shader, lanes, options));
  for (const other of others) assert.deepEqual(other, first, "the result depends on the lane count");
  return first;
}

/** A compute shader in which `i` is the invocation's number. */
export function computeShader(declarations, body) {
  const extensions = ["EXT_shader_explicit_arithmetic_types", "EXT_shader_16bit_storage", "EXT_shader_8bit_storage"]
    .concat(
      ["basic", "vote", "ballot", "arithmetic", "shuffle", "shuffle_relative", "clustered", "quad"].map(
        (name) => `KHR_shader_subgroup_${name}`,
      ),
    )
    .map((name) => `#extension GL_${name} : enable`);
  return `#version 450\n${extensions.join("\n")}\n${declarations}
    void main() { int i = int(gl_GlobalInvocationID.x); ${body} }`;
}

const ARRAYS = {
  int: Int32Array,
  uint: Uint32Array,
  float: Float32Array,
  double: Float64Array,
  float16_t: Uint16Array,
  int8_t: Int8Array,
  uint8_t: Uint8Array,
  int16_t: Int16Array,
  uint16_t: Uint16Array,
  int64_t: BigInt64Array,
  uint64_t: BigUint64Array,
};

/** Evaluates GLSL expressions in `a`, `b` and `c` for each row of operands. The result has a list for each row. */
export async function evaluate(expressions, rows, { from, to = from, declarations = "", prelude = "" }) {
  const names = ["a", "b", "c"].slice(0, rows[0].length);
  const code = computeShader(
    `layout(binding = 0) buffer I { ${from} operands[]; }; layout(binding = 1) buffer O { ${to} results[]; }; ${declarations}`,
    `${names.map((name, k) => `${from} ${name} = operands[${names.length} * i + ${k}];`).join(" ")} ${prelude}
    ${expressions.map((text, k) => `results[${expressions.length} * i + ${k}] = ${to}(${text});`).join("\n")}`,
  );
  const buffers = [ARRAYS[from].from(rows.flat()), new ARRAYS[to](rows.length * expressions.length)];
  const [, results] = (await run(code, { count: rows.length, buffers })).buffers;
  return rows.map((_, i) => [...results.subarray(i * expressions.length, (i + 1) * expressions.length)]);
}

/** Checks each expression against its model on every row. A model's result is stored as the shader's is. */
export async function checkModels(models, rows, options) {
  const { from, to = from, tolerance = 0 } = options;
  const results = await evaluate(Object.keys(models), rows, options);
  for (const [i, row] of rows.entries()) {
    for (const [k, [text, model]] of Object.entries(models).entries()) {
      const [expected] = ARRAYS[to].of(model(...ARRAYS[from].from(row)));
      const found = results[i][k];
      const near = tolerance > 0 && Math.abs(found - expected) <= tolerance * Math.max(1, Math.abs(expected));
      assert.ok(
        found === expected || Object.is(found, expected) || near,
        `${text} of ${row} is ${found}, not ${expected}`,
      );
    }
  }
}

export const pairs = (values, others = values) => values.flatMap((a) => others.map((b) => [a, b]));

/** A module that stores `%result` for the `%a` of each invocation. `%0`, `%1` and so on are constants. */
export function assemblyShader(
  body,
  { head = "", annotations = "", declarations = "", functions = "", locals = "" } = {},
) {
  return `OpCapability Shader ${head} %glsl = OpExtInstImport "GLSL.std.450" OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %index %buffer OpExecutionMode %main LocalSize 1 1 1
    OpDecorate %index BuiltIn LocalInvocationIndex OpDecorate %buffer DescriptorSet 0 OpDecorate %buffer Binding 0
    OpDecorate %Words ArrayStride 4 OpDecorate %Block Block OpMemberDecorate %Block 0 Offset 0
    OpDecorate %pointer ArrayStride 4 ${annotations}
    %void = OpTypeVoid %fn = OpTypeFunction %void %bool = OpTypeBool %int = OpTypeInt 32 1 %float = OpTypeFloat 32
    %Words = OpTypeRuntimeArray %int %Block = OpTypeStruct %Words %pointer = OpTypePointer StorageBuffer %int
    %toBlock = OpTypePointer StorageBuffer %Block %buffer = OpVariable %toBlock StorageBuffer
    %toInput = OpTypePointer Input %int %index = OpVariable %toInput Input
    ${[0, 1, 2, 3, 7, 10].map((n) => `%${n} = OpConstant %int ${n}`).join(" ")} ${declarations} ${functions}
    %main = OpFunction %void None %fn %entry = OpLabel ${locals}
    %a = OpLoad %int %index %own = OpAccessChain %pointer %buffer %0 %a
    ${body}
    OpStore %own %result OpReturn OpFunctionEnd`;
}

/** Checks 16 invocations against a model. Past their own words, word `k` of the buffer is `100 + k`. */
export async function checkAssembly(body, model, parts = {}) {
  const words = Int32Array.from({ length: 32 }, (_, k) => 100 + k);
  const { specialization } = parts;
  const { buffers } = await run(assemblyShader(body, parts), {
    language: "spirvAsm",
    buffers: [words],
    specialization,
  });
  assert.deepEqual(
    buffers[0],
    words.map((word, a) => (a < 16 ? model(a) : word)),
  );
}
