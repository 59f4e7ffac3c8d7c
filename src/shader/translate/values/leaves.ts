import { Bool, bool, Float, float, Int, int, type Lane } from "../../../jit/build/mod.ts";
import { packHalf, unpackHalf } from "../../math/mod.ts";
import type { ScalarType } from "../../shader.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { describeType, isScalar, type LeafType, leafTypes, type Type } from "../../spirv/types.ts";
import { Compound } from "./compound.ts";
import { Double, double } from "./double.ts";
import { Long, long } from "./long.ts";
import type { Integer, Real } from "./numbers.ts";

/** A value is a flat list of these, in the order of `leafTypes`. */
export type Leaf = Real | Integer | Bool | Compound;

export const isReal = (leaf: Leaf): leaf is Real => leaf instanceof Float || leaf instanceof Double;
export const isIntegral = (leaf: Leaf): leaf is Integer => leaf instanceof Int || leaf instanceof Long;

/** The lane values that a leaf is made of. */
export const wordsOf = (leaf: Leaf): readonly Lane[] => (leaf instanceof Compound ? leaf.words : [leaf as Lane]);

/** A leaf like `model`, made of other words. */
export function withWords<T extends Leaf>(model: T, words: readonly Lane[]): T {
  return (model instanceof Compound ? model.withWords(words as Int[]) : words[0]) as T;
}

/** A choice between leaves of one class. Pointers and handles must resemble each other. */
export function select<T extends Leaf>(condition: Bool, ifTrue: T, ifFalse: T): T {
  if (ifTrue instanceof Compound && ifFalse instanceof Compound) ifTrue.requireResemblance(ifFalse);
  const others = wordsOf(ifFalse);
  return withWords(
    ifTrue,
    wordsOf(ifTrue).map((word, i) => condition.select(word, others[i])),
  );
}

/** The choice at an index that is known to be in range, by a tree of selects on its bits. */
export function pick<T extends Leaf>(index: Int, choices: readonly T[]): T {
  let level = choices;
  for (let bit = 1; level.length > 1; bit *= 2) {
    const clear = index.and(bit).eq(0);
    level = level.flatMap((leaf, i, all) =>
      i % 2 ? [] : [i + 1 < all.length ? select(clear, leaf, all[i + 1]) : leaf],
    );
  }
  return level[0];
}

/** A constant of the same width as `model`. */
export const realLike = (model: Real, value: number): Real => (model instanceof Double ? double(value) : float(value));
export const integerLike = (model: Integer, value: number): Integer =>
  model instanceof Long ? long(value) : int(value);

export const lowWord = (value: Integer): Int => (value instanceof Long ? value.low : (value as Int));

/** Makes an 8- or 16-bit integer ready for a signed operation. */
export function signExtend(value: Integer, bits: number): Integer {
  return bits < 32 ? value.shl(32 - bits).sar(32 - bits) : value;
}

/** A scalar from its bits in memory: two words for 64 bits, else one, extended with zeros. */
export function fromBits({ kind, bits }: ScalarType, [low, high]: readonly Int[]): Leaf {
  if (kind === "bool") return low.ne(0);
  if (kind !== "float") return bits === 64 ? new Long(low, high) : low;
  return bits === 64 ? new Double([low, high]) : bits === 32 ? low.asFloat : unpackHalf(low);
}

/** The inverse of `fromBits`. This is where the bits of a NaN come into view, so it is made canonical. */
export function toBits({ bits }: ScalarType, leaf: Leaf): readonly Int[] {
  if (leaf instanceof Bool) return [leaf.mask.and(1)];
  if (leaf instanceof Float) return [bits === 16 ? packHalf(leaf) : leaf.canonical().bits];
  return wordsOf(leaf) as Int[];
}

/** A scalar from its bit pattern. */
export function constantLeaf(type: ScalarType, pattern: bigint): Leaf {
  if (type.kind === "bool") return bool(pattern !== 0n);
  return fromBits(type, [int(Number(BigInt.asIntN(32, pattern))), int(Number(pattern >> 32n))]);
}

/** Brings the result of arithmetic back to its type: narrow ones were computed in 32 bits. */
export function fit({ bits }: ScalarType, leaf: Leaf): Leaf {
  if (leaf instanceof Double) return leaf.canonical();
  if (bits >= 32) return leaf;
  if (leaf instanceof Float) return unpackHalf(packHalf(leaf));
  return leaf instanceof Int ? leaf.and((1 << bits) - 1) : leaf;
}

/** Refuses a value that is not split as its type says. */
export function expectLeaves(type: Type, value: readonly Leaf[]): void {
  const types = leafTypes(type);
  if (value.length !== types.length || !types.every((leafType, i) => holds(leafType, value[i]))) {
    malformed(`the operation does not give the ${describeType(type)} that it declares`);
  }
}

function holds(type: LeafType, leaf: Leaf): boolean {
  if (!isScalar(type)) return leaf instanceof Compound && !isReal(leaf) && !isIntegral(leaf);
  if (type.kind === "bool") return leaf instanceof Bool;
  if (type.kind === "float") return leaf instanceof (type.bits === 64 ? Double : Float);
  return leaf instanceof (type.bits === 64 ? Long : Int);
}
