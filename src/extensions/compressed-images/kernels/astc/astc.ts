import {
  type Bool,
  forRange,
  type Int,
  int,
  load,
  loadConstant,
  store,
  variable,
  when,
} from "../../../../jit/build/mod.ts";
import { type Bits, type BlockDecoder, bitsAt, interpolate, type TexelAt } from "../block.ts";
import { ERROR_COLOR, endpointWords } from "./endpoints.ts";
import { type Footprint, type Header, MOST_COLOR_VALUES, MOST_PARTITIONS, MOST_WEIGHTS, readHeader } from "./header.ts";
import { readSequence } from "./sequences.ts";

const VOID_EXTENT = 0x1fc;
const CHANNELS = [0, 1, 2, 3];

/** Gives the address of so many bytes that the thread has to itself. */
type Reserve = (bytes: number) => Int;

function reverseBits(word: Int): Int {
  const masks = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff];
  return masks.reduce(
    (bits, mask, i) =>
      bits
        .and(mask)
        .shl(1 << i)
        .or(bits.shr(1 << i).and(mask)),
    word,
  );
}

function hash(seed: Int): Int {
  const fold = (p: Int, by: number) => p.xor(p.shr(by));
  const spread = fold(fold(fold(fold(seed, 15).mul(0xeede0891 | 0), 5).mul(0x10001), 7), 3);
  return fold(spread.xor(spread.shl(6)), 17);
}

/** Each partition has a sawtooth of random slope, and a texel belongs to the one that is highest there. */
function partitioning({ seed, partitions }: Header, { width, height }: Footprint): (x: Int, y: Int) => Int {
  const random = hash(seed.add(partitions.sub(1).shl(10)));
  const [bySeed, byCount] = [seed.and(2).ne(0).select(int(4), int(5)), partitions.eq(3).select(int(6), int(5))];
  const isOdd = seed.and(1).ne(0);
  const shifts = [isOdd.select(bySeed, byCount), isOdd.select(byCount, bySeed)];
  const teeth = Array.from({ length: MOST_PARTITIONS }, (_, i) => ({
    slopes: shifts.map((shift, axis) => {
      const root = random.shr(8 * i + 4 * axis).and(15);
      return root
        .mul(root)
        .shr(shift)
        .mul(width * height < 31 ? 2 : 1);
    }),
    phase: random.shr(14 - 4 * i),
    mask: partitions.gt(i).select(int(63), int(0)),
  }));
  return (x, y) => {
    // The low bits make the first of equals win.
    const ranks = teeth.map(({ slopes, phase, mask }, i) =>
      x
        .mul(slopes[0])
        .add(y.mul(slopes[1]))
        .add(phase)
        .and(mask)
        .shl(2)
        .or(3 - i),
    );
    return ranks
      .reduce((a, b) => a.max(b))
      .not()
      .and(3);
  };
}

/** Gives the weights of both planes at a texel, filtered from the grid. */
function readWeights(block: Int, header: Header, footprint: Footprint, reserve: Reserve): TexelAt {
  const { grid, planes } = header;
  // The filter, and lanes past the block's edge, read some way beyond the last weight, to no effect.
  const [reversed, weights] = [reserve(16), reserve(2 * MOST_WEIGHTS)];
  for (const i of [0, 1, 2, 3]) store.word(reversed, reverseBits(loadConstant.word(block, 12 - 4 * i)), 4 * i);
  const count = grid[0].mul(grid[1]).mul(planes);
  readSequence("weights", { bits: bitsAt(reversed, load), start: int(0), range: header.weightRange, count }, weights);

  return (x, y) => {
    const [u, v] = [footprint.width, footprint.height].map((size, axis) => {
      const step = Math.floor((1024 + (size >> 1)) / (size - 1));
      return [x, y][axis].mul(grid[axis].sub(1).mul(step)).add(32).shr(6);
    });
    const [right, down] = [u.and(15), v.and(15)];
    const both = right.mul(down).add(8).shr(4);
    const shares = [int(16).sub(right).sub(down).add(both), right.sub(both), down.sub(both), both];
    const corner = weights.add(v.shr(4).mul(grid[0]).add(u.shr(4)).mul(planes));
    const places = [int(0), int(1), grid[0], grid[0].add(1)].map((step) => corner.add(step.mul(planes)));
    // The planes alternate, so one load brings both, and one product weighs both.
    const apart = (pair: Int) => pair.and(0xff).or(pair.and(0xff00).shl(8));
    const sums = places.reduce((sum, at, i) => sum.add(apart(load.half(at)).mul(shares[i])), int(0x80008));
    return [sums.and(0xffff).shr(4), sums.shr(20)];
  };
}

