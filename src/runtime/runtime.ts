import { Heap } from "./heap.ts";
import type { Host } from "./hosts/host.ts";
import { wasmHost } from "./hosts/wasm-host.ts";
import { KernelTable } from "./kernel-table.ts";
import { ThreadPool } from "./thread-pool.ts";

export interface RuntimeOptions {
  readonly threads: number;
  /** Whether generated kernels are kept on disk. */
  readonly cache?: boolean;
}

/** Memory, threads and compiled kernels, for one target. */
export class Runtime {
  readonly heap: Heap;
  readonly pool: ThreadPool;
  readonly kernels: KernelTable;

  constructor({ threads, cache = false }: RuntimeOptions, host: Host = wasmHost()) {
    this.heap = new Heap(host.memory);
    this.pool = new ThreadPool(host, this.heap, threads);
    this.kernels = new KernelTable(host.target, this.pool, this.heap, cache);
  }

  close(): void {
    this.pool.close();
  }
}
