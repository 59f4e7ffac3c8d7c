import { type Bool, type Int, int } from "../../../../jit/build/mod.ts";
import { type Bits, lookUp } from "../block.ts";
import { colorRange, sequenceBits } from "./sequences.ts";

export const MOST_WEIGHTS = 64;
export const MOST_COLOR_VALUES = 18;
export const MOST_PARTITIONS = 4;
const BLOCK_BITS = 128;

export interface Footprint {
  readonly width: number;
  readonly height: number;
}

/** How a block that is not of one colour is laid out. Unless it is legal, the rest means nothing. */
export interface Header {
  readonly isLegal: Bool;
  readonly grid: readonly Int[];
  /** 1 or 2. */
  readonly planes: Int;
  /** The channel that takes the second plane of weights. */
  readonly secondChannel: Int;
  readonly weightRange: Int;
  readonly partitions: Int;
  readonly seed: Int;
  /** A nibble for each partition. */
  readonly endpointModes: Int;
  readonly colorStart: Int;
  readonly colorCount: Int;
  readonly colorRange: Int;
}

/** The specification's table of 2D block modes. */
function gridOf(mode: number): readonly [width: number, height: number] | undefined {
  const [a, b] = [(mode >> 5) & 3, (mode >> 7) & 3];
  if (mode & 3) {
    const narrow = b & 2 ? ([(b & 1) + 2, a + 2] as const) : ([a + 2, b + 6] as const);
    return ([[b + 4, a + 2], [b + 8, a + 2], [a + 2, b + 8], narrow] as const)[(mode >> 2) & 3];
  }
  if ((mode & 15) === 0) return undefined;
  if (b === 3) return a === 0 ? [6, 10] : a === 1 ? [10, 6] : undefined;
  return b === 0 ? [12, a + 2] : b === 1 ? [a + 2, 12] : [a + 6, (mode >> 9) + 6];
}

/** Nibbles of the grid's width and height, the planes and the range, then the weights' bits. 0 if it is illegal. */
function describeMode(mode: number, footprint: Footprint): number {
  const [width, height] = gridOf(mode) ?? [Infinity, Infinity];
  if (width > footprint.width || height > footprint.height) return 0;
  // One row of the table takes the two highest bits for its height.
  const high = (mode & 0x183) === 0x100 ? 0 : mode >> 9;
  const planes = (high >> 1) + 1;
  const range = 2 * (mode & 3 || (mode >> 2) & 3) + ((mode >> 4) & 1) - 2 + 6 * (high & 1);
  const count = width * height * planes;
  const bits = sequenceBits(range, count);
  if (count > MOST_WEIGHTS || bits < 24 || bits > 96) return 0;
  return width | (height << 4) | (planes << 8) | (range << 12) | (bits << 16);
}

export function readHeader(bits: Bits, footprint: Footprint): Header {
  const modes = Array.from({ length: 1 << 11 }, (_, mode) => describeMode(mode, footprint));
  const mode = lookUp(modes, bits(0, 11));
  const [width, height, planes, weightRange] = [0, 4, 8, 12].map((shift) => mode.shr(shift).and(15));
  const partitions = bits(11, 2).add(1);
  const isWhole = partitions.eq(1);

  // Modes that differ are a class bit for each partition, then two more bits for each. They go on below the weights.
  const lowerClass = bits(23, 2).sub(1);
  const isShared = isWhole.or(lowerClass.lt(0));
  const spilled = isShared.select(int(0), partitions.mul(3).sub(4));
  const spillStart = int(BLOCK_BITS).sub(mode.shr(16)).sub(spilled);
  const mixed = bits(25, 4).or(bits(spillStart, spilled).shl(4));
  const each = Array.from({ length: MOST_PARTITIONS }, (_, i) => {
    const own = lowerClass
      .add(mixed.shr(i).and(1))
      .shl(2)
      .or(mixed.shr(partitions.add(2 * i)).and(3));
    return isShared.select(isWhole.select(bits(13, 4), bits(25, 4)), own);
  });
  const pairs = each.reduce((sum, own, i) => sum.add(partitions.gt(i).select(own.shr(2).add(1), int(0))), int(0));

  const colorStart = isWhole.select(int(17), int(29));
  const colorEnd = spillStart.sub(planes.and(2));
  const ranges = Array.from({ length: (MOST_COLOR_VALUES / 2 + 1) * BLOCK_BITS }, (_, i) =>
    colorRange(2 * Math.floor(i / BLOCK_BITS), i % BLOCK_BITS),
  );
  const range = lookUp(
    ranges,
    pairs
      .min(MOST_COLOR_VALUES / 2)
      .mul(BLOCK_BITS)
      .add(colorEnd.sub(colorStart).max(0)),
  );
  const hasRoom = range.ge(0).and(pairs.le(MOST_COLOR_VALUES / 2));
  return {
    isLegal: mode
      .ne(0)
      .and(hasRoom)
      .and(planes.eq(1).or(partitions.lt(MOST_PARTITIONS))),
    grid: [width, height],
    planes,
    secondChannel: planes.eq(2).select(bits(colorEnd, 2), int(-1)),
    weightRange,
    partitions,
    seed: bits(13, 10),
    endpointModes: each.reduce((word, own, i) => word.or(own.shl(4 * i)), int(0)),
    colorStart,
    colorCount: pairs.shl(1),
    colorRange: range,
  };
}
