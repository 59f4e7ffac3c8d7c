import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { PROJECT, runCli, startCli, until } from "../support/run-cli.ts";
import { endlessScene } from "../support/small-scenes.ts";
import { clearScene, inWorkspace } from "../support/workspace.ts";

const POSIX = { skip: process.platform === "win32" };

async function interrupt({ child, done }) {
  child.kill("SIGINT");
  const { status, signal } = await done;
  assert.ok(status === 130 || signal === "SIGINT", `ended with ${status ?? signal}`);
}

test("Ctrl-C among the writes leaves only whole files", POSIX, () =>
  inWorkspace({ "s.yaml": clearScene('frames: 9999\noutputs: { "{frame}.png": color }') }, async (w) => {
    const running = startCli(w.folder, ["render", "s.yaml"]);
    await until(() => existsSync(w.path("out/0010.png")));
    await interrupt(running);
    for (const name of w.list("out")) assert.equal(/^\d+\.png$/.test(name) && w.png(`out/${name}`).width, 4, name);
  }),
);

test("Ctrl-C stops an endless shader, also after a file has been written", POSIX, () =>
  inWorkspace({ "s.yaml": endlessScene(2) }, async ({ folder, path }) => {
    const running = startCli(folder, ["render", "s.yaml", "--timeout", "60"]);
    await until(() => existsSync(path("out/0000.bin")));
    await new Promise((resolve) => setTimeout(resolve, 200));
    await interrupt(running);
  }),
);

test("a disk that takes no more exits 3, and keeps the earlier file", POSIX, () => {
  const files = { "s.yaml": "buffers: { b: { size: 50000000 } }\noutputs: { b.bin: b }", "out/b.bin": "earlier" };
  return inWorkspace(files, async ({ folder, list, text }) => {
    const prefix = ["sh", "-c", `trap '' XFSZ; ulimit -f 20000; exec "$@"`, "sh"];
    const { status, stderr } = await runCli(folder, ["render", "s.yaml"], { prefix });
    assert.match(stderr, /^s\.yaml:2:\d+: error: cannot write "out\/b\.bin": the file is larger/);
    assert.deepEqual([status, list("out"), text("out/b.bin")], [3, ["b.bin"], "earlier"]);
  });
});

test("watch outlives an error, and follows a file that the scene reads", () =>
  inWorkspace({ "s.yaml": "nonsense: 1" }, async ({ folder, write, text }) => {
    const { child, output, done } = startCli(folder, ["render", "s.yaml", "--watch"]);
    const rounds = (count) => until(() => output.stderr.split("watching").length > count);
    try {
      await rounds(1);
      write("s.yaml", "buffers: { b: { file: data } }\noutputs: { b.bin: b }");
      await rounds(2);
      assert.match(output.stderr, /nonsense.*no such file/s);
      write("data", "fresh");
      await rounds(3);
      assert.equal(text("out/b.bin"), "fresh");
    } finally {
      child.kill();
      await done;
    }
  }));

test("a compiler that Deno may not read is a matter of permission, not a fault", { skip: !process.versions.deno }, () =>
  inWorkspace(
    { "s.yaml": "shaders: { s: { wgsl: '@compute @workgroup_size(1) fn main() {}' } }" },
    async ({ folder }) => {
      const compiler = createRequire(import.meta.url).resolve("naga-wasm/naga_bg.wasm");
      const args = ["check", "s.yaml", "--no-cache"];
      const { status, stderr } = await runCli(folder, args, { permissions: ["-A", `--deny-read=${compiler}`] });
      assert.match(stderr, /^error: Deno denies read access to ".*naga_bg\.wasm", run again with the --allow-read/);
      assert.equal(status, 2);
    },
  ),
);

test("Deno needs no permission but to read, and to write the outputs", { skip: !process.versions.deno }, () =>
  inWorkspace({ "bad.yaml": "images: [" }, async ({ folder, list }) => {
    const permissions = [`--allow-read=.,${PROJECT}`, "--allow-write=out"];
    const flags = "--set width=64 --set height=36 --threads 2 --report out/r.html".split(" ");
    const good = await runCli(folder, ["render", `${PROJECT}scenes/lit-mesh.yaml`, ...flags], { permissions });
    assert.deepEqual([good.stderr, list("out")], ["", ["lit-mesh.png", "r.html"]]);
    assert.match((await runCli(folder, ["check", "bad.yaml"], { permissions })).stderr, /^bad\.yaml:1:/);
  }),
);
