import type { Reflection } from "../shader.ts";
import { Annotations, type Decorations } from "./annotations.ts";
import type { Instruction } from "./instructions.ts";
import { malformed } from "./spirv-errors.ts";
import { isInteger, type PointerType, type Type } from "./types.ts";

/** A constant, a specialization constant with its final value, or an undefined value as zeros. */
export interface Constant {
  readonly type: Type;
  /** The bit pattern of each leaf, never negative. */
  readonly bits: readonly bigint[];
}

/** A variable declared outside any function. */
export interface GlobalVariable {
  readonly id: number;
  readonly name: string;
  readonly type: PointerType;
  readonly decorations: Decorations;
  readonly initializer?: number;
}

/** A basic block. */
export interface Block {
  readonly label: number;
  readonly phis: readonly Instruction[];
  readonly body: readonly Instruction[];
  /** `OpSelectionMerge` or `OpLoopMerge`. */
  readonly merge?: Instruction;
  readonly terminator: Instruction;
}

export interface SpirvFunction {
  readonly id: number;
  readonly result: Type;
  readonly parameters: readonly Instruction[];
  readonly entry: Block;
  readonly blocks: ReadonlyMap<number, Block>;
}

export interface EntryPoint {
  readonly name: string;
  readonly model: string;
  readonly function: number;
  readonly interface: readonly number[];
}

/** A module's declarations by id. Every look-up refuses an id that is missing or of another kind. */
export class SpirvModule {
  readonly annotations = new Annotations();
  readonly entryPoints: EntryPoint[] = [];
  readonly executionModes: Instruction[] = [];
  readonly specializationConstants: Reflection["specializationConstants"][number][] = [];
  /** The names of the extended instruction sets. */
  readonly imports = new Map<number, string>();
  readonly types = new Map<number, Type>();
  readonly constants = new Map<number, Constant>();
  readonly variables = new Map<number, GlobalVariable>();
  readonly functions = new Map<number, SpirvFunction>();
  /** The instruction that gives each id. */
  readonly definitions = new Map<number, Instruction>();
  /** Whether it was made from HLSL or Slang, whose matrices are lists of rows. */
  hasRowVectors = false;
  /** The capability, which each entry point is then checked against. */
  declaresGeometry = false;

  type(id: number): Type {
    return this.types.get(id) ?? malformed(`%${id} is not a type`);
  }

  /** The type of the value that an id names. */
  typeOf(id: number): Type {
    return this.type(this.definitions.get(id)?.type || malformed(`%${id} is not a value`));
  }

  constant(id: number): Constant {
    return this.constants.get(id) ?? malformed(`%${id} is not a constant`);
  }

  /** An integer constant, read as unsigned. */
  integer(id: number): number {
    const { type, bits } = this.constant(id);
    return isInteger(type) ? Number(bits[0]) : malformed(`%${id} is not an integer`);
  }

  function(id: number): SpirvFunction {
    return this.functions.get(id) ?? malformed(`%${id} is not a function`);
  }
}
