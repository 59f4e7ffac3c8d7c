import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, refusal } from "./support/compile.ts";

const assembled = async (text) => [...(await compile(text, { language: "spirvAsm" })).words.subarray(5)];

/** The words of the value in an OpConstant. */
async function literal(type, text) {
  const words = await assembled(`%t = ${type}\n%c = OpConstant %t ${text}`);
  return words.slice((words[0] >>> 16) + 3);
}

test("an instruction is its length and opcode, then its operands, with ids in order of appearance", async () => {
  assert.deepEqual(
    await assembled('OpName %b "a;\\"b" ; a comment\n%a = OpTypeVoid %b = OpTypeFunction\n%a'),
    [0x00040005, 1, 0x62223b61, 0, 0x00020013, 2, 0x00030021, 1, 2],
  );
});

test("integers are decimal or hexadecimal, and narrow signed ones are extended", async () => {
  assert.deepEqual(await literal("OpTypeInt 32 1", "-2"), [0xfffffffe]);
  assert.deepEqual(await literal("OpTypeInt 32 1", "0x80000000"), [0x80000000]);
  assert.deepEqual(await literal("OpTypeInt 16 1", "0xffff"), [0xffffffff]);
  assert.deepEqual(await literal("OpTypeInt 16 0", "65535"), [0xffff]);
  assert.deepEqual(await literal("OpTypeInt 64 0", "18446744073709551614"), [0xfffffffe, 0xffffffff]);
});

test("floats are decimal or hexadecimal, with infinities and NaNs one exponent past the largest", async () => {
  const cases = [
    [32, "-1.5", 0xbfc00000],
    [32, "0.1", 0x3dcccccd],
    [32, "-0", 0x80000000],
    [32, "0x1p-149", 1],
    [32, "0x1.fffffep+127", 0x7f7fffff],
    [32, "-0x1p+128", 0xff800000],
    [32, "0x1.8p+128", 0x7fc00000],
    [32, "0x1.0002p+128", 0x7f800100],
    [16, "65504", 0x7bff],
    [16, "0x1.8p+16", 0x7e00],
    [64, "0.1", 0x9999999a, 0x3fb99999],
  ];
  for (const [bits, text, ...words] of cases) assert.deepEqual(await literal(`OpTypeFloat ${bits}`, text), words, text);
});

test("flags take their parameters in the order of their bits", async () => {
  const words = await assembled("%a = OpLabel OpLoopMerge %a %a MaxIterations|DependencyLength 3 9");
  assert.deepEqual(words.slice(2), [0x000600f6, 1, 1, 0x28, 3, 9]);
});

test("a switch's literals are as wide as its selector", async () => {
  const words = await assembled("%t = OpTypeInt 64 1 %v = OpUndef %t %l = OpLabel OpSwitch %v %l -1 %l");
  assert.deepEqual(words.slice(-6), [0x000600fb, 2, 3, 0xffffffff, 0xffffffff, 3]);
});

test("extended instructions, constant operations and raw words are assembled", async () => {
  const head = '%s = OpExtInstImport "GLSL.std.450" %t = OpTypeFloat 32';
  assert.deepEqual((await assembled(`${head} %r = OpExtInst %t %s Sqrt %r`)).slice(-3), [1, 31, 3]);
  assert.deepEqual((await assembled(`${head} %r = OpSpecConstantOp %t CompositeExtract %r 2`)).slice(-3), [81, 3, 2]);
  assert.deepEqual(await assembled("!0x00020011 1 OpCapability !7"), [0x00020011, 1, 0x00020011, 7]);
});

test("each mistake is reported at its word", async () => {
  const cases = [
    ["OpCapability Shader\n  OpRetrun", "2:3", /not an instruction/],
    ["OpCapability Shadr", "1:14", /not a known Capability/],
    ["%a = OpTypeInt 32\nOpNop", "1:16", /needs a number/],
    ["%a = OpTypeBool 1", "1:17", /one too many/],
    ["OpTypeVoid", "1:1", /needs a result/],
    ["%a = OpNop", "1:6", /has no result/],
    ["%a = OpTypeVoid\n%a = OpTypeBool", "2:1", /defined twice/],
    ["OpBranch %nowhere", "1:10", /never defined/],
    ["OpBranch label", "1:10", /expected an id/],
    ['OpExtension "open', "1:13", /between quotes/],
    ["%t = OpTypeInt 8 0 %c = OpConstant %t 256", "1:39", /not a uint8/],
    ["%t = OpTypeFloat 32 %c = OpConstant %t 1e39", "1:40", /not a float32/],
    ["%a =", "1:4", /expected an instruction/],
  ];
  for (const [text, place, message] of cases) {
    const error = await refusal(() => assembled(text));
    assert.equal(error.place, `folder/main:${place}`, text);
    assert.match(error.message, message);
  }
});
