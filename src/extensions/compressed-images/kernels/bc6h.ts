import { type Int, int, variable, when } from "../../../jit/build/mod.ts";
import { type Bits, type BlockDecoder, bitsAt, interpolate, lowBits, signExtend } from "./block.ts";
import { endpointsOf, membership, weightAt } from "./bptc.ts";

/**
 * The fields that follow each mode's number. `g2:3-0` is bits 3 to 0 of the green of endpoint 2, and a rising range is
 * stored in reverse.
 */
const MODES: Readonly<Record<number, string>> = {
  0: `g2:4 b2:4 b3:4 r0:9-0 g0:9-0 b0:9-0 r1:4-0 g3:4 g2:3-0 g1:4-0 b3:0 g3:3-0 b1:4-0 b3:1 b2:3-0 r2:4-0 b3:2
    r3:4-0 b3:3`,
  1: `g2:5 g3:4 g3:5 r0:6-0 b3:0 b3:1 b2:4 g0:6-0 b2:5 b3:2 g2:4 b0:6-0 b3:3 b3:5 b3:4 r1:5-0 g2:3-0 g1:5-0
    g3:3-0 b1:5-0 b2:3-0 r2:5-0 r3:5-0`,
  2: `r0:9-0 g0:9-0 b0:9-0 r1:4-0 r0:10 g2:3-0 g1:3-0 g0:10 b3:0 g3:3-0 b1:3-0 b0:10 b3:1 b2:3-0 r2:4-0 b3:2
    r3:4-0 b3:3`,
  6: `r0:9-0 g0:9-0 b0:9-0 r1:3-0 r0:10 g3:4 g2:3-0 g1:4-0 g0:10 g3:3-0 b1:3-0 b0:10 b3:1 b2:3-0 r2:3-0 b3:0
    b3:2 r3:3-0 g2:4 b3:3`,
  10: `r0:9-0 g0:9-0 b0:9-0 r1:3-0 r0:10 b2:4 g2:3-0 g1:3-0 g0:10 b3:0 g3:3-0 b1:4-0 b0:10 b2:3-0 r2:3-0 b3:1
    b3:2 r3:3-0 b3:4 b3:3`,
  14: `r0:8-0 b2:4 g0:8-0 g2:4 b0:8-0 b3:4 r1:4-0 g3:4 g2:3-0 g1:4-0 b3:0 g3:3-0 b1:4-0 b3:1 b2:3-0 r2:4-0 b3:2
    r3:4-0 b3:3`,
  18: `r0:7-0 g3:4 b2:4 g0:7-0 b3:2 g2:4 b0:7-0 b3:3 b3:4 r1:5-0 g2:3-0 g1:4-0 b3:0 g3:3-0 b1:4-0 b3:1 b2:3-0
    r2:5-0 r3:5-0`,
  22: `r0:7-0 b3:0 b2:4 g0:7-0 g2:5 g2:4 b0:7-0 g3:5 b3:4 r1:4-0 g3:4 g2:3-0 g1:5-0 g3:3-0 b1:4-0 b3:1 b2:3-0
    r2:4-0 b3:2 r3:4-0 b3:3`,
  26: `r0:7-0 b3:1 b2:4 g0:7-0 b2:5 g2:4 b0:7-0 b3:5 b3:4 r1:4-0 g3:4 g2:3-0 g1:4-0 b3:0 g3:3-0 b1:5-0 b2:3-0
    r2:4-0 b3:2 r3:4-0 b3:3`,
  30: `r0:5-0 g3:4 b3:0 b3:1 b2:4 g0:5-0 g2:5 b2:5 b3:2 g2:4 b0:5-0 g3:5 b3:3 b3:5 b3:4 r1:5-0 g2:3-0 g1:5-0
    g3:3-0 b1:5-0 b2:3-0 r2:5-0 r3:5-0`,
  3: "r0:9-0 g0:9-0 b0:9-0 r1:9-0 g1:9-0 b1:9-0",
  7: "r0:9-0 g0:9-0 b0:9-0 r1:8-0 r0:10 g1:8-0 g0:10 b1:8-0 b0:10",
  11: "r0:9-0 g0:9-0 b0:9-0 r1:7-0 r0:10-11 g1:7-0 g0:10-11 b1:7-0 b0:10-11",
  15: "r0:9-0 g0:9-0 b0:9-0 r1:3-0 r0:10-15 g1:3-0 g0:10-15 b1:3-0 b0:10-15",
};

