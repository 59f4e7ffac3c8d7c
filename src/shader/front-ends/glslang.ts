import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import { extensionOf } from "../../vulkan/stages.ts";
import type { Stage } from "../shader.ts";

/** SPIR-V, or the compiler's account of why there is none. */
interface GlslangResult {
  readonly words?: Uint32Array;
  readonly log: string;
}

interface Glslang {
  compileGLSL(text: string, stage: Stage, debug: boolean, spirvVersion: string): Uint32Array;
}

const VALIDATOR_TIMEOUT_MS = 60_000;

let builtIn: Glslang | undefined;
let printed: string[] = [];

function loadBuiltIn(): Glslang {
  const create = createRequire(import.meta.url)("@webgpu/glslang");
  const print = (line: string) => printed.push(line);
  // Its start-up code claims the process's uncaught errors, which are not its to handle.
  const emitter: NodeJS.EventEmitter = process;
  const events = ["uncaughtException", "unhandledRejection"];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  const glslang: Glslang = create({ print, printErr: print });
  for (const event of events) {
    for (const listener of emitter.listeners(event)) {
      if (!before.has(listener)) emitter.removeListener(event, listener as () => void);
    }
  }
  return glslang;
}

/** Runs the WebAssembly build of glslang, which prints its errors in place of throwing them. */
export function runBuiltIn(text: string, stage: Stage): GlslangResult {
  builtIn ??= loadBuiltIn();
  printed = [];
  try {
    return { words: builtIn.compileGLSL(text, stage, false, "1.3"), log: "" };
  } catch (error) {
    // After a trap or a stack overflow its heap cannot be trusted.
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) builtIn = undefined;
    return { log: printed.join("\n") };
  }
}

/** The first `glslangValidator` on PATH. Its size and date stand for its version, which would take a run to ask. */
export function findValidator(): { readonly path: string; readonly version: string } | undefined {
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

/** Runs a native glslang. The log is empty if it could not be started. */
export function runValidator(path: string, text: string, stage: Stage): GlslangResult {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), "rastrum-"));
    const output = join(folder, "shader.spv");
    const options = ["--target-env", "vulkan1.2", "--stdin", "-S", extensionOf(stage), "-o", output];
    const run = spawnSync(path, options, { input: text, cwd: folder, encoding: "utf8", timeout: VALIDATOR_TIMEOUT_MS });
    if (run.status !== 0) return { log: run.stdout ?? "" };
    return { words: new Uint32Array(new Uint8Array(readFileSync(output)).buffer), log: "" };
  } catch {
    return { log: "" };
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
