// A shader that is given by itself, in no scene.
import { extname } from "node:path";
import type { DiskReader } from "../base/disk-reader.ts";
import { InputError } from "../base/errors.ts";
import { shaderFromFile } from "../scene/sections/shader-file.ts";
import { type CompiledShader, compileShader, type ShaderSource } from "../shader/compile-shader.ts";
import { extensionOf, SHADER_STAGES } from "../vulkan/stages.ts";
import { type Input, inputName, isInputPath } from "./load-input.ts";

/** What a scene would say of the shader. */
export type ShaderSettings = Pick<ShaderSource, "stage" | "defines" | "includePaths">;

const EXTENSIONS = [...SHADER_STAGES.map(extensionOf), "glsl", "wgsl", "spv", "spvasm", "hlsl"];

/** Whether its name, or a stage that was given for it, says that an input is a shader. */
export function isShaderInput(input: Input, { stage }: ShaderSettings = {}): boolean {
  const name = inputName(input);
  if ("scene" in input || isInputPath(name)) return false;
  return stage !== undefined || EXTENSIONS.includes(extname(name).slice(1).toLowerCase());
}

export async function compileShaderFile(
  input: Input,
  settings: ShaderSettings,
  files: DiskReader,
  cache?: boolean,
): Promise<CompiledShader & { readonly source: ShaderSource }> {
  const path = inputName(input);
  const read = () => ("anywhere" in input && input.anywhere ? files.readAnywhere(path) : files.read(path));
  const bytes = "text" in input ? new TextEncoder().encode(input.text) : read();
  const code = shaderFromFile({ path, bytes });
  const source = { ...code, ...settings, stage: settings.stage ?? code.stage };
  if (source.language === "glsl" && !source.stage) {
    throw new InputError(`the name "${path}" does not tell the shader's stage`, {
      help: "give it: --stage fragment, for one",
    });
  }
  return { ...(await compileShader(source, { files, cache, standalone: true })), source };
}
