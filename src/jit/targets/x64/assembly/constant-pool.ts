import { type Address, CODE_START } from "./assembler.ts";

const CACHE_LINE = 64;

/** A module's constants. They grow downwards from the start of its code, so that no instruction needs patching. */
export class ConstantPool {
  readonly #known = new Map<string, Address>();
  /** Last word first. */
  readonly #words: number[] = [];

  /** Of words that are aligned to their size, which is a power of two. Equal ones share a place. */
  addressOf(words: readonly number[]): Address {
    const key = words.join();
    const address = this.#known.get(key) ?? this.add(words);
    this.#known.set(key, address);
    return address;
  }

  add(words: readonly number[]): Address {
    while (this.#words.length % words.length !== 0) this.#words.push(0);
    this.#words.push(...[...words].reverse());
    return { base: CODE_START, displacement: -4 * this.#words.length };
  }

  /** Whole cache lines. */
  get bytes(): Uint8Array {
    const bytes = new Uint8Array(Math.ceil((4 * this.#words.length) / CACHE_LINE) * CACHE_LINE);
    const words = new Int32Array(bytes.buffer);
    words.set(this.#words);
    words.reverse();
    return bytes;
  }
}
