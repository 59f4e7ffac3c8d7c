// What it takes to run a module, apart from all that it takes to build one.

/** All 4 GiB that 32-bit addresses reach, in pages of 64 KiB. */
export const MAX_PAGES = 65536;

/**
 * The memory that a module imports: one thread's own, or a shared one. A `whole` one has all of `MAX_PAGES` from the
 * start, which makes bounds checks shorter in an engine that has them. Any shared memory will do for `growing`.
 */
export type MemoryKind = "private" | "growing" | "whole";

/** How much memory a thread needs for its kernels' spilled registers. Most touch only a few lines of it. */
export const SPILL_BYTES = 1 << 18;

/** What every module imports, under `env`. `spills` is the address of the thread's own `SPILL_BYTES`. */
export type Host = { memory: WebAssembly.Memory; table: WebAssembly.Table; poll: () => number; spills: number };

/** The one signature of all functions. */
export type Entry = (a?: number, b?: number, c?: number, d?: number) => number;

export function instantiate(module: WebAssembly.Module, host: Host): Entry {
  return new WebAssembly.Instance(module, { env: host }).exports.run as Entry;
}
