import { type Bool, block, bool, type Int, type IntLike, int, loadConstant, when } from "../../../jit/build/mod.ts";
import { type BlockDecoder, lookUp, lowBits, signExtend, type TexelAt, toByte } from "./block.ts";

// ETC2 and EAC. A block is a big-endian number of 64 bits, and its texels are numbered down the columns.

const HALF_BLOCK = 8;

/** For each table, the small and the large change of brightness. */
const MODIFIERS = [2, 8, 5, 17, 9, 29, 13, 42, 18, 60, 24, 80, 33, 106, 47, 183];
const DISTANCES = [3, 6, 11, 16, 23, 32, 41, 64];
/** For each table of EAC, its four steps down, in hexadecimal. Those up are one less. */
const EAC_STEPS = "369f 37ad 258d 246d 368c 379b 478b 358b 268a 258a 248a 257a 347a 123a 4689 3579";

/** Joins runs of bits, each given by its highest and its size, into one number. */
type Field = (...ranges: readonly (readonly [high: IntLike, size: number])[]) => Int;

function fieldsOf(address: Int): Field {
  const read = (high: Int, size: number) => {
    // No field reaches over more than three bytes.
    const first = int(63).sub(high);
    const [a, b, c] = [0, 1, 2].map((i) => loadConstant.byte(address.add(first.shr(3)), i));
    const window = a.shl(16).or(b.shl(8)).or(c);
    return lowBits(window.shr(int(24 - size).sub(first.and(7))), size);
  };
  return (...ranges) => ranges.reduce((sum, [high, size]) => sum.shl(size).or(read(int(high), size)), int(0));
}

/** What the modes of a colour block share. */
interface ColorBlock {
  readonly field: Field;
  readonly isOpaque: Bool;
  indexAt(x: Int, y: Int): Int;
}

/** In a block that is not opaque, index 2 is transparent black. */
function shade({ isOpaque }: ColorBlock, index: Int, color: readonly Int[], change: Int): Int[] {
  const shaded = [...color.map((channel) => channel.add(change).clamp(0, 255)), int(255)];
  return shaded.map((channel) => isOpaque.or(index.ne(2)).select(channel, int(0)));
}

const either = (isSecond: Bool, [first, second]: readonly Int[][]) =>
  first.map((c, i) => isSecond.select(second[i], c));

/** The individual and differential modes: a colour for each half of the block. */
function twoHalves(block: ColorBlock, colors: readonly Int[][]): TexelAt {
  const { field, isOpaque } = block;
  return (x, y) => {
    const isSecond = field([32, 1]).eq(1).select(y, x).ge(2);
    const index = block.indexAt(x, y);
    const table = isSecond.select(field([36, 3]), field([39, 3]));
    const size = isOpaque.or(index.ne(0)).select(lookUp(MODIFIERS, table.shl(1).or(index.and(1))), int(0));
    return shade(block, index, either(isSecond, colors), index.ge(2).select(size.neg(), size));
  };
}

const fromNibbles = (...colors: Int[][]) => colors.map((color) => color.map((channel) => toByte(channel, 4)));

/** One colour alone, and three round the other. */
function tMode(block: ColorBlock): TexelAt {
  const { field } = block;
  const colors = fromNibbles(
    [field([60, 2], [57, 2]), field([55, 4]), field([51, 4])],
    [field([47, 4]), field([43, 4]), field([39, 4])],
  );
  const distance = lookUp(DISTANCES, field([35, 2], [32, 1]));
  return (x, y) => {
    const index = block.indexAt(x, y);
    return shade(block, index, either(index.ne(0), colors), distance.mul(index.and(1)).mul(int(2).sub(index)));
  };
}

/** Two colours round each. Their order is the last bit of the distance's number. */
function hMode(block: ColorBlock): TexelAt {
  const { field } = block;
  const colors = fromNibbles(
    [field([62, 4]), field([58, 3], [52, 1]), field([51, 1], [49, 3])],
    [field([46, 4]), field([42, 4]), field([38, 4])],
  );
  const [first, second] = colors.map((color) => color.reduce((sum, channel) => sum.shl(8).or(channel)));
  const distance = lookUp(DISTANCES, field([34, 1], [32, 1]).shl(1).or(first.ge(second).mask.and(1)));
  return (x, y) => {
    const index = block.indexAt(x, y);
    return shade(block, index, either(index.ge(2), colors), index.and(1).eq(0).select(distance, distance.neg()));
  };
}

