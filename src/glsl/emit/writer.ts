import type { Language } from "../language/language.ts";
import type { Constant, Expression, Program, UserFunction, Variable } from "../language/tree.ts";
import { scalarsIn, type Type, UINT } from "../language/types.ts";
import { Code } from "./code.ts";
import { usesVulkanModel } from "./decorations.ts";
import { enumerant, type Id, type Module } from "./module.ts";
import { type Form, Types } from "./types.ts";

/** Where a value is stored. Nothing is written for it until it is loaded, stored or pointed at. */
export interface Place extends Form {
  /** Of the whole vector, if there are `components`. */
  readonly type: Type;
  /** Its storage class. */
  readonly storage: string;
  readonly base: Id;
  readonly path: readonly Id[];
  readonly components?: readonly number[];
  /** The memory qualifiers on the way to it, and "nonuniform". */
  readonly qualifiers: readonly string[];
  /** Behind a reference: a number whose lowest set bit is what the address is a multiple of. */
  readonly alignment: number;
}

/** A function as it is called with images of certain formats, since those are part of their types. */
export interface Instance {
  readonly id: Id;
  readonly self: UserFunction;
  readonly formats: readonly (string | undefined)[];
}

/** What belongs to the function that is being written. */
export interface Frame {
  readonly code: Code;
  readonly locals: Map<Variable, Place>;
  /** The variables through which constants are indexed, by the constant. */
  readonly tables: Map<Id, Place>;
  readonly breaks: Id[];
  readonly continues: Id[];
}

export const [DEVICE_SCOPE, QUEUE_FAMILY_SCOPE] = [1, 5];

const CONTRACTIBLE = /^(F(Add|Sub|Mul|Div|Mod|Negate)|Dot|OuterProduct|\w+Times\w+)$/;

/** All that the parts of the SPIR-V writer share. */
export class Writer {
  readonly program: Program;
  readonly language: Language;
  readonly module: Module;
  readonly types: Types;
  readonly hasPositions: boolean;
  readonly globals = new Map<Variable, Place>();
  /** The specialization constants, and the constants that are made from them. */
  readonly specialized = new Map<Variable, Id>();
  /** The constant arrays and structs that have been written. */
  readonly tables = new WeakMap<Constant, { readonly type: Type; readonly id: Id }>();
  /** Those that are called. It grows while they are written. */
  readonly instances: Instance[] = [];
  readonly nonUniform = new Set<Id>();
  frame: Frame;
  /** Whether instructions become operations on specialization constants. */
  isSpecializing = false;
  readonly #uints = new Map<number, Id>();

  constructor(
    program: Program,
    module: Module,
    hasPositions: boolean,
    evaluate: (writer: Writer, expression: Expression) => Id,
  ) {
    this.program = program;
    this.language = program.language;
    this.module = module;
    this.hasPositions = hasPositions;
    this.types = new Types(module, program.language, (length) => evaluate(this, length));
    this.frame = this.newFrame();
  }

  newFrame(): Frame {
    return {
      code: new Code(this.module, this.hasPositions),
      locals: new Map(),
      tables: new Map(),
      breaks: [],
      continues: [],
    };
  }

  /** An instruction that computes a value. */
  compute(name: string, type: Type, operands: readonly number[]): Id {
    if (type.kind !== "numeric" || type.scalar.bits < 32) {
      if (!/^([FSU]Convert|Load)$/.test(name)) for (const scalar of scalarsIn(type)) this.types.allowArithmetic(scalar);
    }
    return this.value(name, this.types.id(type), operands);
  }

  /** The same, for a type that GLSL has no name for. */
  value(name: string, type: Id, operands: readonly number[]): Id {
    const { module } = this;
    if (this.isSpecializing) {
      if (name === "CompositeConstruct") return module.intern("SpecConstantComposite", type, operands);
      return module.intern("SpecConstantOp", type, [enumerant("Op", name), ...operands]);
    }
    const id = module.newId();
    this.frame.code.write(name, [type, id].concat(operands));
    // Both are said of more results than need it, which is always allowed.
    if (this.program.isPrecise && CONTRACTIBLE.test(name)) module.decorate([id], "NoContraction");
    if (this.nonUniform.size > 0 && operands.some((operand) => this.nonUniform.has(operand))) this.markNonUniform(id);
    return id;
  }

  /** An instruction without a result. */
  effect(name: string, operands: readonly number[]): void {
    this.frame.code.write(name, operands);
  }

  markNonUniform(id: Id): void {
    if (this.nonUniform.has(id)) return;
    this.nonUniform.add(id);
    this.module.capabilities.add("ShaderNonUniform");
    this.module.decorate([id], "NonUniform");
  }

  uint(value: number): Id {
    const id = this.#uints.get(value) ?? this.module.intern("Constant", this.types.id(UINT), [value >>> 0]);
    this.#uints.set(value, id);
    return id;
  }

  /** The operand for a scope of memory. Without one, that of the device, as far as the memory model has it for free. */
  scope(given?: number): Id {
    const isVulkan = usesVulkanModel(this.language);
    if (isVulkan && given === DEVICE_SCOPE) this.module.capabilities.add("VulkanMemoryModelDeviceScope");
    return this.uint(given ?? (isVulkan ? QUEUE_FAMILY_SCOPE : DEVICE_SCOPE));
  }
}
