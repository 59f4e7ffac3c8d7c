import { Local, type V128 } from "../../wasm/code.ts";
import { vectorGlobal } from "../../wasm/encode-module.ts";

/** Gives a vector of four words. */
export type Constant = (words: readonly number[]) => V128;

/** From here on, equal constants share a global, so that a huge shader stays within the engines' limits. */
const MAX_UNSHARED = 8192;

/** A module's vector constants. They lie in globals: V8 builds a literal vector from scalar moves at each use. */
export class ConstantPool {
  readonly globals: (readonly number[])[] = [];
  readonly #shared = new Map<string, number>();

  /**
   * Each load gets a global of its own. An engine that sees two loads of one global keeps it in a register between
   * them, and spills something dearer to make room.
   */
  readonly load: Constant = (words) => {
    if (this.globals.length < MAX_UNSHARED) return vectorGlobal(this.globals.push(words) - 1);
    const index = this.#shared.get(words.join()) ?? this.globals.push(words) - 1;
    this.#shared.set(words.join(), index);
    return vectorGlobal(index);
  };

  /** For one function: a variable for each constant, which `spill` loads wherever it is needed. */
  variables(): Constant {
    const locals = new Map<string, Local<"v128">>();
    return (words) => {
      const local = locals.get(words.join()) ?? new Local("v128", () => this.load(words));
      locals.set(words.join(), local);
      return local.value;
    };
  }
}
