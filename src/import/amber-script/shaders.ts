import { decodeText } from "../../base/decode-text.ts";
import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { Stage } from "../../vulkan/stages.ts";
import type { Scanner, Word } from "../script/scanner.ts";
import { GRAPHICS_STAGES, parseHex, passthrough, type ScriptShader, tidyCode } from "../script/shader.ts";
import { type Context, lacking, readFile } from "./context.ts";

const RAY_STAGES = ["any_hit", "closest_hit", "miss", "intersection", "callable"] as const;

/** A shader's type. */
export function readStage(scanner: Scanner): Stage {
  const type = scanner.choice("a shader type", [...GRAPHICS_STAGES, "compute", "ray_generation", ...RAY_STAGES]);
  return type === "ray_generation" ? "raygen" : type;
}

function readSource(context: Context, opening: Span): Word {
  const { scanner, virtualFiles } = context;
  if (scanner.accept("VIRTUAL_FILE")) return virtualFiles.read();
  if (!scanner.accept("FILE")) return scanner.textUntil("END", opening);
  const { path, bytes } = readFile(context);
  const text = decodeText(bytes);
  return { text, at: { source: { path, text }, offset: 0 } };
}

/** `SHADER`, with its code inline or in a file. */
export function readShader(context: Context, opening: Span): void {
  const { scanner, shaders } = context;
  const stage = scanner.accept("multi") ? undefined : readStage(scanner);
  shaders.declare((name): ScriptShader => {
    const formatAt = scanner.at;
    const other = scanner.accept("HLSL", "OPENCL-C");
    if (other) lacking(other)(formatAt);
    const format = scanner.choice("a shader format", ["GLSL", "SPIRV-ASM", "SPIRV-HEX", "SPIRV-BIN", "PASSTHROUGH"]);
    if (format === "PASSTHROUGH") {
      if (stage !== "vertex") throw new InputError("only a vertex shader can be PASSTHROUGH", { at: formatAt });
      return passthrough(name, opening);
    }
    // Every version of SPIR-V runs alike.
    if (scanner.accept("TARGET_ENV")) scanner.word("a target environment");
    if (format === "SPIRV-BIN") {
      scanner.expect("FILE");
      const { bytes, at } = readFile(context);
      return { name, stage, language: "spirv", code: bytes, at };
    }
    const source = readSource(context, opening);
    const { text, at } = source;
    if (format === "SPIRV-HEX") return { name, stage, language: "spirv", code: parseHex(source, 1), at };
    return { name, stage, language: format === "GLSL" ? "glsl" : "spirvAsm", code: tidyCode(text), at };
  });
}
