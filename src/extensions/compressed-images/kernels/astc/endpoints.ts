import { type Bool, type Int, int, variable, when } from "../../../../jit/build/mod.ts";
import { signExtend } from "../block.ts";

type Color = readonly Int[];
type Pair = readonly [Color, Color];

/** Red, green, blue and alpha, from the lowest byte up: opaque magenta. */
export const ERROR_COLOR = 0xffff00ff | 0;

const grey = (level: Int, alpha: Int = int(255)): Color => [level, level, level, alpha];

/** The high bit of each odd value belongs to the even one before it; the rest is a signed offset from that. */
function offsets(values: readonly Int[]): Int[] {
  return values.map((value, i) => {
    const base = values[i & ~1].shr(1).or(values[i | 1].and(0x80));
    return i % 2 === 0 ? base : base.add(signExtend(value.shr(1), 6));
  });
}

/** Endpoints whose brightness falls are stored in reverse, with red and green twice as far from blue. */
function direct(values: readonly Int[]): Pair {
  const [a, b] = [0, 1].map((end) => [0, 2, 4, 6].map((i) => values[i + end] ?? int(255)));
  const sum = ([r, g, b]: Color) => r.add(g).add(b);
  const contract = (color: Color) => color.map((channel, i) => (i < 2 ? channel.add(color[2]).sar(1) : channel));
  const pick = (holds: Bool, yes: Color, no: Color) => yes.map((channel, i) => holds.select(channel, no[i]));
  const rises = sum(b).ge(sum(a));
  return [pick(rises, a, contract(b)), pick(rises, b, contract(a))];
}

const greys = ([v0, v1, v2, v3]: readonly Int[]): Pair => [grey(v0, v2), grey(v1, v3)];

function scaled([r, g, b, scale, ...alphas]: readonly Int[]): Pair {
  const [first = int(255), second = int(255)] = alphas;
  return [
    [...[r, g, b].map((channel) => channel.mul(scale).shr(8)), first],
    [r, g, b, second],
  ];
}

/** The modes of the LDR profile. Each four take two more values. */
const MODES: Readonly<Record<number, (values: readonly Int[]) => Pair>> = {
  0: greys,
  1: ([v0, v1]) => {
    const level = v0.shr(2).or(v1.and(0xc0));
    return greys([level, level.add(v1.and(0x3f))]);
  },
  4: greys,
  5: (values) => greys(offsets(values)),
  6: scaled,
  8: direct,
  9: (values) => direct(offsets(values)),
  10: scaled,
  12: direct,
  13: (values) => direct(offsets(values)),
};

/** A partition's two colours, each as the bytes of a word. An HDR mode gives the error colour. */
export function endpointWords(mode: Int, valueAt: (index: number) => Int): Int[] {
  const words = [variable(int(ERROR_COLOR)), variable(int(ERROR_COLOR))];
  for (const [key, interpret] of Object.entries(MODES)) {
    when(mode.eq(Number(key)), () => {
      const values = Array.from({ length: 2 * (Number(key) >> 2) + 2 }, (_, i) => valueAt(i));
      for (const [end, color] of interpret(values).entries()) {
        words[end].set(color.reduce((word, channel, i) => word.or(channel.clamp(0, 255).shl(8 * i)), int(0)));
      }
    });
  }
  return words.map((word) => word.get());
}
