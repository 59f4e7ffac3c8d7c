// Vulkan leaves it open where the two short segments of a fractional level lie. They are put where Direct3D 11 puts
// them, and in its fixed point, as GPUs and lavapipe do. Fixed point also makes an edge the same from either end.
import { type Bool, constantTable, type Float, float, type Int, int, loadConstant } from "../../../jit/build/mod.ts";
import { LIMITS } from "../../../vulkan/limits.ts";
import type { Spacing } from "../modes.ts";

const FRACTION_BITS = 16;
export const ONE = 1 << FRACTION_BITS;
const HALF = ONE / 2;

const MOST = LIMITS.maxTessellationGenerationLevel;
const LEVEL_RANGES: Readonly<Record<Spacing, readonly [number, number]>> = {
  equal: [1, MOST],
  fractional_even: [2, MOST],
  fractional_odd: [1, MOST - 1],
};

/** An edge, cut into segments. */
export interface Division {
  readonly segments: Int;
  /** How far along it a point lies, from 0 to `ONE`. */
  at(point: Int): Int;
}

/** A level as the tessellator uses it, in fixed point. NaN gives the least. */
export function fixLevel(level: Float, spacing: Spacing): Int {
  const clamped = level.clamp(...LEVEL_RANGES[spacing]);
  return (spacing === "equal" ? clamped.ceil() : clamped).mul(ONE).round().toInt();
}

/** An inner level of 1 leaves no room between the edges, so it counts as the next one up. */
export const withInside = (level: Int, spacing: Spacing): Int => level.max(spacing === "equal" ? 2 * ONE : ONE + 1);

/** The product of two fractions, rounded. */
export const times = (a: Int, b: Int | number): Int => a.mul(b).add(HALF).shr(FRACTION_BITS);

const lengthOfOne = (segments: Int): Int => float(ONE).div(segments.toFloat()).roundToInt();

/** Completes a division from its first half. */
function mirrored(segments: Int, inFirstHalf: (point: Int) => Int): Division {
  const at = (point: Int) => {
    const fromEnd = segments.sub(point);
    const place = inFirstHalf(point.min(fromEnd));
    return point.lt(fromEnd).select(place, point.eq(fromEnd).select(int(HALF), int(ONE).sub(place)));
  };
  return { segments, at };
}

/** A fractional level blends the divisions below and above it: in each half, one point of the coarser splits in two. */
export function divideEdge(level: Int, spacing: Spacing): Division {
  if (spacing === "equal") {
    const segments = level.shr(FRACTION_BITS);
    return mirrored(segments, (point) => point.mul(lengthOfOne(segments)));
  }
  const odd = Number(spacing === "fractional_odd");
  // How many segments a half has, without one in the middle.
  const inHalf = level
    .add(1)
    .shr(1)
    .sub(odd * HALF);
  const [whole, fraction] = [inHalf.shr(FRACTION_BITS), inHalf.and(ONE - 1)];
  const splits = fraction.ne(0);
  const coarser = whole.shl(1).add(odd);
  const finer = coarser.add(splits.mask.and(2));
  // Each new segment comes between two older ones, as the marks of a ruler do.
  const lower = whole.andNot(int(1 << 31).shr(whole.leadingZeros()));
  const splitting = splits.select(lower.shl(1).add(whole.min(1)), int(MOST));
  return mirrored(finer, (point) => {
    const before = point.add(point.gt(splitting).mask).mul(lengthOfOne(coarser));
    const after = point.mul(lengthOfOne(finer));
    return before.mul(int(ONE).sub(fraction)).add(after.mul(fraction)).add(HALF).shr(FRACTION_BITS);
  });
}

/** Where on the ruler, from 0 to `MOST / 2`, the segment lies that is the nth to appear in a half. */
function markOf(nth: number): number {
  const power = 2 ** Math.floor(Math.log2(nth));
  return nth === 0 ? 0 : ((2 * (nth - power) + 1) * MOST) / (4 * power);
}

/** For each number of segments, a row of their marks, which ends in one that is past all. */
function markTable(): number[] {
  return Array.from({ length: MOST + 1 }, (_, segments) => {
    const half = Array.from({ length: segments >> 1 }, (_, nth) => markOf(nth)).sort((a, b) => a - b);
    const marks = [...half, ...(segments & 1 ? [MOST / 2] : []), ...half.toReversed().map((mark) => MOST - mark)];
    return Array.from({ length: MOST + 1 }, (_, i) => marks[i] ?? MOST + 1);
  }).flat();
}

/**
 * Whether a segment of an inner edge comes before one of the outer edge beside it. A segment keeps its mark as the level
 * grows, so the triangles between the two edges never flip, and the two halves mirror each other.
 */
export function segmentOrder(inner: Division, outer: Division): (ofInner: Int, ofOuter: Int) => Bool {
  const table = constantTable(markTable());
  const mark = ({ segments }: Division, segment: Int) =>
    loadConstant.word(
      table.add(
        segments
          .mul(MOST + 1)
          .add(segment)
          .shl(2),
      ),
    );
  return (ofInner, ofOuter) => {
    const own = mark(inner, ofInner);
    return own.add(own.le(MOST / 2).mask).lt(mark(outer, ofOuter));
  };
}
