// How a shader's values go through the log, and how they read afterwards.
import { Float, type Int } from "../../jit/build/mod.ts";
import type { ScalarType } from "../shader.ts";
import { isAddress, isScalar, leafCount, leafTypes, partCount, scalarOf, type Type } from "../spirv/types.ts";
import { outputWords } from "../translate/storage/stage-interface.ts";
import type { Leaf } from "../translate/values/leaves.ts";

/** Of a larger value, the rest is left out. */
export const MOST_SCALARS = 64;

/** Whether a type is made of numbers alone: no image, and no pointer but a device address. */
export const isData = (type: Type): boolean => leafCount(type) > 0 && leafTypes(type).every(isScalar);

const scalarsOf = (type: Type): ScalarType[] =>
  isData(type) ? leafTypes(type).slice(0, MOST_SCALARS).map(scalarOf) : [];

/** In a kernel: a word for each scalar, and two for one of 64 bits. Narrow ones are widened. */
export const logWords = (type: Type, value: readonly Leaf[]): Int[] =>
  scalarsOf(type).flatMap((scalar, i) => {
    const leaf = value[i];
    return leaf instanceof Float ? leaf.canonical().bits : outputWords({ scalar }, leaf);
  });

/** A scalar that was logged. */
export interface Scalar {
  readonly type: ScalarType;
  /** Those of its word, or of its two. */
  readonly bits: bigint;
}

/** Takes values from the words of an entry, in the order in which they were logged. */
export class WordReader {
  readonly #words: Uint32Array;
  #next = 0;

  constructor(words: Uint32Array) {
    this.#words = words;
  }

  word(): number {
    return this.#words[this.#next++] ?? 0;
  }

  scalars(type: Type): Scalar[] {
    return scalarsOf(type).map((scalar) => {
      const low = BigInt(this.word());
      return { type: scalar, bits: scalar.bits === 64 ? low | (BigInt(this.word()) << 32n) : low };
    });
  }

  value(type: Type): Value {
    const scalars = this.scalars(type);
    return assemble(type, scalars.reverse());
  }
}

export const widthOf = ({ type }: Scalar): number => Math.max(type.bits, 32);

/** The bits, taken as a float of their width. */
export function floatOf(scalar: Scalar): number {
  const { buffer } = BigUint64Array.of(scalar.bits);
  return widthOf(scalar) === 64 ? new Float64Array(buffer)[0] : new Float32Array(buffer)[0];
}

/** Integers beyond 2⁵³ and device addresses are strings. */
export type Data = number | boolean | string | readonly Data[] | { readonly [member: string]: Data };

export interface Value {
  readonly value: Data;
  readonly text: string;
}

/** The fewest digits that stand for the same single-precision number. */
function shortest(single: number): number {
  if (!Number.isFinite(single) || single === 0) return single;
  for (let digits = 1; ; digits++) {
    const candidate = Number(single.toPrecision(digits));
    if (Math.fround(candidate) === single) return candidate;
  }
}

function scalarValue(scalar: Scalar): Value {
  const { type, bits } = scalar;
  if (type.kind === "bool") return { value: bits !== 0n, text: String(bits !== 0n) };
  if (type.kind === "float") {
    const value = type.bits === 64 ? floatOf(scalar) : shortest(floatOf(scalar));
    return { value, text: Object.is(value, -0) ? "-0" : String(value) };
  }
  const whole = type.kind === "sint" ? BigInt.asIntN(widthOf(scalar), bits) : bits;
  const text = type.isAddress ? `0x${whole.toString(16)}` : String(whole);
  return { value: !type.isAddress && Number.isSafeInteger(Number(whole)) ? Number(whole) : text, text };
}

/** Takes the scalars from the end of a stack, until that is empty. */
function assemble(type: Type, stack: Scalar[]): Value {
  if (isAddress(type) || !(type.kind === "struct" || "element" in type)) {
    const scalar = stack.pop();
    return scalar ? scalarValue(scalar) : { value: "…", text: "…" };
  }
  const parts: Value[] = [];
  while (parts.length < partCount(type) && stack.length > 0)
    parts.push(assemble(type.kind === "struct" ? type.members[parts.length].type : type.element, stack));
  const list = (texts: string[]) => [...texts, ...(parts.length < partCount(type) ? ["…"] : [])].join(", ");
  if (type.kind !== "struct") {
    const text = list(parts.map((part) => part.text));
    return { value: parts.map(({ value }) => value), text: type.kind === "array" ? `[${text}]` : `(${text})` };
  }
  const names = type.members.map(({ name }, i) => name || String(i));
  return {
    value: Object.fromEntries(parts.map(({ value }, i) => [names[i], value])),
    text: `{${list(parts.map(({ text }, i) => `${names[i]}: ${text}`))}}`,
  };
}
