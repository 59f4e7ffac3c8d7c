// Rebuilds NAME.spv beside each GLSL file NAME of a stage that only a `glslangValidator` on PATH can compile.
// Usage: bun scripts/compile-shaders.ts
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { DiskReader } from "../src/base/disk-reader.ts";
import { RastrumError } from "../src/base/errors.ts";
import { printDiagnostics } from "../src/cli/terminal.ts";
import { compileShader } from "../src/shader/compile-shader.ts";
import { hasBuiltInCompiler } from "../src/shader/front-ends/compile-glsl.ts";
import { extensionOf, stageOfFile } from "../src/vulkan/stages.ts";

const FOLDERS = ["scenes", "bench", "tests"];

async function rebuild(path: string): Promise<void> {
  const stage = stageOfFile(path);
  if (!stage || extname(path) !== `.${extensionOf(stage)}`) return;
  const text = readFileSync(path, "utf8");
  // The built-in compiler lacks these extensions in its own stages too.
  if (hasBuiltInCompiler(stage) && !/GL_EXT_(ray_query|mesh_shader)/.test(text)) return;
  const locate = (line: number, column: number) => {
    const before = text.split("\n", line - 1).reduce((sum, { length }) => sum + length + 1, 0);
    return { source: { path, text }, offset: before + column - 1 };
  };
  const source = { language: "glsl", code: text, stage, path, at: locate(1, 1), locate } as const;
  const { words } = await compileShader(source, { files: new DiskReader(), cache: false });
  writeFileSync(`${path}.spv`, words);
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
for (const folder of FOLDERS) {
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    await rebuild(join(folder, name)).catch((error) => {
      if (!(error instanceof RastrumError)) throw error;
      printDiagnostics(error.diagnostics);
      process.exitCode = error.exitStatus;
    });
  }
}
