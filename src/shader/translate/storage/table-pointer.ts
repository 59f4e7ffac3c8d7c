import { constantTable, type Int, int, type Variable, variable, ZERO_PAGE_BYTES } from "../../../jit/build/mod.ts";
import type { Constant } from "../../spirv/module.ts";
import { type CompositeType, leafTypes, type Type, wordCount } from "../../spirv/types.ts";
import { type Leaf, pick } from "../values/leaves.ts";
import { MemoryPointer } from "./memory-pointer.ts";
import { Pointer } from "./pointer.ts";

/** Something that a table can hold: the value as instructions see it, and where its words lie. */
export interface TableContents {
  readonly value: readonly Leaf[];
  readonly address: Int;
}

/** Puts a constant among the kernel's own data, laid out as a private variable is. */
export function placeConstant({ type, bits }: Constant): Int {
  const words = leafTypes(type).flatMap((leaf, i) => [bits[i], bits[i] >> 32n].slice(0, wordCount(leaf)));
  return constantTable(words.map((word) => Number(BigInt.asIntN(32, word))));
}

/**
 * Points into a variable that only ever holds whole constants, which is how compilers index a `const` array. A store
 * copies nothing: it notes which constant is there, and that nearly always folds away.
 */
export class TablePointer extends Pointer {
  readonly #contents: readonly TableContents[];
  readonly #which: Variable<Int>;
  readonly #part: MemoryPointer;

  constructor(contents: readonly TableContents[], which: Variable<Int>, part: MemoryPointer) {
    super();
    this.#contents = contents;
    this.#which = which;
    this.#part = part;
  }

  /** It holds zeros until one of `contents` is stored. */
  static to(type: Type, contents: readonly TableContents[]): TablePointer {
    const words = wordCount(type);
    const zeros = { value: [], address: 4 * words <= ZERO_PAGE_BYTES ? int(0) : constantTable(new Int32Array(words)) };
    const range = { address: int(0), size: int(4 * words), constant: true };
    const whole = MemoryPointer.to(range, { explicit: false, clamped: true });
    return new TablePointer([zeros, ...contents], variable(int(0)), whole);
  }

  get words(): readonly Int[] {
    return this.#part.words;
  }

  withWords(words: readonly Int[]): TablePointer {
    return new TablePointer(this.#contents, this.#which, this.#part.withWords(words));
  }

  step(type: CompositeType, index: Int | number): TablePointer {
    return new TablePointer(this.#contents, this.#which, this.#part.step(type, index));
  }

  load(type: Type): Leaf[] {
    const addresses = this.#contents.map(({ address }) => address);
    return this.#part.movedTo(pick(this.#which.get(), addresses)).load(type);
  }

  override store(_type: Type, value: readonly Leaf[]): void {
    const which = this.#contents.findIndex((each) => each.value === value);
    if (which < 0) throw new Error("a table is given a value that was not foreseen");
    this.#which.set(int(which));
  }
}
