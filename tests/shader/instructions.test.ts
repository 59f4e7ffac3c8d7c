import assert from "node:assert/strict";
import { test } from "node:test";
import { CORE_HANDLERS, GLSL_HANDLERS } from "../../src/shader/translate/instructions/execute.ts";
import { grammarTable } from "../../src/vulkan/spirv/grammar.ts";
import { checkAssembly, run } from "./support/run-shader.ts";

// What GLSL cannot say.

test("every handler is named for an instruction, and all of GLSL.std.450 but the reserved IMix has one", () => {
  const opcodes = [...grammarTable("Op").byValue.values()].map(({ name }) => name);
  assert.deepEqual(
    Object.keys(CORE_HANDLERS).filter((name) => !opcodes.includes(name)),
    [],
  );
  assert.deepEqual(
    [...Object.keys(GLSL_HANDLERS), "IMix"].sort(),
    [...grammarTable("GLSL.std.450").byName.keys()].sort(),
  );
});

const LEFT = [7, -7, 7, -7, 0, 5, 1 << 31, 1 << 31, 6, -6, 1, -1, 100, 3, -100, 0x7fffffff];
const RIGHT = [2, 2, -2, -2, 3, 0, -1, 1, 3, 3, 33, 31, -7, 3, 64, 2];
const unsigned = (model) => (a, b) => model(a >>> 0, b >>> 0);
const INTEGER_MODELS = {
  SDiv: (a, b) => (b ? a / b : a),
  UDiv: unsigned((a, b) => (b ? a / b : a)),
  SRem: (a, b) => (b ? a % b : 0),
  SMod: (a, b) => (b ? a - b * Math.floor(a / b) : 0),
  UMod: unsigned((a, b) => (b ? a % b : 0)),
  IMul: Math.imul,
  ShiftLeftLogical: (a, b) => a << b,
  ShiftRightLogical: (a, b) => a >>> b,
  ShiftRightArithmetic: (a, b) => a >> b,
};

/** Declares a table of sixteen values, and reads element `%a` of it into `%name`. */
function table(name, type, values, declare = (value) => `OpConstant ${type} ${value}`) {
  return {
    declarations: `%${name}Length = OpConstant %int 16 %${name}Array = OpTypeArray ${type} %${name}Length
      %${name}ToArray = OpTypePointer Private %${name}Array %${name}ToOne = OpTypePointer Private ${type}
      ${values.map((value, i) => `%${name}${i} = ${declare(value, i)}`).join(" ")}
      %${name}All = OpSpecConstantComposite %${name}Array ${values.map((_, i) => `%${name}${i}`).join(" ")}
      %${name}Table = OpVariable %${name}ToArray Private %${name}All`,
    code: `%${name}At = OpAccessChain %${name}ToOne %${name}Table %a %${name} = OpLoad ${type} %${name}At`,
  };
}

function checkOnTables(tables, body, model, head) {
  const all = (part) => tables.map((each) => each[part]).join("\n");
  return checkAssembly(`${all("code")} ${body}`, model, { head, declarations: all("declarations") });
}

test("integer operations give the same at run time and in specialization constants", async () => {
  const operands = [table("x", "%int", LEFT), table("y", "%int", RIGHT)];
  for (const [name, model] of Object.entries(INTEGER_MODELS)) {
    const expected = (a) => model(LEFT[a], RIGHT[a]);
    await checkOnTables(operands, `%result = Op${name} %int %x %y`, expected);
    const folded = table("result", "%int", LEFT, (_, i) => `OpSpecConstantOp %int ${name} %x${i} %y${i}`);
    await checkOnTables([...operands, folded], "", expected);
  }
});

test("specialization constants are shuffled, inserted, extracted and selected", () =>
  checkAssembly("%result = OpVectorExtractDynamic %int %chosen %a", (a) => [42, 2, 10][Math.min(a, 2)], {
    annotations: "OpDecorate %given SpecId 4 OpDecorate %flag SpecId 5",
    specialization: new Map([
      [4, 42],
      [5, 1],
    ]),
    declarations: `%v3 = OpTypeVector %int 3 %given = OpSpecConstant %int 0 %flag = OpSpecConstantFalse %bool
      %v = OpSpecConstantComposite %v3 %1 %2 %given %null = OpConstantNull %v3
      %turned = OpSpecConstantOp %v3 VectorShuffle %null %v 5 4 0
      %ten = OpSpecConstantOp %int CompositeExtract %v 1 %filled = OpSpecConstantOp %v3 CompositeInsert %10 %turned 2
      %both = OpSpecConstantOp %v3 CompositeInsert %ten %filled 1 %chosen = OpSpecConstantOp %v3 Select %flag %both %null`,
  }));

const REALS = [1.5, -5.5, 4, NaN];
const realOperands = (values = REALS) => {
  const spell = (value) => (Number.isNaN(value) ? "0x1.8p+128" : value);
  return [0, 2].map((shift, k) =>
    table(
      "xy"[k],
      "%float",
      Array.from({ length: 16 }, (_, a) => spell(values[(a >> shift) & 3])),
    ),
  );
};

test("ordered comparisons fail with NaN, and unordered ones hold", async () => {
  const relations = {
    Equal: [0],
    NotEqual: [-1, 1],
    LessThan: [-1],
    GreaterThan: [1],
    LessThanEqual: [-1, 0],
    GreaterThanEqual: [0, 1],
  };
  for (const [relation, signs] of Object.entries(relations)) {
    for (const order of ["Ord", "Unord"]) {
      const body = `%holds = OpF${order}${relation} %bool %x %y %result = OpSelect %int %holds %1 %0`;
      await checkOnTables(realOperands(), body, (a) => {
        const sign = Math.sign(REALS[a & 3] - REALS[a >> 2]);
        return Number.isNaN(sign) ? order === "Unord" : signs.includes(sign);
      });
    }
  }
});

