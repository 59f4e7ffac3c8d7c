import { LimitError } from "../base/errors.ts";
import type { Words } from "../jit/build/record.ts";
import { ZERO_PAGE_BYTES } from "../jit/ir/constants.ts";
import { MAX_PAGES, type MemoryKind } from "../jit/targets/wasm/binary/host.ts";

const PAGE_BYTES = 65536;
const CACHE_LINE = 64;
/** Kernels read whole vectors, and so a little past the end of what they need. */
const SLACK_BYTES = PAGE_BYTES;
const MIN_GROWTH_PAGES = 256;
/** The last page stays out of reach, so that every address and size fits in 32 bits. */
const USABLE_PAGES = MAX_PAGES - 1;

/** Deno checks bounds in code. Pages that are never touched cost nothing, except on Windows, which sets them aside. */
const PREFERS_WHOLE = "Deno" in globalThis && process.platform !== "win32";

function createMemory(): WebAssembly.Memory {
  const withPages = (initial: number) => new WebAssembly.Memory({ initial, maximum: MAX_PAGES, shared: true });
  try {
    return withPages(PREFERS_WHOLE ? MAX_PAGES : MIN_GROWTH_PAGES);
  } catch {
    // The system does not overcommit.
    return withPages(MIN_GROWTH_PAGES);
  }
}

/** The memory that all threads share, handed out like a stack. Only the main thread allocates. */
export class Heap implements Words {
  readonly memory = createMemory();
  readonly kind: MemoryKind = this.memory.buffer.byteLength === MAX_PAGES * PAGE_BYTES ? "whole" : "growing";
  // Growing replaces the views, so do not keep one across an allocation.
  bytes = new Uint8Array(this.memory.buffer);
  ints = new Int32Array(this.memory.buffer);
  floats = new Float32Array(this.memory.buffer);
  /** Everything from here on has never been handed out, and so is still zero. */
  #highWater = ZERO_PAGE_BYTES;
  #top = ZERO_PAGE_BYTES;
  #diversion?: Heap["allocate"];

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
    if (end > Math.min(this.bytes.length, USABLE_PAGES * PAGE_BYTES)) this.#grow(end);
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
    const pages = this.bytes.length / PAGE_BYTES;
    const needed = Math.ceil(end / PAGE_BYTES);
    const wanted = Math.max(needed, Math.min(pages + MIN_GROWTH_PAGES, USABLE_PAGES));
    try {
      if (wanted > USABLE_PAGES) throw new RangeError();
      this.memory.grow(wanted - pages);
    } catch {
      throw new LimitError(`out of device memory: ${Math.ceil(end / 2 ** 20)} MiB are needed`, {
        help: "the device has at most 4 GiB; use smaller or fewer buffers and images",
      });
    }
    this.bytes = new Uint8Array(this.memory.buffer);
    this.ints = new Int32Array(this.memory.buffer);
    this.floats = new Float32Array(this.memory.buffer);
  }
}
