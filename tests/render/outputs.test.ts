import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import UPNG from "upng-js";
import { clearScene, solidPng } from "../support/workspace.ts";
import { messages, withScene } from "./support.ts";

const FADE = `frames: 3\n${clearScene("").replace("[1, 0.2, 0, 1]", "[frame / 5, 0, 0, 1]")}`;

test("a name with {frame} gets each frame, and any other the last", () =>
  withScene(`${FADE}outputs: { "f/{frame}.png": color, last.png: color }`, {}, async ({ render, list, png }) => {
    await render();
    assert.deepEqual(list("out/f"), ["0000.png", "0001.png", "0002.png"]);
    const reds = ["f/0000", "f/0001", "f/0002", "last"].map((name) => png(`out/${name}.png`).data[0]);
    assert.deepEqual(reds, [0, 51, 102, 102]);
  }));

test("frames that are encoded while the next one renders keep their own pixels", () =>
  withScene(
    `${FADE.replace("[4, 2]", "[1024, 600]")}outputs: { "{frame}.png": color }`,
    {},
    async ({ render, png }) => {
      await render();
      assert.deepEqual(
        [0, 1, 2].map((frame) => png(`out/000${frame}.png`).data.at(-4)),
        [0, 51, 102],
      );
    },
  ));

test("an animation holds every frame, at its rate", () =>
  withScene(`${FADE}outputs: { a.png: { image: color, framesPerSecond: 10 } }`, {}, async ({ render, path }) => {
    await render();
    const animation = UPNG.decode(new Uint8Array(readFileSync(path("out/a.png"))).buffer);
    assert.deepEqual(
      animation.frames.map(({ delay }) => delay),
      [100, 100, 100],
    );
    assert.deepEqual(
      UPNG.toRGBA8(animation).map((frame) => new Uint8Array(frame)[0]),
      [0, 51, 102],
    );
  }));

test("an animation that would not fit in memory is refused at its first frame", () => {
  const scene = `frames: 300\n${clearScene("outputs: { a.png: { image: color, framesPerSecond: 10 } }")}`;
  return withScene(scene.replace("[4, 2]", "[1024, 1024]"), {}, async ({ render }) => {
    const { report } = await render();
    assert.deepEqual([report.status, report.frames], ["aborted", 1]);
    assert.match(report.diagnostics[0].message, /limit of 1 GiB/);
  });
});

test("a buffer is written as its bytes", () =>
  withScene("buffers: { b: { u16: [1, 258] } }\noutputs: { b.bin: b }", {}, async ({ render, path }) => {
    await render();
    assert.deepEqual([...readFileSync(path("out/b.bin"))], [1, 0, 2, 1]);
  }));

test("the hash is of the pixels, whichever way the PNG is written", () =>
  withScene(clearScene(), {}, async ({ render }) => {
    const wanted = createHash("sha256")
      .update(Buffer.alloc(32, Buffer.from([255, 51, 0, 255])))
      .digest("hex");
    for (const png of ["fast", "small"]) {
      assert.equal((await render({ png, detail: { profile: true } })).report.outputs[0].sha256, wanted);
    }
  }));

test("no output, nor its folder, lands outside through a linked folder", () =>
  withScene(clearScene("outputs: { link/deep/a.png: color }"), { "elsewhere/x": "", "out/x": "" }, async (w) => {
    symlinkSync(w.path("elsewhere"), w.path("out/link"));
    const { report } = await w.render();
    assert.equal(report.status, "invalid");
    assert.match(report.diagnostics[0].text, /scene\.yaml:6:\d+: error: "link\/deep\/a\.png" would land outside/);
    assert.deepEqual(w.list("elsewhere"), ["x"]);
  }));

test("a dangling link is not followed either", () =>
  withScene(clearScene("outputs: { link/a.png: color }"), { "out/x": "" }, async ({ render, path }) => {
    symlinkSync(path("elsewhere"), path("out/link"));
    assert.equal((await render()).report.status, "invalid");
    assert.ok(!existsSync(path("elsewhere")));
  }));

test("a link in an output's place is replaced, and the output folder itself may be a link", () =>
  withScene(clearScene(), { precious: "mine", "real/x": "" }, async ({ render, path, text, png }) => {
    symlinkSync(path("real"), path("out"));
    symlinkSync(path("precious"), path("real/a.png"));
    await render();
    assert.equal(text("precious"), "mine");
    assert.equal(png("real/a.png").width, 4);
  }));

test("an output never replaces a file that the scene reads, or its reference", async () => {
  const files = { "a.png": solidPng(4, 2, [9, 9, 9, 255]) };
  const texture = "images: { color: { file: a.png } }\noutputs: { a.png: color }";
  const golden = clearScene("outputs: { a.png: color }\nexpect: [{ image: color, matches: a.png }]");
  for (const scene of [texture, golden]) {
    await withScene(scene, files, async ({ render, folder, path }) => {
      assert.match(messages(await render({ out: folder }))[0], /because the scene reads that file/);
      assert.deepEqual(readFileSync(path("a.png")), files["a.png"]);
    });
  }
});

test("a write that fails leaves no temporary file", () =>
  withScene(clearScene(), {}, async ({ render, path, list }) => {
    mkdirSync(path("out/a.png"), { recursive: true });
    assert.match(messages(await render())[0], /^cannot write ".*a\.png"/);
    assert.deepEqual(list("out"), ["a.png"]);
  }));

test("a frame that fails keeps those before it, and an earlier run's last picture", () => {
  const scene = `frames: 3
images: { color: { extent: [1, 1] } }
buffers: { b: { size: 8 } }
commands: [{ fillBuffer: { dstBuffer: b, dstOffset: 4 * frame, size: 4, data: 1 } }]
outputs: { "{frame}.png": color, last.png: color }`;
  return withScene(scene, { "out/last.png": "earlier" }, async ({ render, list, text }) => {
    assert.equal((await render()).report.status, "invalid");
    assert.deepEqual(list("out"), ["0000.png", "0001.png", "last.png"]);
    assert.equal(text("out/last.png"), "earlier");
  });
});
