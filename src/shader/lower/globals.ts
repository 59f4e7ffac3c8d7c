import type { V128 } from "../../wasm/code.ts";
import { vectorGlobal } from "../../wasm/instructions.ts";

/** From here on, equal constants share a global, so that a huge shader stays within the engines' limits. */
const MAX_UNSHARED = 8192;

/** A module's vector globals. Each thread has its own. */
export class Globals {
  readonly initialValues: (readonly number[])[] = [];
  readonly #shared = new Map<string, number>();

  /**
   * Each use gets a global of its own. An engine that sees two loads of one global keeps it in a register between
   * them, and spills something dearer to make room.
   */
  constant(words: readonly number[]): V128 {
    if (this.initialValues.length < MAX_UNSHARED) return vectorGlobal(this.initialValues.push(words) - 1);
    const index = this.#shared.get(words.join()) ?? this.initialValues.push(words) - 1;
    this.#shared.set(words.join(), index);
    return vectorGlobal(index);
  }

  variable(): number {
    return this.initialValues.push([0, 0, 0, 0]) - 1;
  }
}
