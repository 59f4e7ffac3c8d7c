import assert from "node:assert/strict";
import { test } from "node:test";
import { compileText, initialBytes, refusalOf } from "../support/compile-text.ts";
import { times } from "../support/dice.ts";

const lines = (count, make) => times(count, make).join("\n");
const sceneOf = (expression) => `buffers: { b: { f32: "${expression}" } }`;
const chain = (depth, calls) =>
  `commandBuffers:\n${lines(depth, (i) => `  c${i}: [${calls(`executeCommands: c${i + 1}`)}]`)}\n  c${depth}: [pipelineBarrier]\ncommands: [executeCommands: c0]`;
const doubling = (count) => `params:\n  p0: [1, 1]\n${lines(count, (i) => `  p${i + 1}: [p${i}, p${i}]`)}`;

const PAST = [
  ["a huge text", () => "#".repeat((32 << 20) + 1), /characters in a scene/],
  ["a large text of uncommon YAML", () => `frames: !!int 1\n${"#".repeat(8 << 20)}`, /uncommon/],
  ["deep brackets", () => `params: { a: ${"[".repeat(100_000)} }`, /levels of nesting/],
  [
    "deep brackets in uncommon YAML",
    () => `frames: !!int 1\nparams: { a: ${"[".repeat(20_000)}${"]".repeat(20_000)} }`,
    /levels of nesting/,
  ],
  [
    "nesting through aliases",
    () => `params:\n  a0: &a0 [1]\n${lines(70, (i) => `  a${i + 1}: &a${i + 1} [*a${i}]`)}`,
    /levels of nesting/,
  ],
  [
    "aliases of aliases",
    () => `params:\n  a0: &a0 [1]\n${lines(30, (i) => `  a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)}`,
    /aliases/,
  ],
  ["params of params", () => doubling(40), /numbers in the value/],
  [
    "many copies of a long param",
    () => `${doubling(15)}\nbuffers: { b: { u8: [${times(400, () => "p15")}] } }`,
    /numbers in a list/,
  ],
  ["texts of texts", () => `params:\n  p0: ab\n${lines(40, (i) => `  p${i + 1}: "{p${i}}{p${i}}"`)}`, /characters/],
  ["a long expression", () => sceneOf("1".repeat(10_001)), /characters in an expression/],
  ["a deep expression", () => sceneOf(`${"-(".repeat(3000)}1${")".repeat(3000)}`), /levels in an expression/],
  ["a huge repeat", () => "commands: [repeat: { count: 4e9, commands: [] }]", /commands in a frame/],
  [
    "repeats in repeats",
    () => "commands: [repeat: { count: 2000, commands: [repeat: { count: 2000, commands: [pipelineBarrier] }] }]",
    /commands in a frame/,
  ],
  [
    "a secondary buffer that runs itself",
    () => "commandBuffers: { a: [executeCommands: b], b: [executeCommands: a] }",
    /recursion.*a → b → a/,
  ],
  ["a deep chain of secondary buffers", () => chain(16, (call) => call), /levels of executeCommands/],
  ["a wide tree of secondary buffers", () => chain(12, (call) => times(10, () => call)), /commands in a frame/],
  ["too many frames", () => "frames: 1000001", /frames/],
  ["too many queries", () => "queryPools: { q: { queryCount: 2e6 } }", /queries/],
  ["a wide image", () => "images: { i: { extent: [16385, 1] } }", /16384/],
  ["too many layers", () => "images: { i: { extent: [1, 1], arrayLayers: 2049 } }", /2048/],
  ["a huge buffer", () => "buffers: { b: { size: 1e15 } }", /bytes of memory/],
  [
    "too much memory in all",
    () => `memory: { m: 1 }\nimages:\n${lines(3, (i) => `  i${i}: { extent: [16384, 16384] }`)}`,
    /bytes of memory/,
  ],
];

for (const [what, make, message] of PAST) {
  test(`${what}: the refusal names the limit and a place`, async () => {
    const { exitStatus, diagnostics } = await refusalOf(make());
    assert.equal(exitStatus, 3, diagnostics[0].message);
    assert.match(diagnostics[0].message, message);
    assert.match(diagnostics[0].message, /limit of \d/);
    assert.ok(diagnostics[0].at);
  });
}

test("a scene at the limits is accepted, and its zeros take no memory yet", async () => {
  const program = await compileText(
    `frames: 1000000\nimages:\n${lines(3, (i) => `  i${i}: { extent: [16384, 16384] }`)}\n${chain(15, (call) => call)}`,
  );
  assert.deepEqual([program.images.size, program.setup.length], [3, 0]);
});

test("300,000 numbers are read, each with its place", async () => {
  const rows = lines(100_000, (i) => `      - [${i}, ${i + 0.5}, -1]`);
  const program = await compileText(`buffers:\n  b:\n    f32:\n${rows}`);
  assert.deepEqual([...new Float32Array(initialBytes(program, "b").buffer).slice(-3)], [99_999, 99_999.5, -1]);
  assert.match(
    (await refusalOf(`buffers:\n  b:\n    f16:\n${rows}`)).text,
    /^scene.yaml:65508:17: error: 65504.5 does not fit f16/,
  );
});

test("a file full of mistakes gets the first hundred", async () => {
  assert.equal((await refusalOf(`commands:\n${lines(5000, () => "  - drwa")}`)).diagnostics.length, 100);
});
