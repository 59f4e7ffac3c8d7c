import { Bool, type Float, type Int } from "../../jit/build/mod.ts";
import type { ScalarType } from "../shader.ts";
import { malformed } from "../spirv/spirv-errors.ts";
import { describeType, isInteger, type PointerType, scalarOf, type Type } from "../spirv/types.ts";
import type { Frame } from "./frame.ts";
import type { Invocation } from "./invocation.ts";
import { AddressPointer } from "./storage/address-pointer.ts";
import { Handle } from "./storage/descriptor-pointer.ts";
import { MemoryPointer } from "./storage/memory-pointer.ts";
import { Pointer } from "./storage/pointer.ts";
import { toSingle } from "./values/convert.ts";
import { isIntegral, isReal, type Leaf, lowWord, signExtend } from "./values/leaves.ts";
import { Long } from "./values/long.ts";
import type { Integer, Real } from "./values/numbers.ts";

/** Writes the code of an instruction, and gives its result if it has one. */
export type Handler = (operation: Operation) => readonly Leaf[] | undefined;

/** By the name of the instruction. */
export type Handlers = Readonly<Record<string, Handler>>;

/** An instruction that is being translated. Each accessor takes an operand's position, and refuses the wrong type. */
export class Operation {
  readonly name: string;
  readonly operands: readonly number[];
  readonly resultType: Type;
  readonly invocation: Invocation;
  readonly #frame: Frame;

  constructor(frame: Frame, name: string, operands: readonly number[], resultType: Type) {
    this.#frame = frame;
    this.invocation = frame.invocation;
    this.name = name;
    this.operands = operands;
    this.resultType = resultType;
  }

  /** The same instruction, with another type of result. */
  giving(resultType: Type): Operation {
    return new Operation(this.#frame, this.name, this.operands, resultType);
  }

  literal(i: number): number {
    return this.operands[i] ?? malformed("an operand is missing");
  }

  type(i: number): Type {
    return this.invocation.module.typeOf(this.literal(i));
  }

  scalar(i: number): ScalarType {
    return scalarOf(this.type(i));
  }

  /** The value of an integer constant. */
  constant(i: number): number {
    return this.invocation.module.integer(this.literal(i));
  }

  value(i: number, expected?: Type): readonly Leaf[] {
    return this.#frame.value(this.literal(i), expected);
  }

  reals(i: number, expected?: Type): Real[] {
    return this.#all(i, isReal, "floating-point numbers", expected);
  }

  integers(i: number, expected?: Type): Integer[] {
    return this.#all(i, isIntegral, "integers", expected);
  }

  /** Narrow integers are extended by their sign. */
  signed(i: number, expected?: Type): Integer[] {
    return this.integers(i, expected).map((value) => signExtend(value, this.scalar(i).bits));
  }

  bools(i: number, expected?: Type): Bool[] {
    return this.#all(i, (leaf) => leaf instanceof Bool, "booleans", expected);
  }

  /** The first `count` components, in single precision. */
  floats(i: number, count: number): Float[] {
    return first(count, this.reals(i)).map(toSingle);
  }

  /** The first `count` components, as signed words. A 64-bit one that does not fit saturates, and so stays out of range. */
  words(i: number, count: number): Int[] {
    return first(count, this.signed(i)).map((value) =>
      lowWord(value instanceof Long ? value.max(1 << 31).min(0x7fffffff) : value),
    );
  }

  float(i: number): Float {
    return this.floats(i, 1)[0];
  }

  word(i: number): Int {
    return this.words(i, 1)[0];
  }

  /** An index, as a number if it is known. A negative one is a very large one. */
  index(i: number): Int | number {
    if (!isInteger(this.type(i))) malformed(`an index cannot be ${describeType(this.type(i))}`);
    const word = this.word(i);
    return word.constant === undefined ? word : word.constant >>> 0;
  }

  pointer(i: number): { pointer: Pointer; type: PointerType } {
    const type = this.type(i);
    const [pointer] = this.value(i);
    if (type.kind !== "pointer") return this.#refuse(i, "a pointer");
    if (pointer instanceof Long) return { pointer: new AddressPointer(this.invocation.environment, pointer), type };
    return pointer instanceof Pointer ? { pointer, type } : this.#refuse(i, "a pointer");
  }

  memory(i: number): MemoryPointer {
    const { pointer } = this.pointer(i);
    if (pointer instanceof AddressPointer) return pointer.resolve();
    return pointer instanceof MemoryPointer ? pointer : this.#refuse(i, "a pointer into a buffer or workgroup memory");
  }

  handle(i: number): Handle {
    const [handle] = this.value(i);
    return handle instanceof Handle ? handle : this.#refuse(i, "an image or a sampler");
  }

  #all<T extends Leaf>(i: number, is: (leaf: Leaf) => leaf is T, what: string, expected?: Type): T[] {
    this.scalar(i);
    const found = this.value(i, expected).filter(is);
    return found.length > 0 ? found : this.#refuse(i, what);
  }

  #refuse(i: number, what: string): never {
    return malformed(`%${this.literal(i)} is ${describeType(this.type(i))}, not ${what}`);
  }
}

function first<T>(count: number, components: readonly T[]): T[] {
  return components.length >= count ? components.slice(0, count) : malformed(`an operand needs ${count} components`);
}
