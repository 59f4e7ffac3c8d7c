import { defineRecord, type Int, int, loadConstant, perLane } from "../../../jit/build/mod.ts";
import { FragmentStageRecord } from "../../../kernels/abi/graphics.ts";
import { QUADS_PER_ROW, VECTOR_BYTES } from "../../../kernels/abi/screen.ts";
import { TileScratch } from "../../../kernels/abi/tile-scratch.ts";
import { LIMITS } from "../../../vulkan/limits.ts";
import type { ShadingRate } from "../palette.ts";

/** A null image has no texels. */
export const ShadingRateRecord = defineRecord({
  address: "int",
  extent: ["int", 2],
  rowPitch: "int",
  /** Packed rates. The last is for every texel past the others. */
  palette: ["int", LIMITS.shadingRatePaletteSize + 1],
});

/** The sides are 1, 2 or 4, so half of one is its logarithm. */
export const packRate = ({ width, height, invocations }: ShadingRate): number =>
  (width >> 1) | ((height >> 1) << 2) | (invocations << 4);

/** A shading rate, which may differ from block to block. */
export interface Rate {
  /** The logarithms of a fragment's width and height. */
  readonly shifts: readonly [Int, Int];
  readonly invocations: Int;
}

/** The inverse of `packRate`, in a kernel. */
export const unpackRate = (word: Int): Rate => ({
  shifts: [word.and(3), word.shr(2).and(3)],
  invocations: word.shr(4),
});

/** The column and the row of the quad at an offset in a plane. */
export function quadPlace(offset: Int): [Int, Int] {
  const number = offset.divUnsigned(VECTOR_BYTES);
  return [number.and(QUADS_PER_ROW - 1), number.divUnsigned(QUADS_PER_ROW)];
}

/** The inverse of `quadPlace`. */
export const quadOffset = ([column, row]: readonly Int[]): Int => row.mul(QUADS_PER_ROW).add(column).mul(VECTOR_BYTES);

/** The packed rate of a quad of the tile. */
export function rateAt(scratch: Int, fragmentStage: Int, quad: Int): Int {
  const { address, extent, rowPitch, palette } = ShadingRateRecord.constantAt(
    FragmentStageRecord.constantAt(fragmentStage).own.get(),
  );
  const { origin } = TileScratch.constantAt(scratch);
  const [x, y] = quadPlace(quad).map((place, axis) =>
    place.shl(1).add(origin.get(axis)).divUnsigned(LIMITS.shadingRateTexelSize),
  );
  const inside = x.lt(extent.get(0)).and(y.lt(extent.get(1)));
  const texel = loadConstant.byte(inside.select(address.get().add(y.mul(rowPitch.get())).add(x), int(0)));
  return palette.get(texel.min(LIMITS.shadingRatePaletteSize));
}

/** Each lane's column and row in its quad. */
export const inQuad = (): [Int, Int] => [perLane([0, 1, 0, 1]), perLane([0, 0, 1, 1])];

/** 2 to a power from 0 to 21 that differs between lanes, by way of a float's exponent. */
export const twoTo = (power: Int): Int => power.add(127).shl(23).asFloat.roundToInt();

/**
 * Four fragments make a block, of as many quads of pixels as one fragment has pixels. For the pixels of one of those
 * quads: the lane of the fragment that each is in, and the number there of its first sample. Samples go pixel by pixel,
 * and pixels row by row.
 */
export function pixelsInBlock({ shifts }: Rate, quad: readonly Int[], samples: number) {
  const pixels = inQuad().map((lane, axis) => quad[axis].shl(1).add(lane));
  const fragment = pixels.map((pixel, axis) => pixel.shr(shifts[axis]));
  const [x, y] = pixels.map((pixel, axis) => pixel.sub(fragment[axis].shl(shifts[axis])));
  return { lane: fragment[0].add(fragment[1].shl(1)), firstSample: y.shl(shifts[0]).add(x).mul(samples) };
}
