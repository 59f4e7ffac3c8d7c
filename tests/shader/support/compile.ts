import assert from "node:assert/strict";
import { InputError, RastrumError } from "../../../src/base/errors.ts";
import { position } from "../../../src/base/position.ts";
import { compileShader } from "../../../src/shader/compile-shader.ts";
import { createShader } from "../../../src/shader/create-shader.ts";

/** A shader that is a file of its own, `folder/main`. */
export function sourceOf(code, { language = "glsl", stage = "compute", ...rest } = {}) {
  const source = { path: "folder/main", text: code };
  const lineStart = (line) => code.split("\n", line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  const locate = (line, column) => ({ source, offset: lineStart(line) + column - 1 });
  return { language, stage, code, path: source.path, at: { source, offset: 0 }, locate, ...rest };
}

export function compile(code, { files = {}, cache = false, ...kind } = {}) {
  const read = (path) => {
    const text = files[path.replaceAll("\\", "/")];
    if (text === undefined) throw new InputError("there is no such file");
    return new TextEncoder().encode(text);
  };
  return compileShader(sourceOf(code, kind), { files: { read }, cache });
}

export async function shaderOf(code, options = {}) {
  const { words } = await compile(code, options);
  const { stage, entryPoint, specialization } = options;
  return createShader({ name: "test", words, stage, entryPoint, specialization, at: sourceOf(code).at });
}

/** The error that `work` must end in, with the place of its first diagnostic as `path:line:column`. */
export async function refusal(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof RastrumError)) throw error;
    const [first] = error.diagnostics;
    const { line, column } = position(first.at);
    return { ...first, kind: error.name, place: `${first.at.source.path.replaceAll("\\", "/")}:${line}:${column}` };
  }
  assert.fail("it was accepted");
}
