import type { Diagnostic, Span } from "../../base/diagnostic.ts";
import type { Stage } from "../shader.ts";

/** A shader as the user gave it. */
export interface ShaderSource {
  readonly language: "glsl" | "wgsl" | "spirvAsm" | "spirv";
  readonly code: string | Uint8Array;
  /** GLSL needs it. */
  readonly stage?: Stage;
  readonly entryPoint?: string;
  /** The file that includes are relative to. */
  readonly path: string;
  /** Where the shader is declared. */
  readonly at: Span;
  /** Where a place in the code stands in the user's file. Both numbers count from 1. */
  locate(line: number, column: number): Span;
}

export interface CompiledShader {
  readonly words: Uint32Array;
  readonly warnings: Diagnostic[];
}
