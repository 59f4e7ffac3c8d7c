import assert from "node:assert/strict";
import { chmodSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { compileShader } from "../../src/shader/compile-shader.ts";
import { NAGA_VERSION } from "../../src/shader/front-ends/wgsl/compile-wgsl.ts";
import { withEnvironment } from "../support/with-environment.ts";
import { inWorkspace } from "../support/workspace.ts";
import { compile, refusal, shaderOf, sourceOf } from "./support/compile.ts";

const SIZED = "layout(local_size_x = SIZE) in;\nvoid main() {}\n";

test("a GLSL error points at its token", async () => {
  const error = await refusal(() => compile("#version 450\nvoid main() {\n  int xx = 1 + x;\n}\n"));
  assert.equal(error.place, "folder/main:3:16");
  assert.match(error.message, /undeclared identifier "x"/);
});

test("a syntax error points at the unexpected token, and spells it", async () => {
  const error = await refusal(() => compile("#version 450\nvoid main() { int a }\n"));
  assert.equal(error.place, "folder/main:2:21");
  assert.match(error.message, /expected ";" before "}"/);
});

test("GLSL without a version, a stage or a main is told so", async () => {
  assert.match((await refusal(() => compile("void main() {}"))).help, /#version 450/);
  assert.match((await refusal(() => compile("#version 450\n", { stage: null }))).message, /needs a stage/);
  assert.match((await refusal(() => compile("#version 450\nvoid f() {}"))).message, /no main function/);
});

test("an include is relative to the file that names it", async () => {
  const files = { "folder/lib/a.glsl": '#include "../b.glsl"', "folder/b.glsl": "#define SIZE 7" };
  const shader = await shaderOf(`#version 450\n#include "lib/a.glsl"\n${SIZED}`, { files });
  assert.deepEqual(shader.reflection.workgroupSize, [7, 1, 1]);
});

test("errors inside and after an include point at the right file and line", async () => {
  const code = '#version 450\n#include "a.glsl"\nvoid main() { late; }\n';
  const inside = await refusal(() => compile(code, { files: { "folder/a.glsl": "\r\nint f() { return early; }" } }));
  assert.equal(inside.place, "folder/a.glsl:2:18");
  const after = await refusal(() => compile(code, { files: { "folder/a.glsl": "\n\n#line 90\n\n" } }));
  assert.equal(after.place, "folder/main:3:15");
});

test("a missing include is an error only where the preprocessor reaches it", async () => {
  await compile('#version 450\n#if 0\n#include "no"\n#endif\n/*\n#include "no"\n*/\nvoid main() {}');
  const error = await refusal(() => compile('#version 450\n#include "no"\nvoid main() {}'));
  assert.equal(error.place, "folder/main:2:11");
  assert.match(error.message, /cannot include "no"/);
});

test("guards and #pragma once end a circle of includes, which is otherwise an error", async () => {
  const code = '#version 450\n#include "a"\n#include "a"\nvoid main() {}';
  await compile(code, { files: { "folder/a": '#pragma once\n#include "a"\nint x;' } });
  await compile(code, { files: { "folder/a": '#ifndef A\n#define A\n#include "a"\nint x;\n#endif' } });
  const error = await refusal(() => compile(code, { files: { "folder/a": '#include "a"' } }));
  assert.match(error.message, /includes itself/);
});

test("includes that multiply stop at the size limit", async () => {
  const level = (i) => [`folder/${i}`, i < 40 ? `#include "${i + 1}"\n`.repeat(2) : `// ${"x".repeat(1000)}`];
  const files = Object.fromEntries(Array.from({ length: 41 }, (_, i) => level(i)));
  assert.equal((await refusal(() => compile('#version 450\n#include "0"', { files }))).kind, "LimitError");
});

test("an extension that no compiler has is unsupported, by name", async () => {
  const code = "#version 450\n#extension GL_EXT_imaginary : require\nvoid main() {}";
  const error = await withEnvironment({ PATH: "" }, () => refusal(() => compile(code)));
  assert.equal(error.kind, "UnsupportedError");
  assert.match(error.message, /GL_EXT_imaginary/);
  assert.match(error.help, /glslangValidator/);
});

test("glslangValidator compiles only what the built-in cannot, with a warning", async () => {
  if (process.platform === "win32") return;
  const script = '#!/bin/sh\n/bin/cat >/dev/null\nfor last; do :; done\nprintf "ABCD" > "$last"\n';
  await inWorkspace({ glslangValidator: script }, async ({ folder, path }) => {
    chmodSync(path("glslangValidator"), 0o755);
    await withEnvironment({ PATH: folder }, async () => {
      const fallback = await compile("#version 450\n#extension GL_EXT_newer : require\nvoid main() {}");
      assert.deepEqual([...fallback.words], [0x44434241]);
      assert.match(fallback.warnings[0].message, /glslangValidator/);
      assert.deepEqual((await compile("#version 450\nvoid main() { int ordinary; }")).warnings, []);
      // It would read the file by itself.
      await refusal(() =>
        compile('#version 450\n#extension GL_EXT_newer : require\n#inc\\\nlude "secret"\nvoid main() {}'),
      );
    });
  });
});

test("a WGSL error points at its token", async () => {
  const code = "@compute @workgroup_size(1)\nfn main() { let a = b; }";
  const error = await refusal(() => compile(code, { language: "wgsl" }));
  assert.equal(error.place, "folder/main:2:21");
});

test("a binary that is not whole words is refused", async () => {
  const source = { ...sourceOf("", { language: "spirv" }), code: new Uint8Array(7) };
  assert.match((await refusal(() => compileShader(source, {}))).message, /not SPIR-V/);
});

test("the cache key names the installed naga", () => {
  const { devDependencies } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  assert.equal(NAGA_VERSION, devDependencies["naga-wasm"]);
});
