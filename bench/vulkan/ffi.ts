// What the replayer needs of a runtime to call C, on Deno and on Bun.
import { createRequire } from "node:module";

export type ScalarKind = "u32" | "i32" | "f32" | "u64";
export type NativeFunction = (...values: (number | bigint)[]) => unknown;

interface Ffi {
  lookUp(library: string, name: string, parameters: ScalarKind[], result: "void" | "i32"): NativeFunction;
  /** The address must stay good for as long as the buffer lives. */
  addressOf(buffer: ArrayBuffer): bigint;
  bytesAt(address: bigint, size: number): ArrayBuffer;
  /** Sets a variable of the environment that C libraries see. */
  setVariable(name: string, value: string): void;
}

const denoFfi = (): Ffi => ({
  lookUp: (library, name, parameters, result) =>
    Deno.dlopen(library, { call: { name, parameters, result } }).symbols.call,
  addressOf: (buffer) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(buffer)),
  bytesAt(address, size) {
    const pointer = Deno.UnsafePointer.create(address);
    if (!pointer) throw new Error("there are no bytes at address 0");
    return Deno.UnsafePointerView.getArrayBuffer(pointer, size);
  },
  setVariable: (name, value) => Deno.env.set(name, value),
});

interface BunFfi {
  dlopen(
    library: string,
    symbols: Record<string, { args: ScalarKind[]; returns: string }>,
  ): { symbols: Record<string, NativeFunction> };
  ptr(buffer: ArrayBuffer): number;
  toArrayBuffer(address: number, offset: number, size: number): ArrayBuffer;
}

function bunFfi(): Ffi {
  const bun: BunFfi = createRequire(import.meta.url)("bun:ffi");
  const lookUp: Ffi["lookUp"] = (library, name, args, returns) =>
    bun.dlopen(library, { [name]: { args, returns } }).symbols[name];
  const addressOf = (buffer: ArrayBuffer) => (buffer.byteLength > 0 ? BigInt(bun.ptr(buffer)) : 0n);
  return {
    lookUp,
    addressOf,
    bytesAt: (address, size) => bun.toArrayBuffer(Number(address), 0, size),
    // Bun's process.env is a copy that the C library never hears of.
    setVariable(name, value) {
      const texts = [name, value].map((text) => new TextEncoder().encode(`${text}\0`));
      const libc = process.platform === "darwin" ? "libSystem.B.dylib" : "libc.so.6";
      const setenv = lookUp(libc, "setenv", ["u64", "u64", "i32"], "i32");
      if (setenv(...texts.map(({ buffer }) => addressOf(buffer)), 1) !== 0) throw new Error(`cannot set ${name}`);
    },
  };
}

export const ffi = process.versions.bun ? bunFfi() : denoFfi();