const HALF_ONE = 0x3c00;
const SHAPE_AT = 77;

/** A channel of an endpoint, as it is stored. */
interface Stored {
  value: Int;
  size: number;
}

/** For each of red, green and blue, its two or four endpoints. */
function gather(bits: Bits, start: number, fields: string): Stored[][] {
  const channels: Stored[][] = [[], [], []];
  let position = start;
  for (const [, letter, end, left, right = left] of fields.matchAll(/([rgb])(\d):(\d+)(?:-(\d+))?/g)) {
    const [last, first] = [Number(left), Number(right)];
    const ends = channels["rgb".indexOf(letter)];
    ends[Number(end)] ??= { value: int(0), size: 0 };
    const stored = ends[Number(end)];
    const add = (count: number, shift: number) => {
      stored.value = stored.value.or(bits(position, count).shl(shift));
      stored.size = Math.max(stored.size, shift + count);
      position += count;
    };
    if (last >= first) add(last - first + 1, first);
    else for (let bit = first; bit >= last; bit--) add(1, bit);
  }
  return channels;
}

/** Stretches an endpoint over 16 bits, or over 15 and a sign. */
function unquantize(stored: Int, size: number, isSigned: boolean): Int {
  const value = isSigned ? signExtend(stored, size) : stored;
  if (size === 16) return value;
  const magnitude = value.abs();
  const middle = magnitude
    .shl(15)
    .add(0x4000)
    .shr(size - 1);
  const [greatest, full] = isSigned ? [2 ** (size - 1) - 1, 0x7fff] : [2 ** size - 1, 0xffff];
  const stretched = magnitude.eq(0).select(int(0), magnitude.ge(greatest).select(int(full), middle));
  return value.lt(0).select(stretched.neg(), stretched);
}

/** An endpoint with fewer bits than the first is a difference from it. */
function endpoints(ends: readonly Stored[], isSigned: boolean): Int[] {
  const [base] = ends;
  return ends.map(({ value, size }) => {
    const whole = size < base.size ? lowBits(base.value.add(signExtend(value, size)), base.size) : value;
    return unquantize(whole, base.size, isSigned);
  });
}

/** Scales the range down to that of the finite halves. */
function toHalf(value: Int, isSigned: boolean): Int {
  return isSigned ? value.abs().mul(31).shr(5).or(value.shr(16).and(0x8000)) : value.mul(31).shr(6);
}

/** A reserved mode is black. */
export function bc6h(isSigned: boolean): BlockDecoder {
  return (block, paint) => {
    const bits = bitsAt(block);
    const channels = [0, 1, 2].map(() => [0, 1, 2, 3].map(() => variable(int(0))));
    for (const [key, fields] of Object.entries(MODES)) {
      const size = Number(key) < 2 ? 2 : 5;
      when(bits(0, size).eq(Number(key)), () => {
        for (const [channel, ends] of gather(bits, size, fields).entries()) {
          for (const [end, value] of endpoints(ends, isSigned).entries()) channels[channel][end].set(value);
        }
      });
    }
    const paintSubsets = (subsets: number, shape: Int, start: number, size: number) =>
      paint((x, y) => {
        const member = membership(subsets, shape, x, y);
        const weight = weightAt(bits, start, size, member);
        const colors = channels.map((ends) => {
          const all = ends.slice(0, 2 * subsets).map((end) => end.get());
          const [from, to] = endpointsOf(member.subset, all);
          return toHalf(interpolate(from, to, weight), isSigned);
        });
        return [...colors, int(HALF_ONE)];
      });
    when(
      bits(0, 2).eq(3),
      () => paintSubsets(1, int(0), 65, 4),
      () => paintSubsets(2, bits(SHAPE_AT, 5), SHAPE_AT + 5, 3),
    );
  };
}
