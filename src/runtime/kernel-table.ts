import { LimitError } from "../base/errors.ts";
import type { Kernel } from "../jit/ir/nodes.ts";
import { compileKernel, type Target, type Traits } from "../jit/target.ts";
import type { Heap } from "./heap.ts";
import { type GeneratedKernel, readCachedKernel, writeCachedKernel } from "./kernel-cache.ts";
import { ScratchLayout } from "./scratch-layout.ts";
import type { ThreadPool } from "./thread-pool.ts";

/**
 * Writes a kernel. It is a function of its arguments alone, and a state is plain data that JSON can tell from any
 * other. Its name, which ends in `Kernel`, stands for it in the cache, so no two share one.
 */
export type KernelGenerator<State> = (state: State, scratch: ScratchLayout, traits: Traits) => Kernel;

/** For the constant tables of all kernels. Pages that are never touched cost nothing. */
const TABLE_BYTES = 32 << 20;
/** No kernel is ever unloaded, so past this many a table had better be replaced. */
const MOST_KERNELS = 1000;

export interface LoadedKernel {
  /** Its generator's. */
  readonly name: string;
  /** Writes its IR again, for somebody to read. */
  generate(): Kernel;
  /** In every thread's table. */
  readonly index: number;
  readonly scratchBytes: number;
  /** For each set of lanes that can wait at a barrier. */
  readonly frameBytes: number;
}

/** Shaders and signatures stand for themselves by their keys, and formats by their names. */
function abridge(_: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  return "key" in value ? value.key : "channels" in value && "name" in value ? value.name : value;
}

/** Loads each kernel once, from the disk if it is there. */
export class KernelTable {
  readonly #target: Target;
  readonly #pool: ThreadPool;
  readonly #heap: Heap;
  readonly #onDisk: boolean;
  readonly #loaded = new Map<string, LoadedKernel>();
  readonly #tables: number;
  #tableBytes = 0;

  constructor(target: Target, pool: ThreadPool, heap: Heap, onDisk: boolean) {
    this.#target = target;
    this.#pool = pool;
    this.#heap = heap;
    this.#onDisk = onDisk;
    this.#tables = heap.reserve(TABLE_BYTES);
  }

  /** Whether it holds so much that the next scene should start with a new one. */
  get isCrowded(): boolean {
    return this.#loaded.size > MOST_KERNELS || this.#tableBytes > TABLE_BYTES / 4;
  }

  /** The key is the whole state, so it cannot miss a field. */
  get<State>(generator: KernelGenerator<State>, state: State): LoadedKernel {
    const { name } = generator;
    const key = `${this.#target.key} ${name} ${JSON.stringify(state, abridge)}`;
    const known = this.#loaded.get(key);
    if (known) return known;
    const generate = (scratch = new ScratchLayout()) => generator(state, scratch, this.#target.traits);
    const { code, tables, ...sizes } = (this.#onDisk && readCachedKernel(key)) || this.#compile(key, name, generate);
    const kernel = { name, generate, index: this.#pool.load(code, this.#place(tables)), ...sizes };
    this.#loaded.set(key, kernel);
    return kernel;
  }

  #compile(key: string, name: string, generate: (scratch: ScratchLayout) => Kernel): GeneratedKernel {
    const scratch = new ScratchLayout();
    const kernel = { ...compileKernel(generate(scratch), this.#target, name), scratchBytes: scratch.bytes };
    if (this.#onDisk) writeCachedKernel(key, kernel);
    return kernel;
  }

  #place(tables: Int32Array): number {
    const address = this.#tables + this.#tableBytes;
    this.#tableBytes += tables.byteLength;
    if (this.#tableBytes > TABLE_BYTES) {
      throw new LimitError(`the constant arrays of the shaders take more than ${TABLE_BYTES >> 20} MiB`, {
        help: "keep large tables in a buffer",
      });
    }
    this.#heap.ints.set(tables, address / 4);
    return address;
  }
}
