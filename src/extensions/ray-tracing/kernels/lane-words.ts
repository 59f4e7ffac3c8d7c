import { type Float, float, type Int, int, load, store } from "../../../jit/build/mod.ts";
import { VECTOR_BYTES } from "../../../kernels/abi/screen.ts";
import type { LaneWord } from "../translate/environment.ts";

/**
 * Lays out words of which each lane of a quad has its own, side by side. A shader then moves all four as one vector,
 * and the traversal, which follows one ray at a time, finds a lane's words at fixed offsets.
 */
export class LaneWords {
  /** Where the next word goes. */
  offset: number;
  readonly #address: Int;
  readonly #asVectors: boolean;

  /** With `asVectors` the address is the quad's. Without, it is the lane's own: 4 bytes further for each lane. */
  constructor(address: Int, asVectors: boolean, offset: number) {
    this.#address = address;
    this.#asVectors = asVectors;
    this.offset = offset;
  }

  readonly int = (): LaneWord => {
    const { offset } = this;
    this.offset += VECTOR_BYTES;
    const form = this.#asVectors ? "quad" : "word";
    return { get: () => load[form](this.#address, offset), set: (value) => store[form](this.#address, value, offset) };
  };

  readonly float = (): LaneWord<Float> => {
    const { get, set } = this.int();
    return { get: () => get().asFloat, set: (value) => set(float(value).bits) };
  };
}

/** Where a layout that begins at `offset` ends. */
export function endOf(layout: (words: LaneWords) => unknown, offset: number): number {
  const words = new LaneWords(int(0), true, offset);
  layout(words);
  return words.offset;
}
