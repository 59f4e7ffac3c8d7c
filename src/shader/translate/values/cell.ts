import { type Lane, type Variable, variable } from "../../../jit/build/mod.ts";
import { Compound } from "./compound.ts";
import { type Leaf, withWords, wordsOf } from "./leaves.ts";

/** A mutable leaf. Like the variables that it is made of, it costs nothing. */
export class Cell {
  readonly #words: readonly Variable<Lane>[];
  readonly #initial: Leaf;
  /** What is known about a pointer or a handle while translating comes from the one that was set. */
  #model: Leaf;

  /** For a pointer or a handle, `initial` has as many words as any can have. */
  constructor(initial: Leaf) {
    this.#initial = initial;
    this.#model = initial;
    this.#words = wordsOf(initial).map((word) => variable(word));
  }

  get(): Leaf {
    return withWords(
      this.#model,
      this.#words.map((word) => word.get()),
    );
  }

  set(leaf: Leaf): void {
    if (leaf instanceof Compound && this.#model instanceof Compound) {
      if (this.#model !== this.#initial) this.#model.requireResemblance(leaf);
      this.#model = leaf;
    }
    for (const [i, word] of wordsOf(leaf).entries()) this.#words[i].set(word);
  }
}