const bitsOf = (value) => (Number.isNaN(value) ? 0x7fc00000 : new Int32Array(Float32Array.of(value).buffer)[0]);

test("remainders, NaN-avoiding extremes and quantizing follow the specification", async () => {
  const numbers = (choose) => (x, y) => (Number.isNaN(x) ? y : Number.isNaN(y) ? x : choose(x, y));
  const cases = [
    ["OpFRem %float %x %y", (x, y) => (x % y) + 0],
    ["OpExtInst %float %glsl NMin %x %y", numbers(Math.min)],
    ["OpExtInst %float %glsl NMax %x %y", numbers(Math.max)],
  ];
  for (const [instruction, model] of cases) {
    const body = `%real = ${instruction} %result = OpBitcast %int %real`;
    await checkOnTables(realOperands(), body, (a) => bitsOf(model(REALS[a & 3], REALS[a >> 2])));
  }
  const body = "%real = OpQuantizeToF16 %float %x %result = OpBitcast %int %real";
  await checkOnTables(realOperands([2049, 1e6, -1e-6, NaN]), body, (a) => bitsOf([2048, Infinity, -0, NaN][a & 3]));
});

test("packed integer dot products extend each side by its sign, and can saturate", async () => {
  const bytes = (word, Type) => [...new Type(Int32Array.of(word).buffer)];
  const sides = { S: [Int8Array, Int8Array], U: [Uint8Array, Uint8Array], SU: [Int8Array, Uint8Array] };
  const operands = [table("x", "%int", LEFT), table("y", "%int", RIGHT)];
  for (const [prefix, [Left, Right]] of Object.entries(sides)) {
    const dot = (a) => bytes(LEFT[a], Left).reduce((sum, x, i) => sum + x * bytes(RIGHT[a], Right)[i], 0);
    const saturated = (a) =>
      prefix === "U"
        ? Math.min(dot(a) + (LEFT[a] >>> 0), 2 ** 32 - 1)
        : Math.min(Math.max(dot(a) + LEFT[a], 1 << 31), 2 ** 31 - 1);
    const [head, format] = ["OpCapability DotProduct", "PackedVectorFormat4x8Bit"];
    await checkOnTables(operands, `%result = Op${prefix}Dot %int %x %y ${format}`, dot, head);
    await checkOnTables(operands, `%result = Op${prefix}DotAccSat %int %x %y %x ${format}`, saturated, head);
  }
});

test("workgroup blocks with an explicit layout alias, and decoration groups apply", () =>
  checkAssembly(
    `%to = OpAccessChain %toShared %first %1 %from = OpAccessChain %toShared %second %0
     %source = OpAccessChain %pointer %buffer %0 %17
     OpCopyMemory %to %source OpControlBarrier %2 %2 %0 %result = OpLoad %int %from`,
    () => 117,
    {
      head: "OpCapability WorkgroupMemoryExplicitLayoutKHR",
      annotations: `OpDecorate %blocks Block %blocks = OpDecorationGroup OpGroupDecorate %blocks %A %B
        OpDecorate %at8 Offset 8 %at8 = OpDecorationGroup OpGroupMemberDecorate %at8 %A 1 %B 0 OpMemberDecorate %A 0 Offset 0`,
      declarations: `%17 = OpConstant %int 17 %A = OpTypeStruct %int %int %B = OpTypeStruct %int
        %toA = OpTypePointer Workgroup %A %toB = OpTypePointer Workgroup %B %toShared = OpTypePointer Workgroup %int
        %first = OpVariable %toA Workgroup %second = OpVariable %toB Workgroup`,
    },
  ));

test("WGSL runs, with its workgroup memory and its names", async () => {
  const code = `@group(0) @binding(0) var<storage, read_write> words: array<u32>;
    var<workgroup> total: atomic<u32>;
    @compute @workgroup_size(16) fn sum(@builtin(local_invocation_index) i: u32) {
      for (var k = 0u; k < i; k++) { atomicAdd(&total, 1u); }
      workgroupBarrier();
      words[i] = atomicLoad(&total) + arrayLength(&words) * i;
    }`;
  const { buffers } = await run(code, { language: "wgsl", buffers: [new Uint32Array(16)] });
  assert.deepEqual(
    buffers[0],
    buffers[0].map((_, i) => 120 + 16 * i),
  );
});

test("a WGSL position is in Vulkan's clip space, as a GLSL one is", async () => {
  const code = "@vertex fn main() -> @builtin(position) vec4f { return vec4f(1, 2, 3, 4); }";
  const { positions } = await run(code, { language: "wgsl", stage: "vertex" });
  assert.deepEqual([...positions[0]], [1, 2, 3, 4]);
});

test("composites are made of copies, and a quad votes", () =>
  checkAssembly(
    `%all = OpCompositeConstructReplicateEXT %ivec3 %a %sum = OpIAdd %ivec3 %all %sevens
     %last = OpCompositeExtract %int %sum 2 %isTen = OpIEqual %bool %a %10
     %hasTen = OpGroupNonUniformQuadAnyKHR %bool %isTen %result = OpSelect %int %hasTen %0 %last`,
    (a) => (a >> 2 === 2 ? 0 : a + 7),
    {
      head: "OpCapability ReplicatedCompositesEXT OpCapability QuadControlKHR",
      declarations: "%ivec3 = OpTypeVector %int 3 %sevens = OpConstantCompositeReplicateEXT %ivec3 %7",
    },
  ));
