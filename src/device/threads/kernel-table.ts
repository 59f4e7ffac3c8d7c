import { ScratchLayout } from "../../kernels/scratch-layout.ts";
import type { Kernel } from "../../shader/ir/mod.ts";
import { compileKernel } from "../../shader/lower/compile-kernel.ts";
import type { ThreadPool } from "./thread-pool.ts";

export interface LoadedKernel {
  /** In every thread's table. */
  readonly index: number;
  readonly scratchBytes: number;
  /** For each set of lanes that can wait at a barrier. */
  readonly frameBytes: number;
}

/** Generates, compiles and loads each kernel once. */
export class KernelTable {
  readonly #pool: ThreadPool;
  readonly #loaded = new Map<string, LoadedKernel>();

  constructor(pool: ThreadPool) {
    this.#pool = pool;
  }

  get size(): number {
    return this.#loaded.size;
  }

  get(key: string, define: (scratch: ScratchLayout) => Kernel): LoadedKernel {
    const known = this.#loaded.get(key);
    if (known) return known;
    const scratch = new ScratchLayout();
    const { bytes, frameBytes } = compileKernel(define(scratch), { name: /^\w{0,40}/.exec(key)?.[0] });
    const kernel = { index: this.#pool.load(new WebAssembly.Module(bytes)), scratchBytes: scratch.bytes, frameBytes };
    this.#loaded.set(key, kernel);
    return kernel;
  }
}
