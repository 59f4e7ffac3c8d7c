import { decodeText } from "../base/decode-text.ts";
import { InputError } from "../base/errors.ts";
import { compileGlsl } from "./front-ends/glsl/compile-glsl.ts";
import type { CompiledShader, CompileOptions, ShaderSource } from "./front-ends/shader-source.ts";

export type { CompiledShader, CompileOptions, ShaderSource };

/** Turns a shader in any language into SPIR-V. A compiler is loaded only when no cache has the result. */
export async function compileShader(source: ShaderSource, options: CompileOptions): Promise<CompiledShader> {
  const { cache = true } = options;
  switch (source.language) {
    case "glsl":
      return compileGlsl(source, textOf(source), options);
    case "wgsl": {
      const { compileWgsl } = await import("./front-ends/wgsl/compile-wgsl.ts");
      return compileWgsl(source, textOf(source), cache);
    }
    case "spirvAsm": {
      const { assemble } = await import("./assembler/assemble.ts");
      return { words: assemble(textOf(source), (line, column) => source.locate(line, column)), warnings: [] };
    }
    case "spirv":
      return { words: binaryWords(source), warnings: [] };
  }
}

function textOf({ code }: ShaderSource): string {
  return typeof code === "string" ? code : decodeText(code);
}

function binaryWords({ code, at }: ShaderSource): Uint32Array {
  if (typeof code === "string") throw new InputError("binary SPIR-V cannot be given as text", { at });
  if (code.length % 4 !== 0) {
    throw new InputError(`this is not SPIR-V: its ${code.length} bytes are not a whole number of words`, { at });
  }
  return new Uint32Array(new Uint8Array(code).buffer);
}
