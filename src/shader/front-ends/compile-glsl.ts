import { InputError, UnsupportedError } from "../../base/errors.ts";
import type { FileReader } from "../../base/file-reader.ts";
import type { Stage } from "../shader.ts";
import { expandIncludes, hasInclude } from "./expand-includes.ts";
import { readCachedShader, writeCachedShader } from "./shader-cache.ts";
import type { CompiledShader, ShaderSource } from "./shader-source.ts";

/** Part of every cache key. It must match package.json. */
export const GLSLANG_VERSION = "0.0.15";

/** Whether the WebAssembly build of glslang knows a stage. */
export const hasBuiltInCompiler = (stage: Stage): boolean => ["vertex", "fragment", "compute"].includes(stage);

/** Compiles GLSL with the built-in glslang, or, failing that, with a `glslangValidator` on PATH. */
export async function compileGlsl(
  source: ShaderSource,
  code: string,
  files: FileReader,
  cache: boolean,
): Promise<CompiledShader> {
  const { stage, at } = source;
  if (!stage) {
    throw new InputError("a GLSL shader needs a stage", { at, help: "give `stage`: vertex, fragment or compute" });
  }
  const lines = expandIncludes(source, code, files);
  const text = `${lines.map((line) => line.text).join("\n")}\n`;
  const keyFor = (compiler: string) => `${compiler}\n${stage}\n${text}`;

  const builtInKey = keyFor(`@webgpu/glslang ${GLSLANG_VERSION}, SPIR-V 1.3`);
  const cached = readCachedShader(builtInKey, cache);
  if (cached) return { words: cached, warnings: [] };

  const { findValidator, runBuiltIn, runValidator } = await import("./glslang.ts");
  // A native compiler would follow an include by itself, past the file reader's confinement.
  const validator = hasInclude(text) ? undefined : findValidator();
  if (!validator && !hasBuiltInCompiler(stage)) {
    throw new UnsupportedError(`the built-in GLSL compiler has no ${stage} stage, and no glslangValidator is on PATH`, {
      at,
      help: "install glslang, or give the shader as a .spv file or as SPIR-V assembly",
    });
  }
  const fromValidator = (words: Uint32Array): CompiledShader => {
    if (!hasBuiltInCompiler(stage)) return { words, warnings: [] };
    const message = `the built-in GLSL compiler cannot compile this shader, so ${validator?.path} did`;
    return { words, warnings: [{ severity: "warning", message, at, help: "give it as SPIR-V to run it anywhere" }] };
  };
  const cachedFallback = validator && readCachedShader(keyFor(validator.version), cache);
  if (cachedFallback) return fromValidator(cachedFallback);

  const builtIn = hasBuiltInCompiler(stage) ? runBuiltIn(text, stage) : undefined;
  if (builtIn?.words) {
    writeCachedShader(builtInKey, builtIn.words, cache);
    return { words: builtIn.words, warnings: [] };
  }
  const fallback = validator && runValidator(validator.path, text, stage);
  if (validator && fallback?.words) {
    writeCachedShader(keyFor(validator.version), fallback.words, cache);
    return fromValidator(fallback.words);
  }

  const { glslangFailure, lacksExtension } = await import("./glslang-failure.ts");
  const newerKnowsBetter = fallback?.log && (!builtIn || lacksExtension(builtIn.log));
  throw glslangFailure(newerKnowsBetter ? fallback.log : (builtIn?.log ?? ""), lines, at);
}
