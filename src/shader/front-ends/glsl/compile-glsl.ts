import { normalize } from "node:path";
import type { Diagnostic, Source, Span } from "../../../base/diagnostic.ts";
import { InputError } from "../../../base/errors.ts";
import { position, spanAt } from "../../../base/position.ts";
import { amend } from "../../../base/problems.ts";
import type { Includer } from "../../../glsl/compile.ts";
import type { CompiledShader, CompileOptions, ShaderSource } from "../shader-source.ts";
import { type Inclusion, readCachedGlsl, writeCachedGlsl } from "./glsl-cache.ts";
import { includerFor } from "./includer.ts";

/** Compiles GLSL. What fails for lack of an extension goes to a `glslangValidator` on PATH, if there is one. */
export async function compileGlsl(
  source: ShaderSource,
  text: string,
  options: CompileOptions,
): Promise<CompiledShader> {
  const { stage, at, defines, includePaths = [] } = source;
  const { files, cache = true, standalone = false, positions = standalone } = options;
  if (!stage) {
    throw new InputError("a GLSL shader needs a stage", { at, help: "give `stage`: vertex, fragment or compute" });
  }
  const main: Source = { path: normalize(source.path), text };
  const find = includerFor(files, includePaths);
  const key = JSON.stringify([stage, defines, text]);
  const cached = positions ? undefined : readCachedGlsl(key, main.path, find, cache);
  if (cached) return { words: cached, warnings: [] };

  const inclusions: Inclusion[] = [];
  const include: Includer = (name, from, inAngleBrackets) => {
    const found = find(name, from, inAngleBrackets);
    inclusions.push({ name, from, inAngleBrackets, found });
    return found;
  };
  const { compileToSpirv } = await import("../../../glsl/compile.ts");
  const unknown: string[] = [];
  const onUnknownExtension = (name: string) => unknown.push(name);
  const placed = (diagnostic: Diagnostic) => relocate(diagnostic, main, source);
  try {
    const settings = { defines, include, onUnknownExtension, lenient: !standalone, positions };
    const { words, warnings } = compileToSpirv(main, stage, settings);
    if (warnings.length === 0 && !positions) writeCachedGlsl(key, main.path, inclusions, words, cache);
    const ofLine = (file: string, line: number, column: number) => {
      const included = inclusions.find(({ found }) => found.path === file)?.found;
      return included ? spanAt(included, line, column) : source.locate(line, column);
    };
    return { words, warnings: warnings.map(placed), origin: positions ? { ofLine } : undefined };
  } catch (error) {
    const { compileWithValidator } = unknown.length > 0 ? await import("./run-validator.ts") : {};
    const compiled = compileWithValidator?.({ ...source, stage }, text, find, unknown[0], cache);
    if (compiled) return compiled;
    throw amend(error, placed);
  }
}

/** Moves the places in a shader's own text to where that text stands in the user's file. */
function relocate(diagnostic: Diagnostic, main: Source, source: ShaderSource): Diagnostic {
  const { source: file } = source.locate(1, 1);
  const move = (at: Span | undefined) => {
    if (at?.source !== main) return at;
    if (file.text === main.text) return { source: file, offset: at.offset };
    const { line, column } = position(at);
    return source.locate(line, column);
  };
  const notes = diagnostic.notes?.map((note) => ({ ...note, at: move(note.at) }));
  return { ...diagnostic, at: move(diagnostic.at), ...(notes && { notes }) };
}
