import type { Kernel } from "../jit/ir/nodes.ts";
import type { MemoryKind } from "../jit/targets/wasm/binary/host.ts";
import { compileKernel } from "../jit/targets/wasm/compile-kernel.ts";
import { type GeneratedKernel, readCachedKernel, writeCachedKernel } from "./kernel-cache.ts";
import { ScratchLayout } from "./scratch-layout.ts";
import type { ThreadPool } from "./thread-pool.ts";

/**
 * Writes a kernel. It is a function of its state alone, and a state is plain data that JSON can tell from any other.
 * Its name, which ends in `Kernel`, stands for it in the cache, so no two share one.
 */
export type KernelGenerator<State> = (state: State, scratch: ScratchLayout) => Kernel;

export interface LoadedKernel {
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
  readonly #pool: ThreadPool;
  readonly #memory: MemoryKind;
  readonly #onDisk: boolean;
  readonly #loaded = new Map<string, LoadedKernel>();

  constructor(pool: ThreadPool, memory: MemoryKind, onDisk: boolean) {
    this.#memory = memory;
    this.#pool = pool;
    this.#onDisk = onDisk;
  }

  get size(): number {
    return this.#loaded.size;
  }

  /** The key is the whole state, so it cannot miss a field. */
  get<State>(generator: KernelGenerator<State>, state: State): LoadedKernel {
    const key = `${this.#memory} ${generator.name} ${JSON.stringify(state, abridge)}`;
    const known = this.#loaded.get(key);
    if (known) return known;
    const { bytes, ...sizes } = (this.#onDisk && readCachedKernel(key)) || this.#generate(key, generator, state);
    const kernel = { index: this.#pool.load(new WebAssembly.Module(bytes)), ...sizes };
    this.#loaded.set(key, kernel);
    return kernel;
  }

  #generate<State>(key: string, generator: KernelGenerator<State>, state: State): GeneratedKernel {
    const scratch = new ScratchLayout();
    const compiled = compileKernel(generator(state, scratch), { name: generator.name, memory: this.#memory });
    const kernel = { ...compiled, scratchBytes: scratch.bytes };
    if (this.#onDisk) writeCachedKernel(key, kernel);
    return kernel;
  }
}
