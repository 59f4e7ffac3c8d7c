import { basename, dirname, join } from "node:path";
import { decodeText } from "../base/decode-text.ts";
import type { Source } from "../base/diagnostic.ts";
import { InputError } from "../base/errors.ts";
import { position, spanAt } from "../base/position.ts";
import { Problems } from "../base/problems.ts";
import { compileGlsl } from "./front-ends/glsl/compile-glsl.ts";
import type { CompiledShader, CompileOptions, ShaderSource } from "./front-ends/shader-source.ts";
import type { ShaderOrigin } from "./shader.ts";

export type { CompiledShader, CompileOptions, ShaderSource };

/** Turns a shader in any language into SPIR-V. A compiler is loaded only when no cache has the result. */
export async function compileShader(source: ShaderSource, options: CompileOptions): Promise<CompiledShader> {
  switch (source.language) {
    case "glsl":
      return compileGlsl(source, textOf(source), options);
    case "wgsl": {
      const { compileWgsl } = await import("./front-ends/wgsl/compile-wgsl.ts");
      return compileWgsl(source, textOf(source), options);
    }
    case "spirvAsm": {
      const { assemble } = await import("./assembler/assemble.ts");
      const [text, starts, names] = [textOf(source), new Map<number, number>(), new Map<number, string>()];
      const words = assemble(text, (line, column) => source.locate(line, column), { starts, names });
      const whole = { path: source.path, text };
      const ofOffset = (offset: number) => {
        const { line, column } = position({ source: whole, offset: starts.get(offset) ?? 0 });
        return source.locate(line, column);
      };
      return {
        words,
        warnings: [],
        origin: options.positions ? { names, ofOffset, ofLine: filesBeside(source, options) } : undefined,
      };
    }
    case "spirv":
      return {
        words: binaryWords(source),
        warnings: [],
        origin: options.positions ? { ofLine: filesBeside(source, options) } : undefined,
      };
  }
}

/** Looks for the files that a module names from its own folder, and in it. */
function filesBeside({ path: own }: ShaderSource, { files }: CompileOptions): ShaderOrigin["ofLine"] {
  const known = new Map<string, Source | undefined>();
  const read = (path: string) => new Problems().attempt(() => ({ path, text: decodeText(files.read(path)) }));
  return (file, line, column) => {
    if (!known.has(file)) known.set(file, read(join(dirname(own), file)) ?? read(join(dirname(own), basename(file))));
    const found = known.get(file);
    return found && spanAt(found, line, column);
  };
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
