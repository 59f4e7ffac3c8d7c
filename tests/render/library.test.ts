import assert from "node:assert/strict";
import { test } from "node:test";
import { createRenderer, render, SceneError } from "../../src/mod.ts";
import { clearScene, inWorkspace } from "../support/workspace.ts";

const firstPixel = ({ images }) => [...images.get("a.png").data.subarray(0, 4)];

test("a scene may be a file, a text or an object, and nothing is written unasked", () =>
  inWorkspace({ "scene.yaml": clearScene(), data: "abcd" }, async ({ path, list }) => {
    assert.deepEqual(firstPixel(await render({ file: path("scene.yaml") })), [255, 51, 0, 255]);
    assert.deepEqual(
      firstPixel(await render({ text: clearScene() }, { params: { tint: [0, 1, 0, 1] } })),
      [0, 255, 0, 255],
    );
    const scene = { buffers: { b: { file: "data" } }, outputs: { "b.bin": "b" } };
    const { buffers } = await render({ scene, path: path("any.yaml") });
    assert.deepEqual([...buffers.get("b.bin")], [97, 98, 99, 100]);
    assert.deepEqual(list("."), ["data", "scene.yaml"]);
    await render({ text: clearScene() }, { out: path("out") });
    assert.deepEqual(list("out"), ["a.png"]);
  }));

test("calls that overlap each keep their own pixels, and a closed renderer refuses more", async () => {
  const renderer = createRenderer({ threads: 2 });
  const pending = [0.2, 0.4, 0.6].map((red) =>
    renderer.render({ text: clearScene() }, { params: { tint: [red, 0, 0, 1] } }),
  );
  await renderer[Symbol.asyncDispose]();
  assert.deepEqual(
    (await Promise.all(pending)).map((each) => firstPixel(each)[0]),
    [51, 102, 153],
  );
  await assert.rejects(renderer.render({ text: clearScene() }), /closed/);
});

test("a mistake rejects with its place, but a failed expectation is a result", async () => {
  await assert.rejects(render({ text: "images:\n  a: { extnt: [1, 1] }", path: "x.yaml" }), (error) => {
    assert.ok(error instanceof SceneError);
    assert.match(error.message, /^x\.yaml:2:8: error: /);
    return error.report.status === "invalid";
  });
  const { report } = await render({ text: clearScene("expect: [{ image: color, equals: [0] }]") });
  assert.equal(report.status, "failed");
});

test("arguments of the wrong kind are refused", async () => {
  await assert.rejects(render("scene.yaml"), TypeError);
  await assert.rejects(render({ text: clearScene() }, { threads: 0 }), RangeError);
});

test("an option that has no effect is a warning in the report, which fails no strict call", async () => {
  const said = ({ report }) =>
    report.diagnostics.map(({ severity, message, help }) => `${severity}: ${message}; ${help}`);
  const text = clearScene();
  assert.deepEqual(said(await render({ text }, { thread: 1, timeout: 5, strict: true, unset: undefined })), [
    'warning: unknown option "thread"; did you mean "threads"?',
    'warning: unknown option "timeout"; did you mean "timeoutSeconds"?',
  ]);
  const shared = { threads: 1, profile: true };
  const renderer = createRenderer(shared);
  assert.deepEqual(said(await renderer.render({ text }, shared)), []);
  assert.deepEqual(said(await renderer.render({ text, params: {} }, { cache: false })), [
    `warning: the input's "params" is ignored beside "text"; options go in the second argument`,
    'warning: the option "profile" is ignored where it is given; give it to render()',
    'warning: the option "cache" is ignored where it is given; give it to createRenderer()',
  ]);
  await renderer.close();
});
