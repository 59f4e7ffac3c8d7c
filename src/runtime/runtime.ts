import { Heap } from "./heap.ts";
import { chooseHost } from "./hosts/choose-host.ts";
import type { Host } from "./hosts/host.ts";
import { KernelTable } from "./kernel-table.ts";
import type { TargetChoice, TargetName } from "./target-names.ts";
import { ThreadPool } from "./thread-pool.ts";

export interface RuntimeOptions {
  readonly threads: number;
  /** Whether generated kernels are kept on disk. */
  readonly cache?: boolean;
  readonly target?: TargetChoice;
}

/** Memory, threads and compiled kernels, for one target. */
export class Runtime {
  readonly target: TargetName;
  readonly heap: Heap;
  readonly pool: ThreadPool;
  readonly kernels: KernelTable;

  constructor({ threads, cache = false, target }: RuntimeOptions, host: Host = chooseHost(target)) {
    this.target = host.name;
    this.heap = new Heap(host.memory);
    this.pool = new ThreadPool(host, this.heap, threads);
    this.kernels = new KernelTable(host.target, this.pool, this.heap, cache);
  }

  close(): void {
    this.pool.close();
  }
}
