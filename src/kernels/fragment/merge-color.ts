import { type Bool, bytes, type Float, floatToBits, halves, type Int, int } from "../../jit/build/mod.ts";
import { decodeTexel } from "../texel/decode.ts";
import { encodeTexel } from "../texel/encode.ts";
import { mergeBits } from "../tile/texels-at.ts";
import { type BlendInputs, blend, type Color, equationOf, LOGIC_OPS } from "./blend.ts";
import type { ColorState } from "./fragment-state.ts";
import { overwrites } from "./fragment-state.ts";

export interface ColorSources {
  /** The bits of the shader's outputs. */
  readonly source: readonly Int[];
  readonly source1: readonly Int[];
  readonly constant: Color;
}

/** The words of a texel after a fragment has been drawn on it. */
export function mergeColor(state: ColorState, sources: ColorSources, stored: readonly Int[], covered: Bool): Int[] {
  const { format, logicOp } = state;
  const incoming = state.blendEnable ? blended(state, sources, stored) : encodeTexel(format, sources.source);
  return incoming.map((word, i) => {
    const result = logicOp ? LOGIC_OPS[logicOp](word, stored[i]) : word;
    return mergeBits(
      covered.mask.and(logicOp || !overwrites({ ...state, blendEnable: false }) ? writtenBits(state, i) : -1),
      result,
      stored[i],
    );
  });
}

function writtenBits({ format, colorWriteMask }: ColorState, word: number): number {
  const written = format.channels.filter(
    ({ component, offset }) => (colorWriteMask >> component) & 1 && offset >> 5 === word,
  );
  return written.reduce((mask, { offset, bits }) => mask | ((2 ** bits - 1) << (offset & 31)), 0);
}

function blended(state: ColorState, sources: ColorSources, stored: readonly Int[]): Int[] {
  const { format } = state;
  const floats = (words: readonly Int[]) => words.map(({ asFloat }) => asFloat);
  const isFloat = format.numeric === "sfloat" || format.numeric === "ufloat";
  const clamped = (color: Color) =>
    isFloat ? color : color.map((value) => value.clamp(format.numeric === "snorm" ? -1 : 0, 1));
  const inputs: BlendInputs = {
    source: clamped(floats(sources.source)),
    source1: clamped(floats(sources.source1)),
    constant: clamped(sources.constant),
    destination: floats(decodeTexel(format, stored)),
    clampsFactors: format.numeric === "snorm",
  };
  if (format.numeric === "unorm" && format.bytes <= 4 && format.channels.every(({ bits }) => bits === 8))
    return [blendBytes(state, inputs, stored[0])];
  return encodeTexel(
    format,
    blend(state, inputs).map(({ bits }) => bits),
  );
}

const BYTE_MAX = 255;
/** Adding this leaves a small whole number in the low bits, under an exponent that a shift by 8 pushes out. */
const ROUNDER = 2 ** 23;

/** Without a shift, which takes Bun four instructions: a multiply-add brings the high half down, and a scale the byte. */
function byteAt(word: Int, offset: number): Float {
  const [half, inHalf] = [offset >= 16 ? halves.dot(word, 1 << 16) : word, offset & 8];
  return half
    .and(BYTE_MAX << inHalf)
    .toFloat()
    .mul(2 ** -inHalf);
}

/** The commonest case, worked in steps of the format, with only the clamps that the equation can need. */
function blendBytes(state: ColorState, inputs: BlendInputs, stored: Int): Int {
  const { channels } = state.format;
  const pack = (color: readonly Float[]) =>
    channels.reduce(
      (word, { component, offset }) => word.xor(color[component].add(ROUNDER).bits.shl(offset)),
      int(floatToBits(ROUNDER)),
    );
  const zeros = inputs.source.map(() => int(0).asFloat);

  if (
    channels.every(
      ({ component }) =>
        equationOf(state, component).op === "add" && equationOf(state, component).destination === "one",
    )
  ) {
    return bytes.addSaturate(pack(blend(state, inputs, BYTE_MAX, zeros)), stored);
  }
  const steps = [...zeros];
  for (const { component, offset } of channels) steps[component] = byteAt(stored, offset);
  return pack(
    blend(state, inputs, BYTE_MAX, steps).map((value, channel) => {
      const { op, source, destination } = equationOf(state, channel);
      if (op !== "add") return op === "min" || op === "max" ? value : value.max(0);
      const isMix =
        destination === `one_minus_${source}` ||
        (channel === 3 && source === "one" && destination === "one_minus_src_alpha");
      return isMix ? value : value.min(BYTE_MAX);
    }),
  );
}
