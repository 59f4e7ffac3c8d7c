import { floatToBits, type LoadOp, type StoreOp } from "../ir/operations.ts";
import type { Float, FloatLike, Int, IntLike } from "./values.ts";

type Access = "changing" | "constant" | "constantByQuad";
type Scalar = "int" | "float";

/** A word, or so many of them. */
type FieldType = Scalar | readonly [Scalar, number];
type Fields = Readonly<Record<string, FieldType>>;

type ScalarOf<T extends FieldType> = T extends Scalar ? T : T[0];
type LaneOf<S> = S extends "float" ? Float : Int;

/** A field of a record in a kernel. `index` picks an element; one that varies must be in bounds in every lane. */
export interface Field<T extends Int | Float> {
  get(index?: IntLike): T;
  set(value: T | number, index?: IntLike): void;
  /** Four elements from `index` on, one for each lane of a quad. */
  getQuad(index?: IntLike): T;
  setQuad(value: T, index?: IntLike): void;
  address(index?: IntLike): Int;
}

export type View<F extends Fields> = { readonly [K in keyof F]: Field<LaneOf<ScalarOf<F[K]>>> };
export type Contents<F extends Fields> = { readonly [K in keyof F]?: F[K] extends Scalar ? number : ArrayLike<number> };

/** The memory as JavaScript sees it. */
export interface Words {
  readonly ints: Int32Array;
  readonly floats: Float32Array;
}

/** A layout that kernels and JavaScript share, declared once. */
export class RecordType<F extends Fields> {
  /** A multiple of 16. */
  readonly bytes: number;
  readonly offsets: { readonly [K in keyof F]: number };
  /** The same in words, for JavaScript that is too hot for `write`. */
  readonly wordOffsets: { readonly [K in keyof F]: number };
  readonly #fields: readonly { name: string; offset: number; isFloat: boolean }[];

  constructor(fields: F) {
    let end = 0;
    this.#fields = Object.entries(fields).map(([name, type]) => {
      const [scalar, length] = typeof type === "string" ? [type, 1] : type;
      // Arrays that can be read a quad at a time start on one, and long ones on a cache line.
      const alignment = length >= 64 ? 64 : length >= 4 ? 16 : 4;
      const offset = (end + alignment - 1) & -alignment;
      end = offset + 4 * length;
      return { name, offset, isFloat: scalar === "float" };
    });
    this.bytes = (end + 15) & ~15;
    const offsetsIn = (unit: number) =>
      Object.fromEntries(this.#fields.map(({ name, offset }) => [name, offset / unit])) as typeof this.offsets;
    this.offsets = offsetsIn(1);
    this.wordOffsets = offsetsIn(4);
  }

  /** In a kernel: the record at an address, or `offset` bytes past it. */
  at(address: Int, offset = 0): View<F> {
    return this.#view(address, offset, "changing");
  }

  /** Like `at`, for a record that does not change while the kernel runs. */
  constantAt(address: Int, offset = 0): View<F> {
    return this.#view(address, offset, "constant");
  }

  /** Like `constantAt`, for an address that is the same across a quad. Neighbouring words then share one load. */
  constantByQuad(address: Int, offset = 0): View<F> {
    return this.#view(address, offset, "constantByQuad");
  }

  /** In JavaScript: sets the given fields. */
  write({ ints, floats }: Words, address: number, contents: Contents<F>): void {
    for (const { name, offset, isFloat } of this.#fields) {
      const value: number | ArrayLike<number> | undefined = contents[name];
      const words = isFloat ? floats : ints;
      if (typeof value === "number") words[(address + offset) >>> 2] = value;
      else if (value) words.set(value, (address + offset) >>> 2);
    }
  }

  /** In JavaScript: one element of a field, unsigned if it is an integer. */
  read({ ints, floats }: Words, address: number, name: keyof F & string, index = 0): number {
    const word = ((address + this.offsets[name]) >>> 2) + index;
    return this.#fields.some((field) => field.isFloat && field.name === name) ? floats[word] : ints[word] >>> 0;
  }

  #view(base: Int, start: number, access: Access): View<F> {
    const fields = this.#fields.map(({ name, offset, isFloat }) => [
      name,
      field(base, start + offset, isFloat, access),
    ]);
    return Object.fromEntries(fields) as View<F>;
  }
}

function field(base: Int, offset: number, isFloat: boolean, access: Access): Field<Int | Float> {
  const place = (index: IntLike = 0): [Int, number] =>
    typeof index === "number" ? [base, offset + 4 * index] : [base.add(index.shl(2)), offset];
  const typed = (word: Int) => (isFloat ? word.asFloat : word);
  const get = (op: LoadOp, index?: IntLike) => {
    const [address, at] = place(index);
    if (access === "constantByQuad" && op === "load32")
      return address.load("loadQuad", at & ~15, "pure").lane((at >> 2) & 3);
    return address.load(op, at, access === "changing" ? "pinned" : "pure");
  };
  const put = (op: StoreOp) => (value: IntLike | FloatLike, index?: IntLike) => {
    const [address, at] = place(index);
    address.store(op, typeof value === "number" && isFloat ? floatToBits(value) : value, at);
  };
  return {
    get: (index) => typed(get("load32", index)),
    getQuad: (index) => typed(get("loadQuad", index)),
    set: put("store32"),
    setQuad: put("storeQuad"),
    address(index) {
      const [address, at] = place(index);
      return address.add(at);
    },
  };
}

export const defineRecord = <const F extends Fields>(fields: F): RecordType<F> => new RecordType(fields);

/** What `at` gives for a record type. */
export type ViewOf<R> = R extends RecordType<infer F> ? View<F> : never;
