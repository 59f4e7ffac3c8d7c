import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { render } from "../../src/mod.ts";
import { shaderFromFile } from "../../src/scene/sections/shader-file.ts";
import { createShader } from "../../src/shader/create-shader.ts";
import { refusalOf } from "../support/compile-text.ts";
import { PROJECT, runCli } from "../support/run-cli.ts";
import { inWorkspace } from "../support/workspace.ts";

const FILES = {
  "a.comp": "#version 450\n#include <size.h>\nlayout(local_size_x = SIZE, local_size_y = TALL) in;\nvoid main() {}",
  "lib/size.h": "#define SIZE (TALL + WIDE)",
  "bad.mesh.frag": "#version 450\nvoid main() { discard; oops; }",
  "b.wgsl": "@compute @workgroup_size(5) fn main() {}",
};
const OPTIONS = ["-I", "lib", "-DTALL=2", "-D", "WIDE"];

const sizeOf = (path) =>
  createShader({ name: "s", words: new Uint32Array(new Uint8Array(readFileSync(path)).buffer) }).reflection
    .workgroupSize;

test("compile writes each shader that it can, and reports the others", () =>
  inWorkspace(FILES, async ({ folder, path, list }) => {
    const { status, stderr } = await runCli(folder, [
      "compile",
      "a.comp",
      "bad.mesh.frag",
      "b.wgsl",
      "-o",
      "out",
      ...OPTIONS,
    ]);
    assert.match(stderr, /^bad.mesh.frag:2:24: error: undeclared identifier "oops"/);
    assert.equal(status, 2);
    assert.deepEqual(list("out"), ["a.comp.spv", "b.wgsl.spv"]);
    assert.deepEqual(sizeOf(path("out/a.comp.spv")), [3, 2, 1]);
  }));

test("compile replaces no file that the shader is made from", () =>
  inWorkspace(FILES, async ({ folder, text }) => {
    const { status, stderr } = await runCli(folder, ["compile", "a.comp", "-o", "lib/size.h", ...OPTIONS]);
    assert.match(stderr, /is not replaced/);
    assert.deepEqual([status, text("lib/size.h")], [2, FILES["lib/size.h"]]);
  }));

test("Bun and Deno write the same bytes", { skip: !process.versions.deno }, () =>
  inWorkspace({}, async ({ folder, path }) => {
    const args = ["compile", `${PROJECT}tests/glsl/valid/memory.comp`, "-o"];
    await runCli(folder, [...args, "deno.spv"]);
    spawnSync(`${PROJECT}node_modules/.bin/bun`, [`${PROJECT}src/main.ts`, ...args, path("bun.spv")]);
    assert.deepEqual(readFileSync(path("deno.spv")), readFileSync(path("bun.spv")));
  }),
);

test("check translates a bare shader of any stage, and so finds what only a scene would", () =>
  inWorkspace(
    { "huge.comp": "#version 450\nvoid main() { float a[100000]; a[gl_LocalInvocationIndex] = 1.0; }" },
    async ({ path }) => {
      const shaders = [
        "glsl/valid/patch.tesc",
        "glsl/valid/streams.geom",
        "mesh/shaders/nv-facets.mesh",
        "mesh/shaders/ext-choose.task",
        "rays/shaders/calls.rint",
        "rays/shaders/query.comp",
      ];
      const { stdout, stderr } = await runCli(`${PROJECT}tests`, ["check", ...shaders, path("huge.comp")]);
      assert.equal(stdout, [...shaders.map((name) => `${name}: ok\n`), `${path("huge.comp")}: 1 error\n`].join(""));
      assert.match(stderr, /dynamically indexed arrays/);
    },
  ));

test("check takes the options of compile, and standard input", () =>
  inWorkspace(FILES, async ({ folder }) => {
    const { status, stdout } = await runCli(folder, ["check", "-", "--stage", "comp", ...OPTIONS], {
      input: FILES["a.comp"],
    });
    assert.deepEqual([status, stdout], [0, "<stdin>: ok\n"]);
  }));

test("a file whose name does not tell its stage may say it as for glslc", () => {
  const stageOf = (word) =>
    shaderFromFile({ path: "a.glsl", bytes: Buffer.from(`#pragma shader_stage(${word})`) }).stage;
  const stages = ["fragment", "tesseval", "anyhit", "pixel"].map(stageOf);
  assert.deepEqual(stages, ["fragment", "tessellation_evaluation", "any_hit", undefined]);
});

test("a scene's defines take numbers as they are spelt, params, texts and switches", () => {
  const scene = `
params: { n: 2 * 3, scale: 2.0, tint: [1, 2, 4], on: true }
buffers: { out: { size: 20 } }
shaders:
  cs:
    file: s.comp
    includePaths: lib
    defines: { N: n, SCALE: scale, HALF: 2.0, TINT: tint, ON: on, OFF: false, TWICE(x): (x + x) }
pipelines: { p: { compute: cs } }
descriptorSets: { d: { 0: { buffer: out } } }
commands: [{ bindPipeline: p }, { bindDescriptorSets: { descriptorSets: [d] } }, { dispatch: 1 }]
expect: [{ buffer: out, f32: [6, 0.5, 0.5, 4, 2] }]`;
  const shader = `#version 450
    #include "out.h"
    #if ON && !defined(OFF)
    void main() { v = float[](N, 1 / SCALE, 1 / HALF, TINT.z, TWICE(ON)); }
    #endif`;
  const files = { "s.yaml": scene, "s.comp": shader, "lib/out.h": "layout(binding = 0) buffer B { float v[5]; };" };
  return inWorkspace(files, async ({ path }) => {
    const { report } = await render({ file: path("s.yaml") });
    assert.deepEqual(
      report.expectations.map(({ status }) => status),
      ["passed"],
    );
  });
});

test("defines are for GLSL, and cannot change from frame to frame", async () => {
  assert.match((await refusalOf("shaders: { s: { wgsl: x, defines: { A: 1 } } }")).text, /only for GLSL/);
  const scene = "params: { t: frame / 2 }\nshaders: { s: { stage: comp, glsl: x, defines: { A: t } } }";
  assert.match((await refusalOf(scene)).text, /^scene.yaml:2:\d+: .*from frame to frame/);
});
