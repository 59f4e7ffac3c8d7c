import { availableParallelism } from "node:os";
import { MAX_THREADS } from "../kernels/abi/tile-scratch.ts";
import { Heap } from "../runtime/heap.ts";
import { KernelTable } from "../runtime/kernel-table.ts";
import { ThreadPool } from "../runtime/thread-pool.ts";
import { Session, type SessionObjects } from "./session.ts";

export { MAX_THREADS };

const DEFAULT_BIN_BYTES = 64 << 20;

export interface DeviceOptions {
  /** Changes the time, and never a result. All cores by default. */
  readonly threads?: number;
  /** How much shaded geometry may wait in the bins before the tiles are drawn. */
  readonly binBytes?: number;
  /** Whether generated kernels are kept on disk. */
  readonly cache?: boolean;
}

/** Memory, threads and compiled kernels. They outlast a scene, so that the next one starts warm. */
export class Device {
  readonly heap = new Heap();
  readonly pool: ThreadPool;
  readonly kernels: KernelTable;
  readonly binBytes: number;
  #session?: Session;

  constructor({ threads = availableParallelism(), binBytes = DEFAULT_BIN_BYTES, cache = false }: DeviceOptions = {}) {
    this.pool = new ThreadPool(this.heap, Math.min(threads, MAX_THREADS));
    this.kernels = new KernelTable(this.pool, this.heap.kind, cache);
    this.binBytes = binBytes;
  }

  /** Gives a program's buffers and images zeroed memory. That ends the session before it. */
  open(program: SessionObjects): Session {
    this.#session?.close();
    this.#session = new Session(this, program);
    return this.#session;
  }

  close(): void {
    this.pool.close();
  }
}
