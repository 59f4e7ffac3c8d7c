import assert from "node:assert/strict";
import { test } from "node:test";
import { compileText, initialBytes, refusalOf } from "../support/compile-text.ts";

const sceneOf = (expression) =>
  `params: { n: 4, half: n / 2, v: [1, 2, 3] }\nbuffers: { b: { f64: ${JSON.stringify(expression)} } }`;

const VALUES = [
  ["1 + 2 * 3 - -4 / (1 + 1)", [9]],
  ["[-7 % 3, 7 % -3, mod(5.5, 2)]", [2, -2, 1.5]],
  ["[0xFF, 1.5f, 3u, 1e2, .5, true]", [255, 1.5, 3, 100, 0.5, 1]],
  ["half * v + [1, 1, 1]", [3, 5, 7]],
  ["v[n - 2]", [3]],
  ["[min(3, 1, 2), max(v, 2), clamp(5, 0, 1), mix(2, 4, 0.25)]", [1, 2, 2, 3, 1, 2.5]],
  ["[floor(-0.5), ceil(0.5), abs(-2), sqrt(9), pow(2, 5)]", [-1, 1, 2, 3, 32]],
  ["[sin(radians(30)), cos(pi / 3), tan(pi / 4), frames]", [0.5, 0.5, 1, 1]],
  ["translate(v)", [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1]],
  ["translate(v) * scale(2) * [1, 1, 1, 1]", [3, 4, 5, 1]],
  [
    "[rotateX(pi / 2) * [0, 1, 0, 0], rotateY(pi / 2) * [0, 0, 1, 0], rotateZ(pi / 2) * [1, 0, 0, 0]]",
    [0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0],
  ],
  ["[0, 0, 0, 1] * transpose(translate(v))", [1, 2, 3, 1]],
  ["inverse(translate(v) * rotateY(1) * scale(v)) * translate(v) * rotateY(1) * scale(v) * [5, 6, 7, 1]", [5, 6, 7, 1]],
  ["lookAt([5, 0, 0], [0, 0, 0], [0, 1, 0]) * [0, 1, -2, 1]", [2, 1, -5, 1]],
  ["perspective(pi / 2, 2, 1, 9) * [2, 1, -1, 1]", [1, -1, 0, 1]],
  ["perspective(pi / 2, 2, 1, 9) * [0, 0, -9, 1]", [0, 0, 9, 9]],
  ["[ortho(1, 3, 2, 6, 1, 5) * [1, 6, -1, 1], ortho(1, 3, 2, 6, 1, 5) * [3, 2, -5, 1]]", [-1, -1, 0, 1, 1, 1, 1, 1]],
];

for (const [expression, wanted] of VALUES) {
  test(`${expression} has its value`, async () => {
    const found = new Float64Array(initialBytes(await compileText(sceneOf(expression)), "b").buffer);
    assert.deepEqual(
      [...found].map((value) => Math.round(value * 1e12) / 1e12 + 0),
      wanted,
    );
  });
}

const MISTAKES = [
  ["hlaf", /did you mean "half"/],
  ["lookat(v, v, v)", /did you mean "lookAt"/],
  ["clamp(1, 2)", /clamp\(x, low, high\) takes 3/],
  ["2 ^ 3", /use pow/],
  ["0,5", /decimal comma/],
  ["(1 + ", /cannot read the expression/],
  ["1 2", /one expression/],
  ["v + [1, 2]", /a list of 3 with a list of 2/],
  ["v[3]", /no item 3/],
  ["translate(1)", /vector of 3/],
  ["inverse(scale(0))", /no inverse/],
  ["lookAt(v, [1, 0, 3], [0, 1, 0])", /line of sight/],
  ["constructor", /unknown name/],
  ["n.constructor('x')", /not a number|unknown function/],
];

for (const [expression, message] of MISTAKES) {
  test(`${expression} is explained at its place`, async () => {
    const { text } = await refusalOf(sceneOf(expression));
    assert.match(text, /^scene.yaml:2:22: error/);
    assert.match(text, message);
  });
}

test("a 64-bit integer keeps the digits that a double would lose, however it is spelt", async () => {
  const spellings = ["9007199254740993", "+9007199254740993", "9007199254740993ull", "0x20000000000001ULL"];
  const program = await compileText(`buffers: { b: { i64: [${spellings.join(", ")}, -0x20000000000001] } }`);
  const odd = 2n ** 53n + 1n;
  assert.deepEqual(new BigInt64Array(initialBytes(program, "b").buffer), BigInt64Array.of(odd, odd, odd, odd, -odd));
});

test("params follow their overrides, and the frame", async () => {
  const scene =
    "params: { a: 1, b: a * 10 + frame }\nframes: a\nbuffers: { x: { size: 4 } }\ncommands: [fillBuffer: { dstBuffer: x, data: b + frames }]";
  const program = await compileText(scene, { set: { a: "1 + 2" } });
  assert.deepEqual([program.frames, program.record(2)[0].word, program.record(0)[0].word], [3, 35, 33]);
  assert.match((await refusalOf(scene, { set: { aa: "1" } })).text, /no such param\n.*did you mean "a"/);
  assert.match((await refusalOf(scene, { set: { a: "1 +" } })).text, /^--set:1:3: error/);
});

test("what is made once cannot use the frame", async () => {
  assert.match((await refusalOf("images: { a: { extent: [frame + 1, 1] } }")).text, /cannot depend on the frame/);
});
