import type { Diagnostic, Span } from "../../base/diagnostic.ts";
import type { FileReader } from "../../base/file-reader.ts";
import type { Reflection, ShaderOrigin, Stage } from "../shader.ts";

/** A shader as the user gave it. */
export interface ShaderSource {
  readonly language: "glsl" | "wgsl" | "spirvAsm" | "spirv";
  readonly code: string | Uint8Array;
  /** GLSL needs it. */
  readonly stage?: Stage;
  readonly entryPoint?: string;
  /** The file that includes are relative to. */
  readonly path: string;
  /** Macros of GLSL, as if each were defined right after `#version`. */
  readonly defines?: Readonly<Record<string, string>>;
  /** More folders for `#include` to look in. */
  readonly includePaths?: readonly string[];
  /** Where the shader is declared. */
  readonly at: Span;
  /** Where a place in the code stands in the user's file. Both numbers count from 1. */
  locate(line: number, column: number): Span;
}

export interface CompileOptions {
  /** Reads what GLSL includes. */
  readonly files: FileReader;
  /** Whether the cache on disk is read and written. It is by default. */
  readonly cache?: boolean;
  /** For GLSL that is no part of a scene. It gets positions, and the mistakes that a scene is only warned of are errors. */
  readonly standalone?: boolean;
  /** Whether the SPIR-V gets source positions. A scene's has none as a rule, so that its cached kernels outlive an edit of a comment. */
  readonly positions?: boolean;
}

export interface CompiledShader {
  readonly words: Uint32Array;
  readonly warnings: Diagnostic[];
  readonly overrides?: Overrides;
  readonly origin?: ShaderOrigin;
}

/** WGSL's overrides. SPIR-V's constants cannot express all that they can, so each set of values is compiled afresh. */
export interface Overrides {
  readonly constants: Reflection["specializationConstants"];
  /** Refuses values, by ID, that leave out an override which has no default and which the entry point needs. */
  requireValues(values: ReadonlyMap<number, number>, entryPoint: string): void;
  settle(values: ReadonlyMap<number, number>): Uint32Array;
}
