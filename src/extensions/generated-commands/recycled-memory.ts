import type { Heap } from "../../runtime/heap.ts";

const BLOCK_BYTES = 1 << 18;
const MOST_ALIGNMENT = 64;

/** Memory for records that last one frame, so that running a command buffer again and again takes no more. */
export class RecycledMemory {
  readonly #heap: Heap;
  readonly #blocks: { readonly start: number; readonly end: number }[] = [];
  #used = 0;
  #next = 0;
  #end = 0;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  freeAll(): void {
    this.#used = this.#next = this.#end = 0;
  }

  readonly allocate: Heap["allocate"] = (size, alignment = MOST_ALIGNMENT) => {
    let address = Math.ceil(this.#next / alignment) * alignment;
    while (address + size >= this.#end) {
      if (this.#used === this.#blocks.length) {
        const start = this.#heap.reserve(size + BLOCK_BYTES, MOST_ALIGNMENT);
        this.#blocks.push({ start, end: start + size + BLOCK_BYTES });
      }
      ({ start: address, end: this.#end } = this.#blocks[this.#used++]);
    }
    this.#next = address + size;
    this.#heap.bytes.fill(0, address, this.#next);
    return address;
  };
}
