import { extname } from "node:path";
import { decodeText } from "../../base/decode-text.ts";
import type { Span } from "../../base/diagnostic.ts";
import { UnsupportedError } from "../../base/errors.ts";
import { SHADER_STAGES, type Stage, stageOfFile } from "../../vulkan/stages.ts";

export const LANGUAGES = ["glsl", "wgsl", "spirvAsm", "spirv"] as const;
export type Language = (typeof LANGUAGES)[number];

/** A shader's code, and the way from a place in it to a place that the user can open. */
export interface ShaderCode {
  readonly language: Language;
  readonly code: string | Uint8Array;
  readonly stage?: Stage;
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
export function locator(code: string, start: Span): ShaderCode["locate"] {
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

/** `#pragma shader_stage(…)` is how glslc is told. It writes some names shorter than Vulkan does. */
function stageOfPragma(text: string): Stage | undefined {
  const [, word] = /^[ \t]*#[ \t]*pragma[ \t]+shader_stage[ \t]*\([ \t]*([a-z]{4,})/m.exec(text) ?? [];
  return word ? SHADER_STAGES.find((stage) => stage.replace(/(?<=tess)ellation_|_/, "").startsWith(word)) : undefined;
}

/** The language and the stage follow from the name. `at` is where a scene names the file, if one does. */
export function shaderFromFile(file: {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly at?: Span;
}): ShaderCode {
  const { path, bytes } = file;
  const name = path.toLowerCase();
  const language = OTHER_LANGUAGES[extname(name)] ?? "glsl";
  const text = language === "spirv" ? "" : decodeText(bytes);
  const start = { source: { path, text }, offset: 0 };
  const { at = start } = file;
  if (name.endsWith(".hlsl"))
    throw new UnsupportedError(".hlsl shaders are not supported", { at, help: "compile it to SPIR-V first" });
  const stage = stageOfFile(name) ?? (language === "glsl" ? stageOfPragma(text) : undefined);
  if (language === "spirv") return { language, code: bytes, stage, path, at, locate: () => at };
  return { language, code: text, stage, path, at, locate: locator(text, start) };
}
