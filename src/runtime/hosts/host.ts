// What it takes to run one target's code: memory that it can reach, and a way to load and to call it on every thread.

import type { Target } from "../../jit/target.ts";
import type { TargetName } from "../target-names.ts";

/** All threads' memory, which 32-bit addresses reach. */
export interface DeviceMemory {
  /** Growing may replace it. */
  readonly buffer: ArrayBuffer;
  /** Makes so many bytes usable, or throws. */
  growTo(bytes: number): void;
}

/** One thread's table of kernels, in which index 0 means none. */
export interface KernelCaller<Module = unknown> {
  /** Every thread adds the same modules in the same order, so an index means the same on all. */
  add(module: Module): void;
  /** Gives what the kernel returns. It throws if the kernel has gone wrong. */
  call(index: number, a: number, b: number, c: number, d: number): number;
}

/** The main thread's part. `Module` and `Link` can be sent to other threads. */
export interface Host<Module = unknown, Link = unknown> {
  readonly name: TargetName;
  readonly target: Target;
  readonly memory: DeviceMemory;
  /** What a thread makes its `KernelCaller` from. `reserve` hands out device memory. */
  linkThread(reserve: (bytes: number) => number): Link;
  /** `tables` is the address of the kernel's constant tables. */
  load(code: Uint8Array<ArrayBuffer>, tables: number): Module;
  /** By `Date.now`, for code that cannot ask JavaScript whether to stop. */
  setDeadline?(time: number): void;
  /** Frees what the garbage collector would not. No kernel may be running. */
  close?(): void;
}