/** A gradient through the colours at (0, 0), (4, 0) and (0, 4). */
function planarMode({ field }: ColorBlock): TexelAt {
  const channels = [
    [field([62, 6]), field([38, 5], [32, 1]), field([18, 6])],
    [field([56, 1], [54, 6]), field([31, 7]), field([12, 7])],
    [field([48, 1], [44, 2], [41, 3]), field([24, 6]), field([5, 6])],
  ].map((corners, channel) => corners.map((value) => toByte(value, channel === 1 ? 7 : 6)));
  return (x, y) => [
    ...channels.map(([origin, right, below]) => {
      const quarters = right.sub(origin).mul(x).add(below.sub(origin).mul(y));
      return origin.add(quarters.add(2).sar(2)).clamp(0, 255);
    }),
    int(255),
  ];
}

/** A difference that takes red, green or blue out of range stands for one of the modes that ETC2 added. */
function colorBlock(address: Int, isPunchThrough: boolean, paint: (texelAt: TexelAt) => void): void {
  const field = fieldsOf(address);
  const flag = field([33, 1]).eq(1);
  const planes = [field([31, 16]), field([15, 16])];
  const shared: ColorBlock = {
    field,
    isOpaque: isPunchThrough ? flag : bool(true),
    indexAt: (x, y) => planes.reduce((index, plane) => index.shl(1).or(plane.shr(x.shl(2).add(y)).and(1)), int(0)),
  };
  const tops = [63, 55, 47];
  const bases = tops.map((top) => field([top, 5]));
  const others = tops.map((top, i) => bases[i].add(signExtend(field([top - 5, 3]), 3)));
  const isDifferential = flag.or(isPunchThrough);
  block(({ exit }) => {
    for (const [i, mode] of [tMode, hMode, planarMode].entries()) {
      when(isDifferential.and(others[i].gtUnsigned(31)), () => {
        paint(mode(shared));
        exit();
      });
    }
    const halves = [bases, others].map((color, half) =>
      color.map((value, i) => isDifferential.select(toByte(value, 5), toByte(field([tops[i] - 4 * half, 4]), 4))),
    );
    paint(twoHalves(shared, halves));
  });
}

function eacBlock(address: Int) {
  const field = fieldsOf(address);
  const steps = EAC_STEPS.split(" ").flatMap((digits) => {
    const down = [...digits].map((digit) => -Number.parseInt(digit, 16));
    return [...down, ...down.map((step) => -step - 1)];
  });
  const columns = [field([47, 12], [35, 12]), field([23, 12], [11, 12])];
  const stepAt = (x: Int, y: Int) => {
    const shift = int(21).sub(x.and(1).shl(2).add(y).mul(3));
    return lookUp(steps, field([51, 4]).shl(3).or(x.lt(2).select(columns[0], columns[1]).shr(shift).and(7)));
  };
  return { base: field([63, 8]), multiplier: field([55, 4]), stepAt };
}

/** Without alpha, or with one bit of it. */
export function etc2(isPunchThrough: boolean): BlockDecoder {
  return (address, paint) => colorBlock(address, isPunchThrough, paint);
}

export const etc2WithAlpha: BlockDecoder = (address, paint) => {
  const { base, multiplier, stepAt } = eacBlock(address);
  colorBlock(address.add(HALF_BLOCK), false, (colorAt) =>
    paint((x, y) => colorAt(x, y).with(3, stepAt(x, y).mul(multiplier).add(base).clamp(0, 255))),
  );
};

/** Channels of 11 bits, which are widened to 16. */
export function eac(channels: number, isSigned: boolean): BlockDecoder {
  return (address, paint) => {
    const parts = Array.from({ length: channels }, (_, i) => eacBlock(address.add(i * HALF_BLOCK)));
    paint((x, y) =>
      parts.map(({ base, multiplier, stepAt }) => {
        const change = stepAt(x, y).mul(multiplier.shl(3).max(1));
        if (!isSigned) {
          const value = base.shl(3).add(4).add(change).clamp(0, 2047);
          return value.shl(5).or(value.shr(6));
        }
        const value = signExtend(base, 8).max(-127).shl(3).add(change).clamp(-1023, 1023);
        const magnitude = value.abs().shl(5).or(value.abs().shr(5));
        return value.lt(0).select(magnitude.neg(), magnitude);
      }),
    );
  };
}
