import { statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { DiskReader } from "../../base/disk-reader.ts";
import { InputError } from "../../base/errors.ts";
import { whileWriting } from "../../base/write-file.ts";
import { explainError } from "../../render/job.ts";
import { compileShaderFile } from "../../render/shader-file.ts";
import { defineCommand } from "../command.ts";
import { optional, PATH } from "../flag.ts";
import { writeUninterrupted } from "../interrupts.ts";
import { readInput } from "../operands.ts";
import { SCENE_FLAGS } from "../scene-flags.ts";
import { SHADER_FLAGS, shaderSettingsFor } from "../shader-flags.ts";
import { printDiagnostics } from "../terminal.ts";

/** Where each shader's SPIR-V goes: beside it, into a folder, or for a single one into the file that `out` names. */
function targetsOf(shaders: readonly string[], out: string | undefined): string[] {
  const isThere = out !== undefined && whileWriting(out, () => statSync(out, { throwIfNoEntry: false })?.isDirectory());
  if (out !== undefined && shaders.length === 1 && !isThere && !/[\\/]$/.test(out)) return [out];
  if (shaders.includes("-"))
    throw new InputError("a shader from standard input needs a file to go to", { help: "give -o FILE" });
  if (out?.endsWith(".spv") && !isThere)
    throw new InputError(`several shaders cannot all go to "${out}"`, { help: "give a folder" });
  const sources = new Map<string, string>();
  return shaders.map((shader) => {
    const target = `${out === undefined ? shader : join(out, basename(shader))}.spv`;
    const rival = sources.get(target) ?? shader;
    if (resolve(rival) !== resolve(shader))
      throw new InputError(`"${rival}" and "${shader}" would both go to "${target}"`);
    sources.set(target, shader);
    return target;
  });
}

export const command = defineCommand({
  operands: "<...shaders>",
  summary: "Compile GLSL, WGSL or SPIR-V assembly to SPIR-V files",
  flags: {
    out: optional("-o, --out <path>", "The file, or the folder for several (default: SHADER.spv)", PATH),
    ...SHADER_FLAGS,
    strict: SCENE_FLAGS.strict,
  },
  examples: [
    "compile sky.frag",
    "compile shaders/*.comp -o build -I include -D SAMPLES=4",
    "compile lit.glsl --stage vertex -o lit.spv",
  ],
  async run(shaders, flags) {
    const targets = targetsOf(shaders, flags.out);
    let status = 0;
    for (const [i, shader] of shaders.entries()) {
      try {
        const files = new DiskReader();
        const { words, warnings } = await compileShaderFile(await readInput(shader), shaderSettingsFor(flags), files);
        if (flags.strict && warnings.length > 0)
          throw new InputError(warnings.map((each) => ({ ...each, severity: "error" })));
        printDiagnostics(warnings);
        if (files.paths.has(resolve(targets[i])))
          throw new InputError(`"${targets[i]}" is a source of "${shader}", so it is not replaced`);
        writeUninterrupted(targets[i], new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
      } catch (error) {
        const { diagnostics, exitStatus } = explainError(error);
        printDiagnostics(diagnostics);
        status = Math.max(status, exitStatus);
      }
    }
    return status;
  },
});
