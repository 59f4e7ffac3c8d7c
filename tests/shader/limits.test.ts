import assert from "node:assert/strict";
import { test } from "node:test";
import { render } from "../../src/mod.ts";
import { inWorkspace } from "../support/workspace.ts";

const lines = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("\n");
const glsl = (declarations, body = "") => ({
  "c.comp": `#version 450\nlayout(binding = 0) buffer O { float o[]; };\n${declarations}\nvoid main() { ${body} }`,
});

const PAST = [
  ["a long source", () => glsl(`// ${"x".repeat(1 << 22)}`), /4194304/],
  [
    "a chain of includes",
    () => ({
      ...glsl('#include "0"'),
      ...Object.fromEntries(Array.from({ length: 70 }, (_, i) => [`./${i}`, `#include "${i + 1}"`])),
    }),
    /64/,
  ],
  [
    "a chain of calls",
    () => glsl(`void f0() {}\n${lines(70, (i) => `void f${i + 1}() { f${i}(); }`)}`, "f70();"),
    /depth of calls.* 64/,
  ],
  [
    "a huge module",
    () => ({ "c.spv": new Uint32Array((4 << 20) + 1).fill(0x07230203, 0, 1).fill(0x10000, 1, 2) }),
    /4194304/,
  ],
  [
    "few instructions on wide values",
    () =>
      glsl(
        `mat4 f0(mat4 m) { return m * m; }\n${lines(14, (i) => `mat4 f${i + 1}(mat4 m) { return f${i}(f${i}(m)); }`)}`,
        "o[0] = f14(mat4(o[1]) + o[2])[0][0];",
      ),
    /scalar operations.* 1000000/,
  ],
  ["a huge variable", () => glsl("", "float a[300000]; a[1] = o[1]; o[0] = a[1];"), /262144/],
  ["too much workgroup memory", () => glsl("shared float s[16385];", "s[1] = o[1]; o[0] = s[2];"), /65536/],
  ["too many invocations", () => glsl("layout(local_size_x = 64, local_size_y = 32) in;"), /invocations.* 1024/],
];

for (const [what, make, message] of PAST) {
  test(`${what}: the refusal names the limit and a place`, () => {
    const files = make();
    return inWorkspace(files, async ({ path }) => {
      const scene = {
        buffers: { o: { size: 16 } },
        shaders: { c: { file: Object.keys(files)[0], stage: "compute" } },
        pipelines: { p: { compute: "c" } },
        descriptorSets: { d: { 0: { buffer: "o" } } },
        commands: [{ bindPipeline: "p" }, { bindDescriptorSets: { descriptorSets: ["d"] } }, { dispatch: 1 }],
      };
      const text = JSON.stringify(scene, null, 1);
      await assert.rejects(render({ text, path: path("s.json") }, { cache: false }), ({ report }) => {
        const [first] = report.diagnostics;
        assert.equal(report.status, "aborted", first.text);
        assert.match(first.message, message);
        assert.match(first.text, /^.*:\d+:\d+: error/);
        return true;
      });
    });
  });
}
