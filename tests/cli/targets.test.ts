import assert from "node:assert/strict";
import { test } from "node:test";
import { createRenderer, render } from "../../src/mod.ts";
import { x64Processor } from "../../src/runtime/hosts/x64-processor.ts";
import { runCli } from "../support/run-cli.ts";
import { clearScene, inWorkspace } from "../support/workspace.ts";

const processor = x64Processor();
const onX64 = { skip: processor instanceof Error && processor.message };
const QUICKLY = "--warmup 0 --time 0.01";

const ENDLESS = `buffers: { flag: { size: 4 } }
shaders:
  spin: { stage: compute, glsl: "#version 450\\nlayout(binding = 0) buffer B { uint f; };\\nvoid main() { while (f == 0); }" }
pipelines: { spin: { compute: spin } }
commands:
  - bindPipeline: spin
  - pushDescriptorSet: { writes: { 0: { buffer: flag } } }
  - dispatch: 8
`;

const withCli = (use) =>
  inWorkspace({ "ok.yaml": clearScene(), "endless.yaml": ENDLESS }, (workspace) => {
    const cli = (line, { env, ...options } = {}) =>
      runCli(workspace.folder, line.split(" "), { ...options, env: { RASTRUM_TARGET: "", ...env } });
    async function targetOf(line, options) {
      const { status, stderr } = await cli(`${line} --quiet --report r.json`, options);
      assert.deepEqual([status, stderr], [0, ""]);
      return JSON.parse(workspace.text("r.json")).results[0].target;
    }
    return use({ cli, targetOf });
  });

test("a report names the target: that of the flag, else that of the environment, else machine code", onX64, () =>
  withCli(async ({ cli, targetOf }) => {
    const env = { RASTRUM_TARGET: "wasm" };
    assert.equal(await targetOf("render ok.yaml"), "x64");
    assert.equal(await targetOf("render ok.yaml", { env }), "wasm");
    assert.equal(await targetOf("render ok.yaml --target x64", { env }), "x64");
    assert.equal(await targetOf("batch ok.yaml --target wasm"), "wasm");
    const { status, stderr } = await cli("render ok.yaml", { env: { RASTRUM_TARGET: "gpu" } });
    assert.equal(status, 2);
    assert.match(stderr, /RASTRUM_TARGET is "gpu", and must be one of auto, wasm, x64/);
  }),
);

test(
  "without Deno's permission, auto falls back without a word and x64 says why not",
  { skip: !process.versions.deno },
  () =>
    withCli(async ({ cli, targetOf }) => {
      const permissions = ["-A", "--deny-ffi"];
      assert.equal(await targetOf("render ok.yaml", { permissions }), "wasm");
      const { status, stderr } = await cli("render ok.yaml --target x64", { permissions });
      assert.equal(status, 2);
      assert.match(stderr, onX64.skip ? /the x64 target cannot run here/ : /cannot run here: Deno needs --allow-ffi/);
    }),
);

test("bench names its target, and warns of a baseline that was made on another", onX64, () =>
  withCli(async ({ cli }) => {
    assert.match((await cli(`bench ok.yaml ${QUICKLY} --target wasm --report a.json`)).stdout, /target +wasm\n/);
    const { stderr } = await cli(`bench ok.yaml ${QUICKLY} --baseline a.json --max-regression 1000000%`);
    assert.match(stderr, /warning: the baseline of ok.yaml was made on the wasm target, and this run is on x64/);
  }),
);

test("machine code on every thread stops at the time limit", onX64, () =>
  withCli(async ({ cli }) => {
    const { status, stderr } = await cli("render endless.yaml --target x64 --threads 3 --timeout 3");
    assert.equal(status, 3);
    assert.match(stderr, /time limit/);
  }),
);

test("the library takes a target", async () => {
  assert.equal((await render({ text: clearScene() }, { target: "wasm" })).report.target, "wasm");
  assert.throws(() => createRenderer({ target: "gpu" }), /target must be one of auto, wasm, x64, not gpu/);
});
