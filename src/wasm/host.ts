// What it takes to run a module, apart from all that it takes to build one.

/** All 4 GiB that 32-bit addresses reach, in pages of 64 KiB. */
export const MAX_PAGES = 65536;

/** What every module imports, under `env`. */
export type Host = { memory: WebAssembly.Memory; table: WebAssembly.Table; poll: () => number };

/** The one signature of all functions. */
export type Entry = (a?: number, b?: number, c?: number, d?: number) => number;

export function instantiate(module: WebAssembly.Module, host: Host): Entry {
  return new WebAssembly.Instance(module, { env: host }).exports.run as Entry;
}
