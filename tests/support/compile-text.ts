import assert from "node:assert/strict";
import { InputError, RastrumError } from "../../src/base/errors.ts";
import { formatDiagnostic } from "../../src/base/format-diagnostic.ts";
import { compileScene, loadScene } from "../../src/extensions/mod.ts";
import { compileShader } from "../../src/shader/compile-shader.ts";

/** A file reader over `{ path: text or bytes }`. */
export function filesOf(contents = {}) {
  return {
    read(path) {
      if (!Object.hasOwn(contents, path)) throw new InputError(`cannot read "${path}": there is no such file`);
      return typeof contents[path] === "string" ? new TextEncoder().encode(contents[path]) : contents[path];
    },
  };
}

/** Compiles the text of a scene named `scene.yaml`. */
export async function compileText(text, { files = {}, set = {} } = {}) {
  const reader = filesOf(files);
  const scene = await loadScene(
    { path: "scene.yaml", text },
    { files: reader, overrides: new Map(Object.entries(set)) },
  );
  return await compileScene(scene, { files: reader, cache: false });
}

/** The error that a scene is refused with, and its `text` as a terminal would show it. */
export async function refusalOf(text, options = {}) {
  const error = await compileText(text, options).then(
    () => assert.fail(`this was accepted:\n${text.slice(0, 2000)}`),
    (thrown) => thrown,
  );
  if (!(error instanceof RastrumError)) throw error;
  return Object.assign(error, { text: error.diagnostics.map((each) => formatDiagnostic(each)).join("\n") });
}

/** The bytes that a program's first frame starts with in one buffer. */
export function initialBytes(program, name) {
  const bytes = new Uint8Array(program.buffers.get(name).size);
  for (const { kind, target, data } of [...program.setup, ...program.record(0)]) {
    if (kind === "updateBuffer" && target.buffer.name === name) bytes.set(data, target.offset);
  }
  return bytes;
}

/** The bytes of a `.spv` file, for tests that would otherwise compile one shader many times. */
export async function spirvOf(stage, body) {
  const at = { source: { path: "shader", text: "" }, offset: 0 };
  const source = { language: "glsl", code: `#version 450\n${body}`, stage, path: "shader", at, locate: () => at };
  const { words } = await compileShader(source, { files: filesOf(), cache: false });
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
}
