import { forRange, type Int, int, load, store, variable } from "../../../../jit/build/mod.ts";
import { type Bits, lookUp } from "../block.ts";

// "Integer Sequence Encoding": a value is some plain bits, and above them perhaps a digit of base 3 or 5. The digits
// of a group of values are packed into one number, whose bits lie between the values'.

interface Range {
  readonly base: 1 | 3 | 5;
  readonly bits: number;
}

/** By the number of their levels. Weights can have the first twelve. */
const LEVELS = [2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160, 192, 256];
const WEIGHT_RANGES = 12;
/** Colours have six levels at least. */
const FIRST_COLOR_RANGE = LEVELS.indexOf(6);

/** For each base, how many bits of the packed digits follow each value of a group. */
const GROUPS = { 1: [0], 3: [2, 2, 1, 2, 1], 5: [3, 2, 2] };

function rangeAt(index: number): Range {
  const levels = LEVELS[index];
  const base = levels % 3 === 0 ? 3 : levels % 5 === 0 ? 5 : 1;
  return { base, bits: 31 - Math.clz32(levels / base) };
}

/** How many bits `count` values of the range with this index take. */
export function sequenceBits(range: number, count: number): number {
  const { base, bits } = rangeAt(range);
  const group = GROUPS[base];
  return count * bits + Math.ceil((count * group.reduce((a, b) => a + b)) / group.length);
}

/** The finest range in which `count` colour values fit some bits, or -1. */
export function colorRange(count: number, bits: number): number {
  return LEVELS.findLastIndex((_, range) => range >= FIRST_COLOR_RANGE && sequenceBits(range, count) <= bits);
}

function trits(packed: number): number[] {
  const isBothTwo = ((packed >> 2) & 7) === 7;
  const [middle, top] = [(packed >> 5) & 3, packed >> 7];
  const last = isBothTwo ? [2, 2] : middle === 3 ? [top, 2] : [middle, top];
  const rest = isBothTwo ? ((packed >> 5) << 2) | (packed & 3) : packed & 31;
  const [low, next, high] = [rest & 3, (rest >> 2) & 3, rest >> 4];
  return [...(low === 3 ? [Math.min(next, 2), high, 2] : next === 3 ? [low, 2, 2] : [low, next, high]), ...last];
}

function quints(packed: number): number[] {
  const [isFour, top] = [((packed >> 1) & 3) === 3, packed >> 5];
  if (isFour && top === 0) return [4, 4, packed & 1 ? 4 : (packed >> 3) & 3];
  const rest = isFour ? (packed & 0b11001) | ((3 - top) << 1) : packed & 31;
  return [...((rest & 7) === 5 ? [rest >> 3, 4] : [rest & 7, rest >> 3]), isFour ? 4 : top];
}

/** The specification's B and C, by the number of levels. Letters are the plain bits, from `a` up. */
type Scrambles = Readonly<Record<number, readonly [pattern: string, step: number]>>;

const COLOR_SCRAMBLES: Scrambles = {
  6: ["000000000", 204],
  10: ["000000000", 113],
  12: ["b000b0bb0", 93],
  20: ["b0000bb00", 54],
  24: ["cb000cbcb", 44],
  40: ["cb0000cbc", 26],
  48: ["dcb000dcb", 22],
  80: ["dcb0000dc", 13],
  96: ["edcb000ed", 11],
  160: ["edcb0000e", 6],
  192: ["fedcb000f", 5],
};

const WEIGHT_SCRAMBLES: Scrambles = {
  6: ["0000000", 50],
  10: ["0000000", 28],
  12: ["b000b0b", 23],
  20: ["b0000b0", 13],
  24: ["cb000cb", 11],
};

/** What each value of a range stands for, in `size` bits. */
function unquantized(range: number, size: number, scrambles: Scrambles): number[] {
  const { base, bits } = rangeAt(range);
  const length = LEVELS[range];
  return Array.from({ length }, (_, value) => {
    if (base === 1) return Number.parseInt(value.toString(2).padStart(bits, "0").repeat(size).slice(0, size), 2);
    if (bits === 0) return Math.round((value * (2 ** size - 1)) / (length - 1));
    const [pattern, step] = scrambles[length];
    const spread = pattern.replace(/[a-f]/g, (letter) => `${(value >> "abcdef".indexOf(letter)) & 1}`);
    const mirror = value & 1 ? 2 ** (size + 1) - 1 : 0;
    return (mirror & (1 << (size - 1))) | ((((value >> bits) * step + Number.parseInt(spread, 2)) ^ mirror) >> 2);
  });
}

/** For each range, what its values stand for: weights go from 0 to 64, and colours from 0 to 255. */
function meanings(kind: "weights" | "colors"): number[][] {
  if (kind === "colors") return LEVELS.map((_, range) => unquantized(range, 8, COLOR_SCRAMBLES));
  return LEVELS.slice(0, WEIGHT_RANGES).map((_, range) =>
    unquantized(range, 6, WEIGHT_SCRAMBLES).map((weight) => (weight > 32 ? weight + 1 : weight)),
  );
}

/** A sequence in a block. `range` is an index. */
export interface Sequence {
  readonly bits: Bits;
  readonly start: Int;
  readonly range: Int;
  readonly count: Int;
}

/** Stores what the values of a sequence stand for at `target`, a byte for each. */
export function readSequence(kind: "weights" | "colors", { bits, start, range, count }: Sequence, target: Int): void {
  const toNibbles = (numbers: readonly number[]) => numbers.reduce((word, each, i) => word | (each << (4 * i)), 0);
  const ofRange = (property: (range: Range, index: number) => number) =>
    lookUp(
      LEVELS.map((_, index) => property(rangeAt(index), index)),
      range,
    );
  const digitTable = [trits, quints].flatMap((split) => Array.from({ length: 256 }, (_, i) => toNibbles(split(i))));
  const meaningTable = meanings(kind);

  const plainBits = ofRange((each) => each.bits);
  const groupSize = ofRange(({ base }) => GROUPS[base].length);
  const pieces = ofRange(({ base }) => toNibbles(GROUPS[base]));
  const firstDigits = ofRange(({ base }) => (base === 5 ? 256 : 0));
  const firstMeaning = ofRange((_, index) => meaningTable.slice(0, index).flat().length);
  const position = variable(start);
  const take = (size: Int) => {
    const value = bits(position.get(), size);
    position.update((current) => current.add(size));
    return value;
  };

  forRange(0, count, groupSize, (first) => {
    const [group, length] = [target.add(first), groupSize.min(count.sub(first))];
    const [packed, packedBits] = [variable(int(0)), variable(int(0))];
    forRange(0, length, 1, (i) => {
      store.byte(group.add(i), take(plainBits));
      const size = pieces.shr(i.shl(2)).and(15);
      packed.update((sum) => sum.or(take(size).shl(packedBits.get())));
      packedBits.update((sum) => sum.add(size));
    });
    const digits = lookUp(digitTable, firstDigits.add(packed.get()));
    forRange(0, length, 1, (i) => {
      const value = digits
        .shr(i.shl(2))
        .and(15)
        .shl(plainBits)
        .or(load.byte(group.add(i)));
      store.byte(group.add(i), lookUp(meaningTable.flat(), firstMeaning.add(value)));
    });
  });
}
