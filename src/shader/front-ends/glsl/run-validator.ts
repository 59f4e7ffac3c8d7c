import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import type { Includer } from "../../../glsl/compile.ts";
import { extensionOf, type Stage } from "../../../vulkan/stages.ts";
import { readCachedShader, writeCachedShader } from "../shader-cache.ts";
import type { CompiledShader, ShaderSource } from "../shader-source.ts";
import { expandIncludes, hasInclude } from "./expand-includes.ts";
import { validatorFailure } from "./validator-failure.ts";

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
