import { expectShape, type Type } from "../spirv/types.ts";
import type { Invocation } from "./invocation.ts";
import type { Cell } from "./values/cell.ts";
import { expectLeaves, type Leaf } from "./values/leaves.ts";

/** The values of one inlined call. */
export class Frame {
  readonly invocation: Invocation;
  readonly #values = new Map<number, { readonly value: readonly Leaf[]; readonly block: number }>();
  /** The values of the entry block last for the whole call. A value leaves any other block through cells. */
  readonly #carried = new Map<number, readonly Cell[]>();
  readonly #entry: number;
  /** The label of the block that is being translated. */
  block: number;

  constructor(invocation: Invocation, entry: number, carried: Iterable<number>) {
    this.invocation = invocation;
    this.#entry = entry;
    this.block = entry;
    for (const id of carried) {
      this.#carried.set(id, invocation.variables.cells(invocation.module.typeOf(id)));
      invocation.spend(0);
    }
  }

  /** The value of an id, which must be of the given shape if there is one. */
  value(id: number, expected?: Type): readonly Leaf[] {
    const { module, variables } = this.invocation;
    if (expected) expectShape(module.typeOf(id), expected);
    const known = this.#values.get(id);
    if (known && (known.block === this.block || known.block === this.#entry)) return known.value;
    return this.#carried.get(id)?.map((cell) => cell.get()) ?? variables.global(id);
  }

  define(id: number, value: readonly Leaf[]): void {
    expectLeaves(this.invocation.module.typeOf(id), value);
    this.#values.set(id, { value, block: this.block });
    this.carry(id, value);
  }

  /** Makes a value known to the blocks that follow. This is all that a phi needs. */
  carry(id: number, value: readonly Leaf[]): void {
    for (const [i, cell] of this.#carried.get(id)?.entries() ?? []) cell.set(value[i]);
    this.invocation.spend(value.length);
  }
}
