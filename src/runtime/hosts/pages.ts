import type { Foreign } from "./foreign.ts";

// Linux's numbers.
const [READ, WRITE, EXECUTE] = [1, 2, 4];
const PRIVATE_UNRESERVED_ZEROS = 0x2 | 0x20 | 0x4000;
const [DONT_NEED, HUGE_PAGES] = [4, 14];

export interface Stretch {
  readonly address: number;
  readonly bytes: number;
}

/** Memory straight from the system. No page is ever writable and executable at once. */
export class Pages {
  readonly foreign: Foreign;
  readonly #system;
  readonly #recycled: Stretch[] = [];

  constructor(foreign: Foreign) {
    this.foreign = foreign;
    this.#system = foreign.open({ mmap: 6, mprotect: 3, madvise: 3, munmap: 2 });
  }

  /** Zeros, of which a page costs nothing until it is touched. */
  map(bytes: number): Stretch {
    const spare = this.#recycled.findLastIndex((stretch) => stretch.bytes === bytes);
    if (spare >= 0) return this.#recycled.splice(spare, 1)[0];
    const address = this.#system.mmap(0, bytes, READ | WRITE, PRIVATE_UNRESERVED_ZEROS, -1, 0);
    if (address === -1) throw new RangeError(`the system refuses ${Math.ceil(bytes / 2 ** 20)} MiB of address space`);
    return { address, bytes };
  }

  /** `patch` may change the copy before it is sealed. */
  mapCode(code: Uint8Array, patch?: (copy: DataView) => void): Stretch {
    const stretch = this.map(code.length);
    const copy = this.foreign.bufferAt(stretch.address, stretch.bytes);
    new Uint8Array(copy).set(code);
    patch?.(new DataView(copy));
    if ((this.#system.mprotect(stretch.address, stretch.bytes, READ | EXECUTE) | 0) === 0) return stretch;
    this.unmap(stretch);
    throw new Error("the system does not let this process run code that it has made");
  }

  preferHugePages({ address, bytes }: Stretch): void {
    this.#system.madvise(address, bytes, HUGE_PAGES);
  }

  /** Gives the memory back, but keeps the addresses for `map`: a view of unmapped memory could end the process. */
  recycle(stretch: Stretch): void {
    // The system refuses for a process that has locked its memory, and then the old contents are still there.
    if ((this.#system.madvise(stretch.address, stretch.bytes, DONT_NEED) | 0) === 0) this.#recycled.push(stretch);
  }

  unmap({ address, bytes }: Stretch): void {
    this.#system.munmap(address, bytes);
  }
}
