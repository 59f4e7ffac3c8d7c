// What it takes to run a module, apart from all that it takes to build one.

export const PAGE_BYTES = 65536;
/** All 4 GiB that 32-bit addresses reach. */
export const MAX_PAGES = 65536;

/**
 * The memory that a module imports: one thread's own, or a shared one. A `whole` one has all of `MAX_PAGES` from the
 * start, which makes bounds checks shorter in an engine that has them. Any shared memory will do for `growing`.
 */
export type MemoryKind = "private" | "growing" | "whole";

/** How much memory a thread needs for its kernels' spilled registers. Most touch only a few lines of it. */
export const SPILL_BYTES = 1 << 18;

/** What every module imports, under `env`. */
export type Imports = {
  memory: WebAssembly.Memory;
  kernels: WebAssembly.Table;
  /** The time in microseconds. */
  clock: () => number;
  /** 1 if the work should stop, and otherwise 0. */
  mustStop: () => number;
  /** The address of the thread's own `SPILL_BYTES`. */
  spills: number;
  /** The address of the module's constant tables. */
  tables: number;
};

/** The one signature of all functions. */
export type Entry = (a?: number, b?: number, c?: number, d?: number) => number;

export function instantiate(module: WebAssembly.Module, imports: Imports): Entry {
  return new WebAssembly.Instance(module, { env: imports }).exports.run as Entry;
}
