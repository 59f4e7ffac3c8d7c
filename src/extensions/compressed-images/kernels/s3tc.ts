import { float, type Int, int, loadConstant } from "../../../jit/build/mod.ts";
import { type BlockDecoder, bitsAt, pickNibble, signExtend, type TexelAt, toByte } from "./block.ts";

// BC1 to BC5: a line between two colours, or between two values of one channel.

const HALF_BLOCK = 8;
const RGB_565 = [
  [11, 5],
  [5, 6],
  [0, 5],
];

const texelNumber = (x: Int, y: Int) => y.shl(2).add(x);

/** In BC1, endpoints in rising order leave one point between them, and make the fourth index transparent black. */
function colors(block: Int, hasBlack: boolean): TexelAt {
  const bits = bitsAt(block);
  const indices = loadConstant.word(block, 4);
  const hasThree = bits(0, 16).le(bits(16, 16)).and(hasBlack);
  const ends = RGB_565.map(([at, size]) => [0, 16].map((start) => toByte(bits(start + at, size), size)));
  return (x, y) => {
    const index = indices.shr(texelNumber(x, y).shl(1)).and(3);
    const sixths = hasThree.select(pickNibble([0, 6, 3], index), pickNibble([0, 6, 2, 4], index));
    const mixed = ends.map(([a, b]) => a.mul(6).add(b.sub(a).mul(sixths)).add(3).divUnsigned(6));
    return [...mixed, int(255)].map((channel) => hasThree.and(index.eq(3)).select(int(0), channel));
  };
}

/** Endpoints in rising order leave four points between them, not six, and add the ends of the range. 1 is `unit`. */
function channel(block: Int, isSigned: boolean, unit: number): (x: Int, y: Int) => Int {
  const bits = bitsAt(block);
  const [least, greatest] = isSigned ? [-127, 127] : [0, 255];
  const stored = [0, 8].map((at) => (isSigned ? signExtend(bits(at, 8), 8) : bits(at, 8)));
  const hasEnds = stored[0].le(stored[1]);
  const [a, b] = stored.map((end) => end.max(least));
  const steps = hasEnds.select(int(5), int(7));
  const scale = float(unit / greatest).div(steps.toFloat());
  return (x, y) => {
    const index = bits(y.mul(12).add(16), 12).shr(x.mul(3)).and(7);
    const step = index.eq(1).select(steps, index.sub(1).max(0));
    const end = index.eq(6).select(int(least), int(greatest)).mul(steps);
    const sum = hasEnds.and(index.ge(6)).select(end, a.mul(steps).add(b.sub(a).mul(step)));
    return sum.toFloat().mul(scale).roundToInt();
  };
}

export function bc1(hasAlpha: boolean): BlockDecoder {
  return (block, paint) => {
    const colorAt = colors(block, true);
    paint((x, y) => colorAt(x, y).with(3, hasAlpha ? colorAt(x, y)[3] : int(255)));
  };
}

export const bc2: BlockDecoder = (block, paint) => {
  const colorAt = colors(block.add(HALF_BLOCK), false);
  paint((x, y) => colorAt(x, y).with(3, toByte(bitsAt(block)(y.shl(4), 16).shr(x.shl(2)).and(15), 4)));
};

export const bc3: BlockDecoder = (block, paint) => {
  const [colorAt, alphaAt] = [colors(block.add(HALF_BLOCK), false), channel(block, false, 255)];
  paint((x, y) => colorAt(x, y).with(3, alphaAt(x, y)));
};

/** BC4 has one channel, and BC5 two. */
export function rgtc(channels: number, isSigned: boolean): BlockDecoder {
  return (block, paint) => {
    const unit = isSigned ? 0x7fff : 0xffff;
    const parts = Array.from({ length: channels }, (_, i) => channel(block.add(i * HALF_BLOCK), isSigned, unit));
    paint((x, y) => parts.map((valueAt) => valueAt(x, y)));
  };
}
