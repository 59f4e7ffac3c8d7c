import { type Float, float, type Int, int } from "../../jit/build/mod.ts";
import type { BlendFactor, BlendOp, LogicOp } from "../../vulkan/enums.ts";
import { ALPHA } from "../../vulkan/formats.ts";
import type { BlendState } from "../../vulkan/state.ts";

export type Color = readonly Float[];

/** What blend factors are made of, in linear light, clamped to the attachment's range if it has one. */
export interface BlendInputs {
  readonly source: Color;
  readonly source1: Color;
  readonly destination: Color;
  readonly constant: Color;
  /** For a signed-normalised attachment, where one minus a colour can be as much as 2. */
  readonly clampsFactors?: boolean;
}

function blendFactor(factor: BlendFactor, channel: number, inputs: BlendInputs): Float {
  const { source, source1, destination, constant } = inputs;
  switch (factor) {
    case "zero":
      return float(0);
    case "one":
      return float(1);
    case "src_color":
      return source[channel];
    case "src_alpha":
      return source[ALPHA];
    case "dst_color":
      return destination[channel];
    case "dst_alpha":
      return destination[ALPHA];
    case "constant_color":
      return constant[channel];
    case "constant_alpha":
      return constant[ALPHA];
    case "src1_color":
      return source1[channel];
    case "src1_alpha":
      return source1[ALPHA];
    case "src_alpha_saturate":
      return channel === ALPHA ? float(1) : source[ALPHA].min(float(1).sub(destination[ALPHA]));
    default: {
      const rest = float(1).sub(blendFactor(factor.slice("one_minus_".length) as BlendFactor, channel, inputs));
      return inputs.clampsFactors ? rest.min(1) : rest;
    }
  }
}

export const equationOf = (state: BlendState, channel: number) => (channel === ALPHA ? state.alpha : state.color);

/** A factor of zero drops its term, even an infinite one. */
const weigh = (value: Float, weight: Float): Float => (weight.constant === 0 ? weight : value.mul(weight));

const BLEND_OPS: Readonly<Record<BlendOp, (source: Float, destination: Float) => Float>> = {
  add: (source, destination) => source.add(destination),
  subtract: (source, destination) => source.sub(destination),
  reverse_subtract: (source, destination) => destination.sub(source),
  min: (source, destination) => source.min(destination),
  max: (source, destination) => source.max(destination),
};

/**
 * Applies one attachment's blend equation. With `unit`, the destination is given again times that, and so is the
 * result: an 8-bit attachment then needs no scaling on the way in or out.
 */
export function blend(state: BlendState, inputs: BlendInputs, unit = 1, destination = inputs.destination): Float[] {
  return inputs.source.map((source, channel) => {
    const { op, ...factors } = equationOf(state, channel);
    const weight = (factor: BlendFactor) =>
      op === "min" || op === "max" ? float(1) : blendFactor(factor, channel, inputs);
    return BLEND_OPS[op](
      weigh(source, weight(factors.source).mul(unit)),
      weigh(destination[channel], weight(factors.destination)),
    );
  });
}

export const LOGIC_OPS: Readonly<Record<LogicOp, (source: Int, destination: Int) => Int>> = {
  clear: () => int(0),
  and: (s, d) => s.and(d),
  and_reverse: (s, d) => s.andNot(d),
  copy: (s) => s,
  and_inverted: (s, d) => d.andNot(s),
  no_op: (_, d) => d,
  xor: (s, d) => s.xor(d),
  or: (s, d) => s.or(d),
  nor: (s, d) => s.or(d).not(),
  equivalent: (s, d) => s.xor(d).not(),
  invert: (_, d) => d.not(),
  or_reverse: (s, d) => s.or(d.not()),
  copy_inverted: (s) => s.not(),
  or_inverted: (s, d) => s.not().or(d),
  nand: (s, d) => s.and(d).not(),
  set: () => int(-1),
};
