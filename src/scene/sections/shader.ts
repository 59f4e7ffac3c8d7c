import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { extensionOf, SHADER_STAGES } from "../../vulkan/stages.ts";
import { list } from "../decode/collections.ts";
import { mapped, optional } from "../decode/decoder.ts";
import { oneOf } from "../decode/enums.ts";
import { struct } from "../decode/struct.ts";
import { binary, file, path, text } from "../decode/text.ts";
import { defines } from "./defines.ts";
import { LANGUAGES, type Language, locator, type ShaderCode, shaderFromFile } from "./shader-file.ts";

const stage = oneOf("shader_stage", SHADER_STAGES, {
  aliases: Object.fromEntries(SHADER_STAGES.map((name) => [extensionOf(name), name])),
});

export type { ShaderCode };

function inline(language: Language, code: ShaderCode["code"], at: Span): ShaderCode {
  return { language, code, path: at.source.path, at, locate: typeof code === "string" ? locator(code, at) : () => at };
}

/** An entry of `shaders`. */
export const shader = mapped(
  struct(
    {
      file: optional(file),
      glsl: optional(text),
      wgsl: optional(text),
      spirvAsm: optional(text),
      spirv: optional(binary),
      stage: optional(stage),
      entryPoint: optional(text),
      defines: optional(defines),
      includePaths: optional(list(path)),
    },
    { shorthand: true, aliases: { name: "entryPoint" } },
  ),
  (fields): ShaderCode => {
    const forms = [
      ...(fields.file ? [shaderFromFile(fields.file)] : []),
      ...LANGUAGES.flatMap((language) => {
        const code = fields[language];
        return code === undefined ? [] : inline(language, code, fields.at(language));
      }),
    ];
    if (forms.length !== 1) {
      throw new InputError(`a shader needs exactly one of file, ${LANGUAGES.join(", ")}`, { at: fields.at() });
    }
    const [code] = forms;
    const { stage = code.stage, entryPoint } = fields;
    if (code.language === "glsl" && !stage) {
      const help = "add stage: vertex, fragment or compute";
      throw new InputError("the stage of this GLSL shader is not known", { at: fields.at(), help });
    }
    for (const key of ["defines", "includePaths"] as const) {
      if (fields[key] && code.language !== "glsl")
        throw new InputError(`${key} is only for GLSL`, { at: fields.at(key) });
    }
    return { ...code, stage, entryPoint, defines: fields.defines, includePaths: fields.includePaths };
  },
);
