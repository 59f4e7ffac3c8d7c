import { any, type Bool, choose, type Float, float, floatToBits, type Int, int } from "../../jit/build/mod.ts";
import type { Values } from "../abi/graphics.ts";
import { GUARD_BAND, SUBPIXELS } from "../abi/screen.ts";

export const GUARD_MIN = GUARD_BAND.min * SUBPIXELS;
export const GUARD_MAX = GUARD_BAND.max * SUBPIXELS;
/** Moves the guard band to where floats are whole numbers, so that adding it rounds. */
const SNAP = 2 ** 23 - GUARD_MIN;
const NEEDS_CLIPPING = 1 << 31;

/** The perspective division and the viewport transform. `x` and `y` are in sub-pixels. */
export function toWindow([x, y, z, w]: readonly Float[], { scale, offset }: Values) {
  const inverseW = float(1).div(w);
  // A true division, so that z = w gives exactly the far plane.
  const [windowX, windowY, windowZ] = [x.mul(inverseW), y.mul(inverseW), z.div(w)].map((ndc, i) =>
    ndc.mul(scale.get(i)).add(offset.get(i)),
  );
  return { x: windowX, y: windowY, z: windowZ, inverseW };
}

/** For a coordinate inside the guard band. */
export const snap = (subpixels: Float): Int => subpixels.add(SNAP).bits.sub(floatToBits(SNAP));

/** The first four words of a `ScreenVertexRecord`. `distances` are the shader's clip and cull distances. */
export function project(
  position: readonly Float[],
  distances: readonly Float[],
  values: Values,
  depthClamp: boolean,
): Int[] {
  const [x, y, z, w] = position;
  const window = toWindow(position, values);
  const inBand = (subpixels: Float) =>
    subpixels
      .sub((GUARD_MIN + GUARD_MAX) / 2)
      .abs()
      .le((GUARD_MAX - GUARD_MIN) / 2);
  // Written so that NaN fails.
  const tests = [
    inBand(window.x),
    inBand(window.y),
    window.inverseW.gt(0),
    ...distances.map((distance) => distance.ge(0)),
  ];
  const inside = [...tests, ...(depthClamp ? [z.eq(z)] : [z.ge(0), z.le(w)])].reduce((a, b) => a.and(b));

  const withOutcode = () => {
    const outside: Bool[] = [
      x.lt(w.neg()),
      x.gt(w),
      y.lt(w.neg()),
      y.gt(w),
      w.le(0),
      ...distances.map((distance) => distance.lt(0)),
    ];
    if (!depthClamp) outside.push(z.lt(0), z.gt(w));
    const outcode = outside.reduce((code, plane, bit) => code.or(plane.mask.and(1 << bit)), int(NEEDS_CLIPPING));
    return [inside.select(window.inverseW.bits, outcode)];
  };
  const [last] = choose(any(inside.not()), withOutcode, () => [window.inverseW.bits]);
  return [snap(window.x), snap(window.y), window.z.bits, last];
}

/** From the `inverseW` words of a primitive's corners. */
export function clipStatus(words: readonly Int[]): { needsClipping: Bool; whollyOutside: Bool } {
  const common = words.reduce((a, b) => a.and(b));
  return { needsClipping: words.reduce((a, b) => a.or(b)).lt(0), whollyOutside: common.xor(NEEDS_CLIPPING).gt(0) };
}
