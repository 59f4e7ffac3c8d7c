import { constantTable, type Int, type IntLike, int, type Loads, loadConstant } from "../../../jit/build/mod.ts";

// A kernel takes one block at a time. What the whole block shares is uniform, so a mode is a plain branch; the lanes
// are four texels of a row.

/** The channels of a texel, as the decoded format stores them. `x` and `y` count from the block's corner. */
export type TexelAt = (x: Int, y: Int) => readonly Int[];

/** Reads a block, and calls `paint` once on each way through its code. */
export type BlockDecoder = (block: Int, paint: (texelAt: TexelAt) => void) => void;

/** Up to 25 bits from a place in a little-endian string of them. */
export type Bits = (position: IntLike, count: IntLike) => Int;

export const lowBits = (word: Int, count: IntLike): Int => word.and(int(1).shl(count).sub(1));

export const signExtend = (value: Int, bits: number): Int => value.shl(32 - bits).sar(32 - bits);

export function bitsAt(address: Int, loads: Loads = loadConstant): Bits {
  return (position, count) => lowBits(loads.word(address.add(int(position).shr(3))).shr(int(position).and(7)), count);
}

/** Widens a value of four bits or more to eight, by repeating its highest. */
export const toByte = (value: Int, bits: number): Int => value.shl(8 - bits).or(value.shr(2 * bits - 8));

export const lookUp = (table: ArrayLike<number>, index: Int): Int =>
  loadConstant.word(constantTable(table).add(index.shl(2)));

/** One of up to eight numbers below 16, without a load. */
export function pickNibble(nibbles: readonly number[], index: Int): Int {
  const word = nibbles.reduce((sum, nibble, i) => sum | (nibble << (4 * i)), 0);
  return int(word).shr(index.shl(2)).and(15);
}

/** Goes from `a` to `b` in 64 steps, as BPTC and ASTC do. */
export const interpolate = (a: Int, b: Int, weight: Int): Int => a.add(b.sub(a).mul(weight).add(32).sar(6));
