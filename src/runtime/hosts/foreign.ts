// Native calls and native memory, through whichever interface this runtime has. Addresses are plain numbers.

import { createRequire } from "node:module";
import { isGranted } from "../../base/environment.ts";

/** Takes five words and an address, in the System V convention. */
export type NativeFunction = (a: number, b: number, c: number, d: number, e: number) => number;

export interface Foreign {
  /** Functions of the C library, by how many arguments they take. Those and the results are 64-bit integers. */
  open<Name extends string>(functions: Record<Name, number>): Record<Name, (...args: number[]) => number>;
  /** The function that starts at `entry`, which always gets `pointer` as its last argument. */
  functionAt(entry: number, pointer: number): NativeFunction;
  /** It neither copies the memory nor owns it. */
  bufferAt(address: number, bytes: number): ArrayBuffer;
}

/** musl answers to this name too. */
const C_LIBRARY = "libc.so.6";
const WORDS = Array(5).fill("i32");

const mapValues = <Name extends string, From, To>(record: Record<Name, From>, change: (value: From) => To) =>
  Object.fromEntries(Object.entries<From>(record).map(([name, value]) => [name, change(value)])) as Record<Name, To>;

type Symbols<Name extends string> = { readonly symbols: Record<Name, (...args: bigint[]) => bigint> };

const onNumbers = <Name extends string>({ symbols }: Symbols<Name>) =>
  mapValues(
    symbols,
    (call) =>
      (...args: number[]) =>
        Number(call(...args.map(BigInt))),
  );

interface BunFfi {
  dlopen<Name extends string>(path: string, signatures: Record<Name, object>): Symbols<Name>;
  CFunction(signature: object): (...args: number[]) => number;
  toArrayBuffer(address: number, offset: number, bytes: number): ArrayBuffer;
}

const onBun = (ffi: BunFfi): Foreign => ({
  open: (functions) =>
    onNumbers(
      ffi.dlopen(
        C_LIBRARY,
        mapValues(functions, (count: number) => ({ args: Array(count).fill("i64"), returns: "i64" })),
      ),
    ),
  functionAt(entry, pointer) {
    const call = ffi.CFunction({ ptr: entry, args: [...WORDS, "ptr"], returns: "i32" });
    return (a, b, c, d, e) => call(a | 0, b | 0, c | 0, d | 0, e, pointer);
  },
  bufferAt: (address, bytes) => ffi.toArrayBuffer(address, 0, bytes),
});

interface DenoFfi {
  dlopen<Name extends string>(path: string, signatures: Record<Name, object>): Symbols<Name>;
  readonly UnsafePointer: { create(address: bigint): object };
  readonly UnsafePointerView: { getArrayBuffer(pointer: object, bytes: number): ArrayBuffer };
  readonly UnsafeFnPointer: new (pointer: object, signature: object) => { call(...args: unknown[]): number };
}

function onDeno(deno: DenoFfi): Foreign {
  const pointerTo = (address: number) => deno.UnsafePointer.create(BigInt(address));
  return {
    open: (functions) =>
      onNumbers(
        deno.dlopen(
          C_LIBRARY,
          mapValues(functions, (count: number) => ({ parameters: Array(count).fill("i64"), result: "i64" })),
        ),
      ),
    functionAt(entry, address) {
      const native = new deno.UnsafeFnPointer(pointerTo(entry), { parameters: [...WORDS, "pointer"], result: "i32" });
      const pointer = pointerTo(address);
      return (a, b, c, d, e) => native.call(a | 0, b | 0, c | 0, d | 0, e, pointer);
    },
    bufferAt: (address, bytes) => deno.UnsafePointerView.getArrayBuffer(pointerTo(address), bytes),
  };
}

/** Throws, with the reason as its message, if there is none. It never asks for a permission. */
export function foreign(): Foreign {
  if ("Bun" in globalThis) return onBun(createRequire(import.meta.url)("bun:ffi"));
  const { Deno: deno } = globalThis as { Deno?: DenoFfi };
  if (!deno) throw new Error("Node cannot call machine code; Bun and Deno can");
  if (!isGranted({ name: "ffi" })) throw new Error("Deno needs --allow-ffi for it");
  return onDeno(deno);
}
