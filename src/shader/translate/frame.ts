import { expectShape, type Type } from "../spirv/types.ts";
import type { Invocation } from "./invocation.ts";
import type { Cell } from "./values/cell.ts";
import { expectLeaves, type Leaf } from "./values/leaves.ts";

/** The values of one inlined call. */
export class Frame {
  readonly invocation: Invocation;
  readonly #values = new Map<number, { readonly value: readonly Leaf[]; readonly block: number }>();
  /** A value leaves the construct that made it through cells. */
  readonly #carried = new Map<number, readonly Cell[]>();
  /** The label of the block that is being translated. */
  block = 0;

  constructor(invocation: Invocation) {
    this.invocation = invocation;
  }

  /** The value of an id, which must be of the given shape if there is one. */
  value(id: number, expected?: Type): readonly Leaf[] {
    const { module, variables } = this.invocation;
    if (expected) expectShape(module.typeOf(id), expected);
    const [known, cells] = [this.#values.get(id), this.#carried.get(id)];
    if (known && (!cells || known.block === this.block)) return known.value;
    return cells?.map((cell) => cell.get()) ?? variables.global(id);
  }

  define(id: number, value: readonly Leaf[]): void {
    expectLeaves(this.invocation.module.typeOf(id), value);
    this.#values.set(id, { value, block: this.block });
    this.carry(id, value);
  }

  /** Makes the cells of a phi, or of a value that will be carried. */
  prepare(id: number): void {
    const { module, variables, carrier } = this.invocation;
    this.#carried.set(id, variables.cells(module.typeOf(id), carrier));
    this.invocation.spend(0);
  }

  /** Makes a value known to the blocks that follow. This is all that a phi needs. */
  carry(id: number, value: readonly Leaf[]): void {
    for (const [i, cell] of this.#carried.get(id)?.entries() ?? []) cell.set(value[i]);
    this.invocation.spend(value.length);
  }
}
