import type { Diagnostic, Source } from "../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../base/errors.ts";
import { ALREADY_REPORTED } from "../base/problems.ts";
import { Context } from "./check/context.ts";
import { finishProgram } from "./check/program.ts";
import { checkStatement } from "./check/statements.ts";
import { writeSpirv } from "./emit/write-spirv.ts";
import { Language } from "./language/language.ts";
import { Report } from "./language/report.ts";
import type { GlslStage } from "./language/stages.ts";
import { Cursor } from "./parse/cursor.ts";
import { parseGlobal } from "./parse/statements.ts";
import { type Includer, type PreprocessOptions, Preprocessor } from "./preprocess/preprocessor.ts";

export type { Includer };

export interface GlslOptions extends PreprocessOptions {
  /** Only warns of the mistakes that older compilers let pass, and that have a meaning all the same. */
  readonly lenient?: boolean;
  /** Whether the SPIR-V says which file and line each instruction comes from. */
  readonly positions?: boolean;
  /** If the shader fails, this is told of each extension that it asks for and that this compiler lacks. */
  readonly onUnknownExtension?: (name: string) => void;
}

export interface CompiledGlsl {
  readonly words: Uint32Array;
  readonly warnings: readonly Diagnostic[];
}

/** Compiles Vulkan GLSL to SPIR-V 1.5, or throws a `RastrumError` with all its mistakes. */
export function compileToSpirv(source: Source, stage: GlslStage, options: GlslOptions = {}): CompiledGlsl {
  const report = new Report(options.lenient ?? false);
  const language = new Language(stage, report);
  try {
    const preprocessor = new Preprocessor(source, language, report, options);
    const cursor = new Cursor(() => preprocessor.next(), language, report);
    const context = new Context(language, report);
    // Each declaration is checked as soon as it is parsed, under the extensions that are on at that point.
    for (let declaration = parseGlobal(cursor); declaration; declaration = parseGlobal(cursor)) {
      checkStatement(context, declaration, context.prologue);
    }
    const words = writeSpirv(finishProgram(context, cursor.peek()), report, options.positions ?? false);
    return { words, warnings: report.problems.warnings };
  } catch (error) {
    for (const { text } of language.unknownExtensions) options.onUnknownExtension?.(text);
    const failure = error === ALREADY_REPORTED ? (report.problems.toError() ?? error) : error;
    if (!(failure instanceof InputError) || failure instanceof UnsupportedError) throw failure;
    // An extension that was only asked for may be why.
    const isAbout = ({ at }: Diagnostic) =>
      language.unknownExtensions.some(({ source, offset }) => source === at?.source && offset === at.offset);
    throw new InputError([...failure.diagnostics, ...report.problems.warnings.filter(isAbout)]);
  }
}
