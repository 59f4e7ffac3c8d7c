import { Local, type V128 } from "./binary/code.ts";
import { vectorGlobal } from "./binary/encode-module.ts";

/** Gives a vector of four words. */
export type Constant = (words: readonly number[]) => V128;

/** From here on, equal constants share a global, so that a huge shader stays within the engines' limits. */
const MAX_UNSHARED = 8192;

/** A module's vector globals, of which each thread has its own. Constants lie there: V8 builds a literal at each use. */
export class Globals {
  readonly initialValues: (readonly number[])[] = [];
  readonly #shared = new Map<string, number>();

  /**
   * Each load gets a global of its own. An engine that sees two loads of one global keeps it in a register between
   * them, and spills something dearer to make room.
   */
  readonly loadConstant: Constant = (words) => {
    if (this.initialValues.length < MAX_UNSHARED) return vectorGlobal(this.initialValues.push(words) - 1);
    return vectorGlobal(this.#share(words.join(), words));
  };

  /** The global through which one quad of a word goes to a subroutine or comes back. */
  passage(place: number): number {
    return this.#share(`place ${place}`, [0, 0, 0, 0]);
  }

  /** For one function: a variable for each constant, which `spill` loads wherever it is needed. */
  constantVariables(): Constant {
    const locals = new Map<string, Local<"v128">>();
    return (words) => {
      const local = locals.get(words.join()) ?? new Local("v128", () => this.loadConstant(words));
      locals.set(words.join(), local);
      return local.value;
    };
  }

  #share(key: string, words: readonly number[]): number {
    const index = this.#shared.get(key) ?? this.initialValues.push(words) - 1;
    this.#shared.set(key, index);
    return index;
  }
}
