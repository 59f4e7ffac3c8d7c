import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { Stage } from "../../vulkan/stages.ts";
import { quoted, Scanner, type Word } from "./scanner.ts";

/** A shader's code, not yet compiled. */
export interface ScriptShader {
  readonly name: string;
  /** A module with several has none. */
  readonly stage?: Stage;
  readonly language: "glsl" | "spirvAsm" | "spirv";
  readonly code: string | Uint8Array;
  /** Where the code starts. */
  readonly at: Span;
}

/** Those that a script can draw with, in their order. */
export const GRAPHICS_STAGES = [
  "vertex",
  "tessellation_control",
  "tessellation_evaluation",
  "geometry",
  "fragment",
] as const;

/** Lines end in `\n`, and so does the text. */
export function tidyCode(text: string): string {
  return `${text.replaceAll("\r\n", "\n").trimEnd()}\n`;
}

/** In assembly, since that needs no compiler to be loaded. */
const PASSTHROUGH = `; Copies the input at location 0 to the position.
OpCapability Shader
OpMemoryModel Logical GLSL450
OpEntryPoint Vertex %main "main" %given %position
OpName %given "position"
OpDecorate %given Location 0
OpDecorate %position BuiltIn Position
%void = OpTypeVoid
%function = OpTypeFunction %void
%float = OpTypeFloat 32
%vec4 = OpTypeVector %float 4
%input = OpTypePointer Input %vec4
%output = OpTypePointer Output %vec4
%given = OpVariable %input Input
%position = OpVariable %output Output
%main = OpFunction %void None %function
%start = OpLabel
%value = OpLoad %vec4 %given
OpStore %position %value
OpReturn
OpFunctionEnd
`;

/** The vertex shader that both tools offer ready-made. */
export function passthrough(name: string, at: Span): ScriptShader {
  return { name, stage: "vertex", language: "spirvAsm", code: PASSTHROUGH, at };
}

/** Hexadecimal numbers of `width` bytes each, as little-endian bytes. */
export function parseHex({ text, at }: Word, width: 1 | 4): Uint8Array {
  const scanner = new Scanner(at.source, "tuples", at.offset, at.offset + text.length);
  const bytes: number[] = [];
  while (scanner.nextLine()) {
    const word = scanner.word("a number");
    const value = /^(0x)?[\da-f]+$/i.test(word.text) ? Number.parseInt(word.text, 16) : Number.NaN;
    if (!(value < 256 ** width)) {
      throw new InputError(`expected a hexadecimal ${width === 1 ? "byte" : "word"}, found ${quoted(word)}`, {
        at: word.at,
      });
    }
    for (let i = 0; i < width; i++) bytes.push((value >>> (8 * i)) & 255);
  }
  return Uint8Array.from(bytes);
}
