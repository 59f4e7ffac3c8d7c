import { type Int, int } from "../../../jit/build/mod.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import type { CompositeType, Type } from "../../spirv/types.ts";
import type { Leaf } from "../values/leaves.ts";
import { Pointer } from "./pointer.ts";
import type { Register } from "./register-pointer.ts";
import { RegisterPointer } from "./register-pointer.ts";

/** Gives the registers of one element. The vertex is in range. */
export type ElementRegisters = (vertex: Int) => readonly Register[];

/**
 * Points into an input or output that has an element for each vertex of a patch or a primitive. The element is found
 * in memory, and its parts as in any variable that is split into registers.
 */
export class VertexArrayPointer extends Pointer {
  readonly #registersOf: ElementRegisters;
  /** How many vertices there are, which may be fewer than the array declares. */
  readonly #count: number;
  /** Absent while it points at the whole array. */
  readonly #element?: { readonly vertex: Int; readonly part: RegisterPointer };

  constructor(registersOf: ElementRegisters, count: number, element?: { vertex: Int; part: RegisterPointer }) {
    super();
    this.#registersOf = registersOf;
    this.#count = count;
    this.#element = element;
  }

  get words(): readonly Int[] {
    return this.#element ? [this.#element.vertex, ...this.#element.part.words] : [];
  }

  withWords([vertex, ...words]: readonly Int[]): VertexArrayPointer {
    return this.#element ? this.#at(vertex, this.#element.part.withWords(words)) : this;
  }

  step(type: CompositeType, index: Int | number): VertexArrayPointer {
    const element = this.#element;
    return element ? this.#at(element.vertex, element.part.step(type, index)) : this.#at(int(index));
  }

  load(type: Type): Leaf[] {
    return this.#parts(type).flatMap(([part, partType]) => part.load(partType));
  }

  override store(type: Type, value: readonly Leaf[]): void {
    const parts = this.#parts(type);
    const size = value.length / parts.length;
    parts.forEach(([part, partType], i) => part.store(partType, value.slice(i * size, (i + 1) * size)));
  }

  /** What it points at, in each of the elements that this touches. A vertex past the last is the last. */
  #parts(type: Type): [RegisterPointer, Type][] {
    const registersOf = (vertex: Int) => this.#registersOf(vertex.minUnsigned(this.#count - 1));
    if (this.#element) return [[this.#element.part.into(registersOf(this.#element.vertex)), type]];
    if (type.kind !== "array") malformed("a variable with an element for each vertex must be an array");
    return Array.from({ length: type.length }, (_, i) => [new RegisterPointer(registersOf(int(i))), type.element]);
  }

  #at(vertex: Int, part = new RegisterPointer([])): VertexArrayPointer {
    return new VertexArrayPointer(this.#registersOf, this.#count, { vertex, part });
  }
}
