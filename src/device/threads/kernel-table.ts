import { OnDemand } from "../../base/on-demand.ts";
import type { GeneratedKernel, KernelName, KernelStates } from "../../kernels/generators.ts";
import type { MemoryKind } from "../../wasm/host.ts";
import { readCachedKernel, writeCachedKernel } from "./kernel-cache.ts";
import type { ThreadPool } from "./thread-pool.ts";

/** Linking needs them for each kernel that is not on disk: load them first, or link within `loadingOnDemand`. */
export const GENERATORS = new OnDemand(() => import("../../kernels/generators.ts"));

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
  get<Name extends KernelName>(name: Name, state: KernelStates[Name]): LoadedKernel {
    const key = `${this.#memory} ${name} ${JSON.stringify(state, abridge)}`;
    const known = this.#loaded.get(key);
    if (known) return known;
    const { bytes, ...sizes } = (this.#onDisk && readCachedKernel(key)) || this.#generate(key, name, state);
    const kernel = { index: this.#pool.load(new WebAssembly.Module(bytes)), ...sizes };
    this.#loaded.set(key, kernel);
    return kernel;
  }

  #generate<Name extends KernelName>(key: string, name: Name, state: KernelStates[Name]): GeneratedKernel {
    const kernel = GENERATORS.loaded.generateKernel(name, state, this.#memory);
    if (this.#onDisk) writeCachedKernel(key, kernel);
    return kernel;
  }
}
