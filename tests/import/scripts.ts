import assert from "node:assert/strict";
import { extname } from "node:path";
import { DiskReader } from "../../src/base/disk-reader.ts";
import { position } from "../../src/base/position.ts";
import { importScript } from "../../src/import/import-script.ts";
import { printScene } from "../../src/import/print-scene.ts";
import { SCRIPT_TOOLS } from "../../src/import/script-tools.ts";
import { engine } from "../render/support.ts";

export const toolOf = (path) => SCRIPT_TOOLS.get(extname(path));

export const runScript = (text, path = "test.amber") => engine.render({ text, path });

/** Each error as its line and its message. */
export const errorsOf = ({ diagnostics }) =>
  diagnostics
    .filter(({ severity }) => severity === "error")
    .map(({ at, message }) => `${position(at).line}: ${message}`);

/** Runs a script, and then the YAML that it is printed as. The probes that end in `# fails` must fail, and no others. */
export async function checkScript(text, path = "test.amber") {
  const outcome = await runScript(text, path);
  const lines = text.split("\n").flatMap((line, i) => (line.endsWith("# fails") ? [i + 1] : []));
  const errors = errorsOf(outcome);
  assert.deepEqual([...new Set(errors.map((error) => Number.parseInt(error, 10)))], lines, errors.join("\n"));
  assert.equal(outcome.report.status, lines.length > 0 ? "failed" : "passed", errors.join("\n"));
  assert.ok(outcome.report.expectations.length > 0);

  const yaml = printScene(await importScript({ path, text }, toolOf(path), { files: new DiskReader() }));
  const verdicts = ({ report }) => report.expectations.map(({ status }) => status);
  assert.deepEqual(verdicts(await engine.render({ text: yaml })), verdicts(outcome), yaml);
  return outcome;
}

export const glsl = (declarations, body) => `#version 450\n${declarations}\nvoid main() { ${body} }`;

export const shader = (stage, name, declarations, body) =>
  `SHADER ${stage} ${name} GLSL\n${glsl(declarations, body)}\nEND`;

export const COLOR_OUTPUT = "layout(location = 0) out vec4 color;";
