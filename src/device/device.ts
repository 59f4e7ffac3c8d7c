import { availableParallelism } from "node:os";
import type { PackedCommands } from "../commands/draw-run.ts";
import { MAX_THREADS } from "../kernels/abi/tile-scratch.ts";
import { Runtime, type RuntimeOptions } from "../runtime/runtime.ts";
import type { DeviceHooks, LinkOptions } from "./executable.ts";
import { Executable } from "./executable.ts";
import { SessionMemory, type SessionObjects } from "./session-memory.ts";

export { MAX_THREADS };

const DEFAULT_BIN_BYTES = 64 << 20;

export interface DeviceOptions extends Omit<RuntimeOptions, "threads"> {
  /** Changes the time, and never a result. All cores by default. */
  readonly threads?: number;
  /** How much shaded geometry may wait in the bins before the tiles are drawn. */
  readonly binBytes?: number;
}

/** A program's memory, and the command buffer that is linked for it. */
export class Session extends SessionMemory {
  declare readonly device: Device;
  readonly #extensions: ReadonlyMap<string, DeviceHooks>;
  #unlink: () => void;

  constructor(device: Device, program: SessionObjects<DeviceHooks>) {
    super(device, program);
    this.#extensions = program.extensions ?? new Map();
    this.#unlink = device.heap.mark();
  }

  /** Gives zeroed memory that outlasts every command buffer. That ends the executable before it. */
  keep(bytes: number): number {
    this.#unlink();
    const address = this.device.heap.allocate(bytes);
    this.#unlink = this.device.heap.mark();
    return address;
  }

  /** Loads the kernels and writes the records that a command buffer needs. That ends the executable before it. */
  link(commands: PackedCommands, options: LinkOptions = {}): Executable {
    this.#unlink();
    return new Executable(this, this.#extensions, commands, options);
  }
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
  open(program: SessionObjects<DeviceHooks>): Session {
    this.#session?.close();
    this.#session = new Session(this, program);
    return this.#session;
  }
}
