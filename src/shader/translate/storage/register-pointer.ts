import { type Int, int } from "../../../jit/build/mod.ts";
import type { InterpolationPoint } from "../../environment.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { type CompositeType, leafCount, partCount, partOf, type Type } from "../../spirv/types.ts";
import { type Leaf, pick, select } from "../values/leaves.ts";
import { clampIndex, mergeable, Pointer } from "./pointer.ts";

/** One leaf of a variable that has no address: a cell, or an input. */
export interface Register {
  get(at?: InterpolationPoint): Leaf;
  set(leaf: Leaf): void;
}

/**
 * Points into a variable that is split into registers. A dynamic index makes it a choice among several places, which
 * folds away if the index turns out to be constant.
 */
export class RegisterPointer extends Pointer {
  readonly registers: readonly Register[];
  /** The first register of each place that it may point at, and the index of the one that it does. */
  readonly #starts: readonly number[];
  readonly #which: Int;

  constructor(registers: readonly Register[], starts: readonly number[] = [0], which: Int = int(0)) {
    super();
    this.registers = registers;
    this.#starts = starts;
    this.#which = which;
  }

  get words(): readonly Int[] {
    return [this.#which];
  }

  withWords([which]: readonly Int[]): RegisterPointer {
    return new RegisterPointer(this.registers, this.#starts, which);
  }

  /** The same place, in another variable of the same type. */
  into(registers: readonly Register[]): RegisterPointer {
    return new RegisterPointer(registers, this.#starts, this.#which);
  }

  step(type: CompositeType, unclamped: Int | number): RegisterPointer {
    const length = partCount(type);
    const index = clampIndex(unclamped, length);
    if (leafCount(type) === 0) malformed("a variable outside a buffer is indexed, but has no elements");
    const parts = typeof index === "number" ? [index] : Array.from({ length }, (_, i) => i);
    const starts = this.#starts.flatMap((start) => parts.map((part) => start + partOf(type, part).before));
    const which = typeof index === "number" ? this.#which : this.#which.mul(length).add(index);
    return new RegisterPointer(this.registers, starts, which);
  }

  load(type: Type, at?: InterpolationPoint): Leaf[] {
    return Array.from({ length: leafCount(type) }, (_, i) =>
      pick(
        this.#which,
        this.#starts.map((start) => this.registers[start + i].get(at)),
      ),
    );
  }

  override store(_type: Type, value: readonly Leaf[]): void {
    const leaves = mergeable(value);
    for (const [place, start] of this.#starts.entries()) {
      const chosen = this.#starts.length > 1 && this.#which.eq(place);
      for (const [i, leaf] of leaves.entries()) {
        const register = this.registers[start + i];
        register.set(chosen ? select(chosen, leaf, register.get()) : leaf);
      }
    }
  }
}
