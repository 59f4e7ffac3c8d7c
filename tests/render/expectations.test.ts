import assert from "node:assert/strict";
import { existsSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { clearScene, solidPng } from "../support/workspace.ts";
import { engine, messages, withScene } from "./support.ts";

const judge = (text) => engine.render({ text });
const statuses = ({ report }) => report.expectations.map(({ status }) => status);
const ORANGE = [255, 51, 0, 255];
const GOLDEN = clearScene("expect: [{ image: color, matches: golden/a.png }]");

/** The left column of the orange image is black. */
const striped = (expect) =>
  clearScene(`  - beginRendering: { renderArea: [0, 0, 1, 2], colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }] }
  - endRendering
expect: [${expect}]`);

test("a colour passes within half a step, and no further", async () => {
  const green = (steps) => `{ image: color, equals: [1, ${steps / 255}, 0, 1] }`;
  const outcome = await judge(clearScene(`expect: [${[51.49, 50.51, 51.51, 50.49].map(green)}]`));
  assert.deepEqual(statuses(outcome), ["passed", "passed", "failed", "failed"]);
  assert.equal(outcome.report.status, "failed");
});

test("a failure says where it is written, how many pixels differ, and the worst", async () => {
  const outcome = await judge(striped("{ image: color, equals: [1, 0.2, 0] }"));
  assert.deepEqual(messages(outcome), [
    'image "color" differs in 2 of 8 pixels (25%)',
    "the worst is at (0, 0): found [0, 0, 0], wanted [1, 0.2, 0]",
  ]);
  assert.equal(outcome.report.expectations[0].failure.at.line, 8);
});

test("rect narrows an expectation, and maxDifferent forgives a share of it", async () => {
  const checks = ["rect: [1, 0, 3, 2]", "rect: [0, 1, 2, 1]", "maxDifferent: 0.25", "maxDifferent: 0.24"];
  const outcome = await judge(striped(checks.map((check) => `{ image: color, equals: [1], ${check} }`)));
  assert.deepEqual(statuses(outcome), ["passed", "failed", "passed", "failed"]);
});

test("buffer values are compared in their type, from their offset, and NaN passes for no number", async () => {
  const outcome = await judge(`buffers: { b: { data: [{ i16: [7, -2] }, { f32: [1.5] }, { u32: [0x7fc00000] }] } }
expect:
  - { buffer: b, offset: 2, i16: [-2] }
  - { buffer: b, offset: 4, f32: [1.6], tolerance: 0.11 }
  - { buffer: b, i16: [7, -3] }
  - { buffer: b, offset: 8, f32: [0], tolerance: 1e30 }`);
  assert.deepEqual(statuses(outcome), ["passed", "passed", "failed", "failed"]);
  assert.deepEqual(messages(outcome).slice(0, 2), [
    'buffer "b" differs in 1 of 2 values',
    "value 1, at byte 2: found -2, wanted -3",
  ]);
});

test("an expectation between commands sees that moment of each frame", async () => {
  const outcome = await judge(`frames: 2
buffers: { b: { size: 4 } }
commands:
  - fillBuffer: { dstBuffer: b, data: frame }
  - expect: { buffer: b, u32: [0] }
  - fillBuffer: { dstBuffer: b, data: 9 }
expect: [{ buffer: b, u32: [9] }]`);
  assert.deepEqual(statuses(outcome), ["passed", "failed", "passed"]);
  assert.match(messages(outcome)[0], /^in frame 1, buffer "b"/);
});

test("a reference that matches leaves no pictures, and one that does not leaves two", () =>
  withScene(striped("{ image: color, matches: a.png }"), { "a.png": solidPng(4, 2, ORANGE) }, async (w) => {
    await w.render({ params: { tint: "[1, 0.2, 0, 1]" } });
    assert.deepEqual(w.list("out"), ["a.difference.png", "a.found.png"]);
    assert.deepEqual([...w.png("out/a.found.png").data.subarray(0, 8)], [0, 0, 0, 255, ...ORANGE]);
    const { data } = w.png("out/a.difference.png");
    const isMarked = Array.from({ length: 8 }, (_, i) => data[4 * i] !== data[4 * i + 1]);
    assert.deepEqual(isMarked, [true, false, false, false, true, false, false, false]);

    w.write("scene.yaml", striped("{ image: color, matches: a.png, rect: [1, 0, 3, 2] }"));
    assert.deepEqual(statuses(await w.render({ out: w.path("second") })), ["passed"]);
    assert.ok(!existsSync(w.path("second")));
  }));

test("a reference has the size of the image or of the rectangle", () => {
  const scene = striped("{ image: color, matches: a.png, rect: [1, 0, 3, 2] }, { image: color, matches: a.png }");
  return withScene(scene, { "a.png": solidPng(3, 2, ORANGE) }, async ({ render }) => {
    const outcome = await render();
    assert.deepEqual(statuses(outcome), ["passed", "failed"]);
    assert.equal(messages(outcome)[0], 'image "color" is 4×2, but its reference is 3×2');
  });
});

test("a missing reference is an error until update makes it; update then rewrites only what differs", () =>
  withScene(GOLDEN, {}, async ({ render, png, input }) => {
    for (const { report } of [await render(), await engine.check(input)]) {
      assert.equal(report.status, "invalid");
      assert.match(report.diagnostics[0].text, /scene\.yaml:6:.*no such file.*--update/s);
    }
    assert.deepEqual(statuses(await render({ update: true })), ["updated"]);
    assert.deepEqual([...png("golden/a.png").data.subarray(0, 4)], ORANGE);
    assert.deepEqual(statuses(await render({ update: true })), ["passed"]);
    const params = { tint: "[0, 0, 1, 1]" };
    assert.deepEqual(statuses(await render({ params })), ["failed"]);
    assert.deepEqual(statuses(await render({ params, update: true })), ["updated"]);
    assert.deepEqual(statuses(await render({ params })), ["passed"]);
  }));

test("an updated reference matches in every kind of format, and still tells a change", async () => {
  const formats = "b8g8r8a8_srgb r8_unorm r8g8_snorm r5g6b5_unorm_pack16 r16g16b16a16_sfloat r32_uint".split(" ");
  for (const format of formats) {
    await withScene(GOLDEN.replace("extent:", `format: ${format}, extent:`), {}, async ({ render }) => {
      const params = { tint: format.endsWith("uint") ? "[300, 0, 0, 0]" : "[0.3, 7, -0.4, 1]" };
      await render({ params, update: true });
      assert.deepEqual(statuses(await render({ params })), ["passed"], format);
      assert.deepEqual(statuses(await render({ params: { tint: "[1, 0, 0, 0]" } })), ["failed"], format);
    });
  }
});

test("signed bytes are compared with a reference by their values", () => {
  const scene = GOLDEN.replace("extent:", "format: r8_snorm, extent:").replace(
    "golden/a.png }",
    "golden/a.png }, { image: color, matches: golden/a.png, tolerance: 0.01 }",
  );
  return withScene(scene, {}, async ({ render }) => {
    const atSteps = (steps) => ({ tint: `[${steps} / 127, 0, 0, 0]` });
    await render({ params: atSteps(0), update: true });
    for (const steps of [1, -1])
      assert.deepEqual(statuses(await render({ params: atSteps(steps) })), ["failed", "passed"]);
  });
});

test("update neither replaces what is no picture, nor writes outside the root", async () => {
  await withScene(GOLDEN, { "golden/a.png": "my notes" }, async ({ render, text }) => {
    assert.equal((await render({ update: true })).report.status, "invalid");
    assert.equal(text("golden/a.png"), "my notes");
  });
  await withScene("", { "root/scene.yaml": GOLDEN, "elsewhere/x": "" }, async ({ path, list }) => {
    symlinkSync(path("elsewhere"), path("root/golden"));
    const { report } = await engine.render({ file: path("root/scene.yaml") }, { root: path("root"), update: true });
    assert.equal(report.status, "invalid");
    assert.deepEqual(list("elsewhere"), ["x"]);
  });
});