/** Gives the address of the partitions' endpoints, two words for each. */
function readEndpoints(bits: Bits, header: Header, reserve: Reserve): Int {
  const [values, endpoints] = [reserve(MOST_COLOR_VALUES), reserve(8 * MOST_PARTITIONS)];
  readSequence(
    "colors",
    { bits, start: header.colorStart, range: header.colorRange, count: header.colorCount },
    values,
  );
  const next = variable(values);
  forRange(0, header.partitions, 1, (partition) => {
    const [mode, first] = [header.endpointModes.shr(partition.shl(2)).and(15), next.get()];
    for (const [end, word] of endpointWords(mode, (i) => load.byte(first, i)).entries()) {
      store.word(endpoints.add(partition.shl(3)), word, 4 * end);
    }
    next.set(first.add(mode.shr(2).add(1).shl(1)));
  });
  return endpoints;
}

/** A block of one colour says how far that colour reaches, or has all those bits set. */
function isLegalVoidExtent(bits: Bits): Bool {
  const [left, right, top, bottom] = [12, 25, 38, 51].map((at) => bits(at, 13));
  const isOpen = left.and(right).and(top).and(bottom).eq(0x1fff);
  return bits(9, 3)
    .eq(0b110)
    .and(isOpen.or(left.lt(right).and(top.lt(bottom))));
}

/** A fraction of 65536 as a half, rounded down, except that the greatest is 1. */
function toHalf(value: Int): Int {
  const normal = value
    .toFloat()
    .bits.shr(13)
    .sub((127 - 15 + 16) << 10);
  return value.lt(4).select(value.shl(8), value.eq(0xffff).select(int(0x3c00), normal));
}

/** The LDR profile, in two dimensions. It gives bytes of sRGB, or else halves. */
export function astc(footprint: Footprint, isSrgb: boolean, reserve: Reserve): BlockDecoder {
  const widen = (word: Int, channel: number) => {
    const byte = word.shr(8 * channel).and(255);
    return byte.shl(8).or(isSrgb ? 0x80 : byte);
  };
  const narrow = (value: Int) => (isSrgb ? value.shr(8) : toHalf(value));

  return (block, paint) => {
    const bits = bitsAt(block);
    const header = readHeader(bits, footprint);
    const paintWeighted = () => {
      const weightsAt = readWeights(block, header, footprint, reserve);
      const endpoints = readEndpoints(bits, header, reserve);
      const partitionAt = partitioning(header, footprint);
      paint((x, y) => {
        const [from, to] = load.pair(endpoints.add(partitionAt(x, y).shl(3)));
        const [first, second] = weightsAt(x, y);
        return CHANNELS.map((i) =>
          narrow(interpolate(widen(from, i), widen(to, i), header.secondChannel.eq(i).select(second, first))),
        );
      });
    };
    const paintPlain = () => {
      const isVoid = bits(0, 9).eq(VOID_EXTENT).and(isLegalVoidExtent(bits));
      const color = CHANNELS.map((i) => narrow(isVoid.select(bits(64 + 16 * i, 16), widen(int(ERROR_COLOR), i))));
      paint(() => color);
    };
    when(header.isLegal, paintWeighted, paintPlain);
  };
}
