import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import type { Diagnostic, Span } from "../../../base/diagnostic.ts";
import { InputError } from "../../../base/errors.ts";
import type { Includer } from "../../../glsl/compile.ts";
import { extensionOf, type Stage } from "../../../vulkan/stages.ts";
import { readCachedShader, writeCachedShader } from "../shader-cache.ts";
import type { CompiledShader, ShaderSource } from "../shader-source.ts";
import { type ExpandedLine, expandIncludes, hasInclude } from "./expand-includes.ts";

const AFTERMATH = /compilation terminated|compilation errors?\.|extra tokens -- expected newline|Missing entry point/;

/** glslang's log as an error that points into the user's files, unless the log knows no better than we do. */
function validatorFailure(log: string, lines: readonly ExpandedLine[], at: Span): InputError | undefined {
  if (log.includes("extension not supported")) return undefined;
  const entries = [...log.replace(/\n {4}/g, "").matchAll(/^ERROR: (?:\w+:(\d+): )?(.*)$/gm)];
  const diagnostics = entries.flatMap(([, number, text]) =>
    AFTERMATH.test(text)
      ? []
      : describe(text.trim(), number ? lines[Math.min(Number(number), lines.length) - 1] : undefined, at),
  );
  return diagnostics.length > 0 ? new InputError(diagnostics) : undefined;
}

function describe(text: string, line: ExpandedLine | undefined, at: Span): Diagnostic {
  if (line?.failure) return { severity: "error", message: line.failure, at: line.locate(1) };
  const [, token = "", reason = text] = /^'(.*?)' :\s+(.*)$/.exec(text) ?? [];
  const message = token ? `'${token}': ${reason}` : reason;
  return { severity: "error", message, at: line ? line.locate(columnOf(token, line.text)) : at };
}

/** glslang gives only a line, so the column is that of the token's first appearance, else of the line's first word. */
function columnOf(token: string, text: string): number {
  const found = /^\w+$/.test(token) ? text.search(new RegExp(`\\b${token}\\b`)) : -1;
  return (found >= 0 ? found : Math.max(text.search(/\S/), 0)) + 1;
}

const TIMEOUT_MS = 60_000;

/** Compiles a shader with a native glslang. Gives nothing if there is none, or if it lacks the extension as well. */
export function compileWithValidator(
  source: ShaderSource & { readonly stage: Stage },
  code: string,
  include: Includer,
  extension: string,
  cache: boolean,
): CompiledShader | undefined {
  const { stage, at, defines = {} } = source;
  const validator = findValidator();
  if (!validator) return undefined;
  const lines = expandIncludes(source, code, include);
  const text = `${lines.map((line) => line.text).join("\n")}\n`;
  const macros = Object.entries(defines).map(([name, value]) => `-D${name}=${value.replace(/[\r\n]/g, " ")}`);
  // It would follow an include by itself, past the file reader's confinement.
  if (hasInclude(text)) return undefined;

  const options = ["--target-env", "vulkan1.2", "--stdin", "-S", extensionOf(stage), ...macros];
  const key = JSON.stringify([validator.version, options, text]);
  const result = readCachedShader(key, cache) ?? run(validator.path, options, text);
  if (typeof result === "string") {
    const failure = validatorFailure(result, lines, at);
    if (failure) throw failure;
    return undefined;
  }
  writeCachedShader(key, result, cache);
  const message = `the built-in GLSL compiler lacks ${extension}, so ${validator.path} compiled this shader`;
  return {
    words: result,
    warnings: [{ severity: "warning", message, at, help: "give it as SPIR-V to run it anywhere" }],
  };
}

/** The first `glslangValidator` on PATH. Its size and date stand for its version, which would take a run to ask. */
function findValidator(): { readonly path: string; readonly version: string } | undefined {
  const name = process.platform === "win32" ? "glslangValidator.exe" : "glslangValidator";
  try {
    for (const folder of (process.env.PATH ?? "").split(delimiter).filter(isAbsolute)) {
      const path = join(folder, name);
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isFile()) return { path, version: `${path} ${stats.size} ${stats.mtimeMs}` };
    }
  } catch {
    // Without permission to look, there is none.
  }
  return undefined;
}

/** The SPIR-V, or else the log, which is empty if the program could not be started. */
function run(path: string, options: readonly string[], input: string): Uint32Array | string {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), "rastrum-"));
    const output = join(folder, "shader.spv");
    const done = spawnSync(path, [...options, "-o", output], {
      input,
      cwd: folder,
      encoding: "utf8",
      timeout: TIMEOUT_MS,
    });
    return done.status === 0 ? new Uint32Array(new Uint8Array(readFileSync(output)).buffer) : (done.stdout ?? "");
  } catch {
    return "";
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
