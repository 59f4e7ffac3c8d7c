import {
  any,
  type Bool,
  choose,
  type Float,
  float,
  type Int,
  ifActive,
  loadConstant,
  rarely,
} from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { loadTexel } from "../texel/access.ts";
import { type Surface, type TexelWords, texelAddress } from "./surface.ts";
import { corners, loadAcrossEdges, loadWrapped, texelByTexel } from "./wrapped-texels.ts";

/** Folded coordinates, one for each dimension, and whole texels to add to them. */
export interface Point {
  readonly coordinates: readonly Float[];
  readonly offset?: readonly Int[];
}

/** The sum of these terms. Most are the same for a whole quad, and are then added in scalar registers. */
export type RowAddress = readonly Int[];

/** The 2, 2×2 or 2×2×2 texels round a point, x varying fastest. */
export interface Footprint {
  /** How far the point is from the first texel, along each axis. */
  readonly fractions: readonly Float[];
  /** Whether it lies across an edge of the image. If not, `rows` has the address of each row of its texels. */
  readonly atEdge: Bool;
  rows(): readonly RowAddress[];
  /**
   * Writes two ways to one result. Away from edges each row of texels lies at one address; otherwise they have been
   * loaded one by one.
   */
  read(inside: (rows: readonly RowAddress[]) => Int[], acrossEdges: (texels: readonly TexelWords[]) => Int[]): Int[];
}

/** Vulkan leaves open what an offset beyond the device's limits does. This keeps indices below 2²². */
const FARTHEST_OFFSET = 1 << 16;

/** A few last bits of a coordinate near 1: what interpolating it and adding a step leave. */
const COORDINATE_ERROR = 2 ** -21;

/** Along one axis: the texel before a position that counts from texel centres, and how far on from it that is. */
function split(position: Float) {
  return { first: position.floor(), fraction: position.sub(position.floor()) };
}

/** Like `split`, but a position that misses a centre by less than `error` is on it. */
function splitSnapping(position: Float, error: Float) {
  const first = position.add(error).floor();
  const fraction = position.sub(first);
  return { first, fraction: fraction.gt(error).select(fraction, float(0)) };
}

function locate({ level, normalized }: Surface, { coordinates, offset }: Point, shift: number, snaps = false) {
  const axes = coordinates.map((coordinate, axis) => {
    const scale = level.scale.get(axis);
    const position = (normalized ? coordinate.mul(scale) : coordinate).sub(shift);
    return snaps ? splitSnapping(position, scale.mul(COORDINATE_ERROR)) : split(position);
  });
  const steps = (axis: number) => offset?.[axis].clamp(-FARTHEST_OFFSET, FARTHEST_OFFSET).toFloat() ?? 0;
  const firsts = axes.map(({ first }, axis) => first.add(steps(axis)));
  return {
    firsts,
    fractions: axes.map(({ fraction }) => fraction),
    // Worked out where they are used, so that they hold no registers across a branch.
    indices: () => firsts.map((first) => first.roundToInt()),
  };
}

/** A texel and the next, with one load a lane where they fit in it. */
function loadTwo(format: Format, address: Int): TexelWords[] {
  const { bytes } = format;
  if (bytes > 8 || bytes % 3 === 0) return [0, bytes].map((offset) => loadTexel(format, address, loadConstant, offset));
  const words = loadTexel({ ...format, bytes: 2 * bytes }, address, loadConstant);
  return bytes < 4 ? [words, [words[0].shr(8 * bytes)]] : [words.slice(0, bytes / 4), words.slice(bytes / 4)];
}

/** The texel that holds a point. */
export function nearestTexel(surface: Surface, point: Point): TexelWords {
  return loadWrapped(surface, locate(surface, point, 0).indices(), point.offset !== undefined);
}

/** The first texel of `linearFootprint`, by itself. */
export function firstLinearTexel(surface: Surface, point: Point): TexelWords {
  return loadWrapped(surface, locate(surface, point, 0.5).indices(), point.offset !== undefined);
}

/** With `snaps`, a point that misses a row or a column of texel centres only by rounding is taken to be on it. */
export function linearFootprint(surface: Surface, point: Point, snaps = false): Footprint {
  const { format, level, layer, face } = surface;
  const { firsts, indices, fractions } = locate(surface, point, 0.5, snaps);
  // Some sign is set if there is no room before the first texel or after the second.
  const atEdge = firsts
    .flatMap((first, axis) => [first.bits, level.scale.get(axis).sub(2).sub(first).bits])
    .reduce((a, b) => a.or(b))
    .lt(0);
  const rows = () => {
    // Lanes that are not active can be anywhere, and they load too.
    const first = ifActive(texelAddress(format, level, layer.add(face ?? 0), indices()));
    const addPitches = (steps: number[]) => [first, ...steps.flatMap((step, i) => (step ? level.pitch.get(i) : []))];
    return corners(firsts.length - 1).map(addPitches);
  };
  return {
    fractions,
    atEdge,
    rows,
    read: (inside, acrossEdges) =>
      choose(
        rarely(any(atEdge)),
        // Lanes that are not active get zeros either way: a derivative can see them, and must not see which way it was.
        () =>
          acrossEdges(
            texelByTexel(format, loadAcrossEdges(surface, indices(), point.offset !== undefined).map(ifActive)),
          ),
        () => inside(rows()),
      ),
  };
}

/** Each texel by itself, for all lanes. */
export function texelsOf(format: Format, { read }: Footprint): TexelWords[] {
  const words = read(
    (rows) =>
      rows.flatMap((row) =>
        loadTwo(
          format,
          row.reduce((a, b) => a.add(b)),
        ).flat(),
      ),
    (texels) => texels.flat(),
  );
  return texelByTexel(format, words);
}
