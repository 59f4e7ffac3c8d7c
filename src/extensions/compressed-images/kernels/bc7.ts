import { type Int, int, when } from "../../../jit/build/mod.ts";
import { type Bits, type BlockDecoder, bitsAt, interpolate, type TexelAt, toByte } from "./block.ts";
import { endpointsOf, membership, weightAt } from "./bptc.ts";

/** All but `subsets` and `parity` are sizes in bits. */
interface Mode {
  readonly subsets: number;
  readonly shape?: number;
  readonly rotation?: number;
  readonly selector?: number;
  readonly color: number;
  readonly alpha?: number;
  /** What shares one more bit, below those of each channel. */
  readonly parity?: "endpoint" | "subset";
  readonly index: number;
  readonly secondIndex?: number;
}

const MODES: readonly Mode[] = [
  { subsets: 3, shape: 4, color: 4, parity: "endpoint", index: 3 },
  { subsets: 2, shape: 6, color: 6, parity: "subset", index: 3 },
  { subsets: 3, shape: 6, color: 5, index: 2 },
  { subsets: 2, shape: 6, color: 7, parity: "endpoint", index: 2 },
  { subsets: 1, rotation: 2, selector: 1, color: 5, alpha: 6, index: 2, secondIndex: 3 },
  { subsets: 1, rotation: 2, color: 7, alpha: 8, index: 2, secondIndex: 2 },
  { subsets: 1, color: 7, alpha: 7, parity: "endpoint", index: 4 },
  { subsets: 2, shape: 6, color: 5, alpha: 5, parity: "endpoint", index: 2 },
];

function readMode(bits: Bits, mode: Mode, start: number): TexelAt {
  const { subsets, parity } = mode;
  let position = start;
  const take = (size = 0) => {
    position += size;
    return bits(position - size, size);
  };
  const takeMany = (length: number, size: number) => Array.from({ length }, () => take(size));

  const [shape, rotation, selector] = [mode.shape, mode.rotation, mode.selector].map((size) => take(size));
  const sizes = [mode.color, mode.color, mode.color, mode.alpha ?? 0];
  const stored = sizes.map((size) => takeMany(2 * subsets, size));
  const parities = parity && takeMany(parity === "subset" ? subsets : 2 * subsets, 1);
  const channels = sizes.map((size, channel) =>
    stored[channel].map((value, end) => {
      if (size === 0) return int(255);
      if (!parities) return toByte(value, size);
      return toByte(value.shl(1).or(parities[parity === "subset" ? end >> 1 : end]), size + 1);
    }),
  );

  return (x, y) => {
    const member = membership(subsets, shape, x, y);
    const first = weightAt(bits, position, mode.index, member);
    const second = mode.secondIndex ? weightAt(bits, position + 16 * mode.index - 1, mode.secondIndex, member) : first;
    const [forColor, forAlpha] = [selector.eq(0).select(first, second), selector.eq(0).select(second, first)];
    const [r, g, b, a] = channels.map((ends, channel) => {
      const [from, to] = endpointsOf(member.subset, ends);
      return interpolate(from, to, channel < 3 ? forColor : forAlpha);
    });
    // A rotation exchanges alpha with one of the others.
    const alpha = [r, g, b].reduce((chosen: Int, color, i) => rotation.eq(i + 1).select(color, chosen), a);
    return [...[r, g, b].map((color, i) => rotation.eq(i + 1).select(a, color)), alpha];
  };
}

/** The lowest bit that is set numbers the mode. A block with none in its first byte is transparent black. */
export const bc7: BlockDecoder = (block, paint) => {
  const bits = bitsAt(block);
  for (const [i, mode] of MODES.entries()) when(bits(0, i + 1).eq(1 << i), () => paint(readMode(bits, mode, i + 1)));
  when(bits(0, 8).eq(0), () => paint(() => [0, 0, 0, 0].map(int)));
};
