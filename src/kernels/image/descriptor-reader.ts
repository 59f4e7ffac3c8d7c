import { any, type Bool, choose, type Int, int } from "../../jit/build/mod.ts";
import type { DescriptorRef } from "../../shader/environment.ts";
import type { BindingSignature, DescriptorKind, DescriptorSignature } from "../abi/descriptors.ts";
import { DescriptorRecord, type DescriptorView } from "../abi/descriptors.ts";

/** A descriptor whose kind is known while generating. */
export interface KnownDescriptor extends DescriptorKind {
  readonly record: DescriptorView;
  /** Whether it is known to be the same in every lane. */
  readonly uniform: boolean;
}

/** Replaces the results of some lanes, with no work if there are none. All lanes run `compute`, or none. */
export function overrideWhere(lanes: Bool, results: readonly Int[], compute: () => readonly Int[]): Int[] {
  const merged = () => compute().map((word, i) => lanes.select(word, results[i]));
  return choose(any(lanes), merged, () => results);
}

export const zeros = (length: number): Int[] => Array.from({ length }, () => int(0));

/** Finds descriptors in a table, in a kernel. */
export class DescriptorReader {
  readonly signature: DescriptorSignature;
  readonly #table: Int;

  constructor(signature: DescriptorSignature, table: Int) {
    this.signature = signature;
    this.#table = table;
  }

  record(descriptor: DescriptorRef): DescriptorView {
    const { offset, elements } = this.#binding(descriptor);
    const start = descriptor.element.minUnsigned(elements.length).mul(DescriptorRecord.bytes);
    return DescriptorRecord.constantAt(this.#table.add(start), offset);
  }

  /**
   * Writes `use` once for each kind that the descriptor can be, and gives every lane the `resultCount` words of its
   * own kind: zeros if it is past the array's end. `lanes` says whose turn it is, where that is not everyone's.
   */
  forEachKind(
    descriptor: DescriptorRef,
    resultCount: number,
    use: (known: KnownDescriptor, lanes?: Bool) => readonly Int[],
  ): readonly Int[] {
    const { slot, element } = descriptor;
    const { elements, kinds } = this.#binding(descriptor);
    const record = this.record(descriptor);
    if (element.constant !== undefined) {
      const kind = kinds[elements[element.constant]];
      return kind ? use({ ...kind, record, uniform: true }) : zeros(resultCount);
    }
    return kinds.reduce((results, kind, index) => {
      const lanes = record.kind.get().eq(index + 1);
      // The other lanes load too, so they borrow an element whose memory suits this code.
      const safe = lanes.select(element, int(elements.indexOf(index)));
      const known = { ...kind, record: this.record({ slot, element: safe }), uniform: false };
      return overrideWhere(lanes, results, () => use(known, lanes));
    }, zeros(resultCount));
  }

  /** All that the elements of its binding have. */
  kindsOf(descriptor: DescriptorRef): readonly DescriptorKind[] {
    return this.#binding(descriptor).kinds;
  }

  #binding({ slot }: DescriptorRef): BindingSignature {
    const found = this.signature.bindings.find(({ set, binding }) => set === slot.set && binding === slot.binding);
    if (!found) throw new Error(`the descriptor signature lacks ${slot.name}`);
    return found;
  }
}
