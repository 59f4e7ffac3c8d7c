const FIRST_BLOCK_WORDS = 64;
const MOST_BLOCK_WORDS = 1 << 14;

/** Words that are added at the end and read from the start. They lie in blocks, so growing copies nothing. */
export class WordList {
  readonly #blocks = [new Int32Array(FIRST_BLOCK_WORDS)];
  #last = this.#blocks[0];
  #used = 0;

  push(word: number): void {
    if (this.#used === this.#last.length) {
      this.#last = new Int32Array(Math.min(2 * this.#used, MOST_BLOCK_WORDS));
      this.#blocks.push(this.#last);
      this.#used = 0;
    }
    this.#last[this.#used++] = word;
  }

  /** Each call of the result gives the next word. */
  reader(): () => number {
    let [block, next, used] = [this.#blocks[0], 1, 0];
    return () => {
      if (used === block.length) {
        block = this.#blocks[next++];
        used = 0;
      }
      return block[used++];
    };
  }
}

/** Rows of up to 32 words. Only the words that differ from the row before take room, after a mask that names them. */
export class RowList {
  readonly #words = new WordList();
  readonly #previous: Int32Array;
  length = 0;

  constructor(width: number) {
    this.#previous = new Int32Array(width);
  }

  /** Takes the row that begins at `start`. */
  push(words: Int32Array, start = 0): void {
    const previous = this.#previous;
    let mask = 0;
    for (let i = 0; i < previous.length; i++) if (words[start + i] !== previous[i]) mask |= 1 << i;
    this.#words.push(mask);
    for (; mask !== 0; mask &= mask - 1) {
      const i = lowestBit(mask);
      previous[i] = words[start + i];
      this.#words.push(previous[i]);
    }
    this.length++;
  }

  /** Each call of the result gives the next row, always in the same array. */
  reader(): () => Int32Array {
    const [row, next] = [new Int32Array(this.#previous.length), this.#words.reader()];
    return () => {
      for (let mask = next(); mask !== 0; mask &= mask - 1) row[lowestBit(mask)] = next();
      return row;
    };
  }
}

const lowestBit = (mask: number) => 31 - Math.clz32(mask & -mask);
