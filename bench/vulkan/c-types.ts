// C types of a 64-bit machine, each of which knows how to write a value. Whatever is left out is zero.
import { ffi, type ScalarKind } from "./ffi.ts";

/** Takes scalars in order: the members of a struct, or the arguments of a call. */
export interface Sink {
  put(kind: ScalarKind, value: number | bigint): void;
  align(bytes: number): void;
  /** What has been pointed at, and must outlive the call. */
  readonly pinned: ArrayBufferView[];
}

export interface CType<Value> {
  readonly alignment: number;
  write(sink: Sink, value?: Value): void;
}

/** Lays scalars out as a C compiler does. */
class MemorySink implements Sink {
  readonly words: number[] = [];
  readonly pinned: ArrayBufferView[];

  constructor(pinned: ArrayBufferView[]) {
    this.pinned = pinned;
  }

  put(kind: ScalarKind, value: number | bigint): void {
    if (kind === "u64") {
      this.align(8);
      this.words.push(...new Uint32Array(BigUint64Array.of(BigInt(value)).buffer));
    } else this.words.push(kind === "f32" ? new Uint32Array(Float32Array.of(Number(value)).buffer)[0] : Number(value));
  }

  align(bytes: number): void {
    while ((4 * this.words.length) % bytes !== 0) this.words.push(0);
  }
}

const scalar = <Value extends number | bigint | boolean>(kind: ScalarKind): CType<Value> => ({
  alignment: kind === "u64" ? 8 : 4,
  write: (sink, value) => sink.put(kind, typeof value === "bigint" ? value : Number(value ?? 0)),
});

export const u32 = scalar<number>("u32");
export const i32 = scalar<number>("i32");
export const f32 = scalar<number>("f32");
export const bool = scalar<boolean>("u32");
export const size = scalar<number | bigint>("u64");
export const handle = scalar<bigint>("u64");

/** A type that is given in other terms than it is stored in. */
export function converted<Value, Stored>(type: CType<Stored>, convert: (value: Value) => Stored): CType<Value> {
  return {
    alignment: type.alignment,
    write: (sink, value) => type.write(sink, value === undefined ? undefined : convert(value)),
  };
}

/** A member that always has one value. */
export const fixed = (value: number): CType<never> => ({ alignment: 4, write: (sink) => sink.put("u32", value) });

/** The names are in the order of their values. */
export const enumOf = <const Name>(names: readonly Name[]) => converted(u32, (name: Name) => names.indexOf(name));

/** The names are in the order of their bits. */
export const flagsOf = <const Name>(names: readonly Name[]) =>
  converted(u32, (set: readonly Name[]) => set.reduce((bits, name) => bits | (1 << names.indexOf(name)), 0));

export function addressOf(view: ArrayBufferView): bigint {
  const { buffer, byteOffset } = view;
  if (!(buffer instanceof ArrayBuffer)) throw new TypeError("shared memory cannot be handed to a driver");
  return ffi.addressOf(buffer) + BigInt(byteOffset);
}

/** A pointer to bytes, which the callee may read or fill. */
export const memory: CType<ArrayBufferView> = {
  alignment: 8,
  write(sink, view) {
    if (view) sink.pinned.push(view);
    sink.put("u64", view ? addressOf(view) : 0n);
  },
};

export const text = converted(memory, (value: string) => new TextEncoder().encode(`${value}\0`));

/** A pointer to the first of several values. */
export function pointerToAll<Value>(type: CType<Value>): CType<readonly Value[]> {
  return {
    alignment: 8,
    write(sink, values = []) {
      const target = new MemorySink(sink.pinned);
      for (const value of values) type.write(target, value);
      memory.write(sink, values.length > 0 ? new Uint32Array(target.words) : undefined);
    },
  };
}

export const pointer = <Value>(type: CType<Value>) => converted(pointerToAll(type), (value: Value) => [value]);

/** Two members: a count, then a pointer. */
export function list<Value>(type: CType<Value>): CType<readonly Value[]> {
  return {
    alignment: 8,
    write(sink, values) {
      u32.write(sink, values?.length);
      pointerToAll(type).write(sink, values);
    },
  };
}

export function array<Value>(type: CType<Value>, length: number): CType<readonly Value[]> {
  return {
    alignment: type.alignment,
    write(sink, values) {
      for (let i = 0; i < length; i++) type.write(sink, values?.[i]);
    },
  };
}

type Members<Value> = { readonly [Name in keyof Value]: CType<Value[Name]> };

export function struct<Value>(members: Members<Value>): CType<Partial<Value>> {
  let alignment = 4;
  for (const name in members) alignment = Math.max(alignment, members[name].alignment);
  return {
    alignment,
    write(sink, value) {
      sink.align(alignment);
      for (const name in members) members[name].write(sink, value?.[name]);
      sink.align(alignment);
    },
  };
}
