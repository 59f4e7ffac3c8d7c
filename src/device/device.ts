import { availableParallelism } from "node:os";
import { MAX_THREADS } from "../kernels/abi/tile-scratch.ts";
import { Runtime, type RuntimeOptions } from "../runtime/runtime.ts";
import { Session, type SessionObjects } from "./session.ts";

export { MAX_THREADS };

const DEFAULT_BIN_BYTES = 64 << 20;

export interface DeviceOptions extends Omit<RuntimeOptions, "threads"> {
  /** Changes the time, and never a result. All cores by default. */
  readonly threads?: number;
  /** How much shaded geometry may wait in the bins before the tiles are drawn. */
  readonly binBytes?: number;
}

/** Memory, threads and compiled kernels. They outlast a scene, so that the next one starts warm. */
export class Device extends Runtime {
  readonly binBytes: number;
  #session?: Session;

  constructor({ threads = availableParallelism(), binBytes = DEFAULT_BIN_BYTES, ...options }: DeviceOptions = {}) {
    super({ ...options, threads: Math.min(threads, MAX_THREADS) });
    this.binBytes = binBytes;
  }

  /** Gives a program's buffers and images zeroed memory. That ends the session before it. */
  open(program: SessionObjects): Session {
    this.#session?.close();
    this.#session = new Session(this, program);
    return this.#session;
  }
}
