import type { Float, Int } from "../../jit/build/mod.ts";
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

const lerp = (a: Int, b: Int, fraction: Float): Int => b.asFloat.sub(a.asFloat).mul(fraction).add(a.asFloat).bits;

/** Mixes neighbours along one axis after another, until one is left. */
export function mixAlongAxes(mix: Blender["mix"], blends: readonly Blend[], fractions: readonly Float[]): Blend {
  const pairUp = (rest: readonly Blend[], fraction: Float) =>
    rest.flatMap((blend, i) => (i % 2 ? [mix(rest[i - 1], blend, fraction)] : []));
  return fractions.reduce(pairUp, blends)[0];
}

/** For any format: a blend is the decoder's channels. */
export function floatBlender(format: Format, decode = plainDecoder(format)): Blender {
  const mix: Blender["mix"] = (a, b, fraction) => a.map((from, i) => lerp(from, b[i], fraction));
  return {
    filter: (footprint) => mixAlongAxes(mix, texelsOf(format, footprint).map(decode), footprint.fractions),
    mix,
    finish: (blend) => toRgba(format, blend),
  };
}
