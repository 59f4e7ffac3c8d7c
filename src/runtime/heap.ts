import { LimitError } from "../base/errors.ts";
import type { Words } from "../jit/build/record.ts";
import { ZERO_PAGE_BYTES } from "../jit/ir/constants.ts";
import type { DeviceMemory } from "./hosts/host.ts";

const CACHE_LINE = 64;
/** Kernels read whole vectors, and so a little past the end of what they need. */
const SLACK_BYTES = 1 << 16;
/** The end of the 4 GiB stays out of reach, so that every address and size fits in 32 bits. */
export const USABLE_BYTES = 2 ** 32 - SLACK_BYTES;

/** The memory that all threads share, handed out like a stack. Only the main thread allocates. */
export class Heap implements Words {
  // Growing replaces the views, so do not keep one across an allocation.
  bytes: Uint8Array<ArrayBuffer>;
  ints: Int32Array;
  floats: Float32Array;
  readonly #memory: DeviceMemory;
  /** Everything from here on has never been handed out, and so is still zero. */
  #highWater = ZERO_PAGE_BYTES;
  #top = ZERO_PAGE_BYTES;
  #diversion?: Heap["allocate"];

  constructor(memory: DeviceMemory) {
    this.#memory = memory;
    [this.bytes, this.ints, this.floats] = viewsOf(memory);
  }

  /** Zeroed, and aligned to a cache line unless a smaller alignment is asked for. */
  allocate(size: number, alignment = CACHE_LINE): number {
    if (this.#diversion) return this.#diversion(size, alignment);
    const used = this.#highWater;
    const address = this.reserve(size, alignment);
    if (address < used) this.bytes.fill(0, address, Math.min(address + size, used));
    return address;
  }

  /** Like `allocate`, but not zeroed, so that pages which are never used are never touched. */
  reserve(size: number, alignment = CACHE_LINE): number {
    const address = Math.ceil(this.#top / alignment) * alignment;
    const end = address + size + SLACK_BYTES;
    if (end > Math.min(this.bytes.length, USABLE_BYTES)) this.#grow(end);
    this.#top = address + size;
    this.#highWater = Math.max(this.#highWater, this.#top);
    return address;
  }

  /** While `work` runs, `allocate` takes its memory from elsewhere. What must outlast that memory is reserved. */
  diverting<T>(allocate: Heap["allocate"], work: () => T): T {
    this.#diversion = allocate;
    try {
      return work();
    } finally {
      this.#diversion = undefined;
    }
  }

  /** Gives a function that frees everything allocated from now on. */
  mark(): () => void {
    const top = this.#top;
    return () => {
      this.#top = Math.min(this.#top, top);
    };
  }

  #grow(end: number): void {
    try {
      if (end > USABLE_BYTES) throw new RangeError();
      this.#memory.growTo(end);
    } catch {
      const reason = end > USABLE_BYTES ? "the limit is 4 GiB" : "this machine does not give so much";
      throw new LimitError(`out of device memory: ${Math.ceil(end / 2 ** 20)} MiB are needed, and ${reason}`, {
        help: "use smaller or fewer buffers and images",
      });
    }
    [this.bytes, this.ints, this.floats] = viewsOf(this.#memory);
  }
}

const viewsOf = ({ buffer }: DeviceMemory) =>
  [new Uint8Array(buffer), new Int32Array(buffer), new Float32Array(buffer)] as const;
