import { extname } from "node:path";
import { decodeText } from "../../base/decode-text.ts";
import type { Span } from "../../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import { extensionOf, SHADER_STAGES, stageOfFile } from "../../vulkan/stages.ts";
import { list } from "../decode/collections.ts";
import { type Decoded, mapped, optional } from "../decode/decoder.ts";
import { oneOf } from "../decode/enums.ts";
import { struct } from "../decode/struct.ts";
import { binary, file, type LoadedFile, path, text } from "../decode/text.ts";
import { defines } from "./defines.ts";

const stage = oneOf("shader_stage", SHADER_STAGES, {
  aliases: Object.fromEntries(SHADER_STAGES.map((name) => [extensionOf(name), name])),
});

const LANGUAGES = ["glsl", "wgsl", "spirvAsm", "spirv"] as const;
type Language = (typeof LANGUAGES)[number];

/** A shader's code, and the way from a place in it to a place that the user can open. */
export interface ShaderCode {
  readonly language: Language;
  readonly code: string | Uint8Array;
  readonly stage?: Decoded<typeof stage>;
  readonly entryPoint?: string;
  /** The file that includes are relative to. */
  readonly path: string;
  readonly defines?: Readonly<Record<string, string>>;
  readonly includePaths?: readonly string[];
  readonly at: Span;
  locate(line: number, column: number): Span;
}

const OTHER_LANGUAGES: Readonly<Record<string, Language>> = { ".wgsl": "wgsl", ".spv": "spirv", ".spvasm": "spirvAsm" };

/**
 * Finds a place of `code` in the source that holds it from `start` on. Its lines are searched for one by one, which
 * sees through indentation, folding and most quoting.
 */
function locator(code: string, start: Span): ShaderCode["locate"] {
  const { source } = start;
  return (line, column) => {
    let [offset, next] = [start.offset, start.offset];
    for (const [index, codeLine] of code.split("\n", line).entries()) {
      const words = codeLine.trim();
      const found = words ? source.text.indexOf(words, next) : -1;
      if (found === -1) continue;
      const skipped = index === line - 1 ? column - 1 - codeLine.indexOf(words) : 0;
      [offset, next] = [found + Math.min(Math.max(skipped, 0), words.length), found + words.length];
    }
    return { source, offset };
  };
}

/** The language and the stage follow from the name. */
export function shaderFromFile({ path, bytes, at }: LoadedFile): ShaderCode {
  const name = path.toLowerCase();
  const lacking = /\.(geom|tesc|tese|hlsl)$/.exec(name);
  if (lacking) throw new UnsupportedError(`${lacking[0]} shaders are not supported`, { at });
  const language = OTHER_LANGUAGES[extname(name)] ?? "glsl";
  const stage = stageOfFile(name);
  if (language === "spirv") return { language, code: bytes, stage, path, at, locate: () => at };
  const code = decodeText(bytes);
  return { language, code, stage, path, at, locate: locator(code, { source: { path, text: code }, offset: 0 }) };
}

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
