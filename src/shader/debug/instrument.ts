import { contentHash } from "../../base/content-hash.ts";
import type { ParsedShader } from "../create-shader.ts";
import type { ShaderEnvironment } from "../environment.ts";
import type { Reflection, Shader } from "../shader.ts";
import type { Instruction } from "../spirv/instructions.ts";
import type { Frame } from "../translate/frame.ts";
import type { Invocation } from "../translate/invocation.ts";
import type { Leaf } from "../translate/values/leaves.ts";

/**
 * Adds code of its own to a shader while that is translated. Kernels are cached, so it may keep nothing from the
 * translation: an entry of the log names an instruction by its offset, and the host looks that up.
 */
export interface Instrument {
  /** Equal for instruments that write the same code. */
  readonly key: string;
  /**
   * Whether its code counts as an atomic whose result is used. Then every invocation runs, hidden or not, with no spare
   * lane repeating it, on one thread, and in one order on every target.
   */
  readonly isOrdered: boolean;
  /** It applies to every shader by default. */
  appliesTo?(shader: Shader): boolean;
  /** What the kernel round a shader must then take it to need. */
  adapt?(shader: Shader): Partial<Reflection>;
  /** Called before the shader's control flow begins, so every lane runs what it writes. */
  observe(subject: Subject): Observer;
}

/** The shader that is being translated. */
export interface Subject {
  readonly shader: Shader;
  readonly parsed: ParsedShader;
  readonly environment: ShaderEnvironment;
}

export type Result = readonly Leaf[] | undefined;

/** Each hook writes code at the place where the translation stands. */
export interface Observer {
  /** Stands between the shader and its inputs, buffers and images. */
  wrap?(environment: ShaderEnvironment): ShaderEnvironment;
  /** Before the first instruction, once the global variables have their places. */
  begin?(invocation: Invocation): void;
  /** A function's variable has begun its life. */
  declared?(frame: Frame, variable: Instruction): void;
  /** Round each instruction in the body of a block, calls included. It must call `write` once. */
  instruction?(frame: Frame, instruction: Instruction, write: () => Result): Result;
  /** Before the instruction that ends a block. */
  terminator?(frame: Frame, terminator: Instruction): void;
  /** Before a loop. What it gives is called at the start of each turn. */
  loop?(frame: Frame, merge: Instruction): () => void;
  /** Where all lanes have ended, discarded or not. */
  end?(invocation: Invocation): void;
}

/** The shader with those of the instruments that apply to it. It has a key, and so kernels, of its own. */
export function instrumented(shader: Shader, all: readonly Instrument[]): Shader {
  const instruments = all.filter((each) => each.appliesTo?.(shader) ?? true);
  if (instruments.length === 0) return shader;
  const ordered = instruments.some(({ isOrdered }) => isOrdered) && { writesMemory: true, orderSensitive: true };
  return {
    ...shader,
    instruments,
    reflection: Object.assign({}, shader.reflection, ...instruments.map((each) => each.adapt?.(shader)), ordered),
    key: contentHash(shader.key, ...instruments.map(({ key }) => key)),
  };
}

/** Those that `instrumented` has given it. */
export const instrumentsOf = ({ instruments = [] }: Shader) => instruments as readonly Instrument[];
