import { type Float, float, type Int } from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { toRgba } from "../texel/decode.ts";
import { plainDecoder } from "./decoders.ts";
import { type Footprint, texelsOf } from "./footprint.ts";

/** A colour in whatever form its blender works in. */
export type Blend = readonly Int[];

/** Says that a footprint is in the finer (0) or the coarser (1) of two levels, which `mix` will join by `fraction`. */
export interface BetweenLevels {
  readonly step: 0 | 1;
  readonly fraction: Float;
}

/** The arithmetic in which texels are filtered. Mixing equal colours, or with a fraction of 0, changes nothing. */
export interface Blender {
  /** Whether its footprints should snap to texel centres. */
  readonly snaps?: boolean;
  filter(footprint: Footprint, between?: BetweenLevels): Blend;
  mix(a: Blend, b: Blend, fraction: Float): Blend;
  /** The bits of four components. */
  finish(blend: Blend): Int[];
}

/** For numbers whose difference is finite. */
export const mixFinite: Blender["mix"] = (a, b, fraction) =>
  a.map(({ asFloat: from }, i) => b[i].asFloat.sub(from).mul(fraction).add(from).bits);

/** For any numbers: an infinite one stays so, and shows only if it has weight. */
export const mixAny: Blender["mix"] = (a, b, fraction) =>
  a.map(({ asFloat: from }, i) => {
    const moves = fraction.gt(0).and(from.abs().lt(Infinity));
    return moves.select(b[i].asFloat.sub(from).mul(fraction), float(0)).add(from).bits;
  });

export const mixFor = ({ numeric }: Format): Blender["mix"] => (numeric.endsWith("float") ? mixAny : mixFinite);

/** Mixes neighbours along one axis after another, until one is left. */
export function mixAlongAxes(mix: Blender["mix"], blends: readonly Blend[], fractions: readonly Float[]): Blend {
  const pairUp = (rest: readonly Blend[], fraction: Float) =>
    rest.flatMap((blend, i) => (i % 2 ? [mix(rest[i - 1], blend, fraction)] : []));
  return fractions.reduce(pairUp, blends)[0];
}

/** For any format: a blend is the decoder's channels. */
export function floatBlender(format: Format, decode = plainDecoder(format), mix = mixFor(format)): Blender {
  return {
    filter: (footprint) => mixAlongAxes(mix, texelsOf(format, footprint).map(decode), footprint.fractions),
    mix,
    finish: (blend) => toRgba(format, blend),
  };
}
