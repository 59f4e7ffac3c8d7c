import { type Float, float, type Int } from "../../jit/build/mod.ts";
import type { AddressMode, Filter } from "../../vulkan/enums.ts";

/** Far enough out to be past any edge, and near enough that texel indices stay below 2²². */
const FARTHEST_NORMALIZED = 128;
const FARTHEST_UNNORMALIZED = 2 ** 20;
const BELOW_ONE = 1 - 2 ** -24;

/** A coordinate near the image that names the same texels, at every level. Even NaN and infinity give one. */
export function foldCoordinate(coordinate: Float, mode: AddressMode, normalized: boolean, filter: Filter): Float {
  // Rounding can make a fraction 1, which only a linear filter takes for the same place as 0.
  const fraction = (x: Float) => {
    const rest = float(0).max(x.sub(x.floor()));
    return filter === "linear" ? rest : rest.min(BELOW_ONE);
  };
  if (!normalized) return coordinate.clamp(-FARTHEST_UNNORMALIZED, FARTHEST_UNNORMALIZED);
  if (mode === "repeat") return fraction(coordinate);
  if (mode === "mirrored_repeat") return fraction(coordinate.mul(0.5)).mul(2);
  return coordinate.clamp(-FARTHEST_NORMALIZED, FARTHEST_NORMALIZED);
}

function modulo(index: Int, period: Int, near: boolean): Int {
  // Of the candidates, the one in range is the least as an unsigned number.
  if (near) return index.minUnsigned(index.add(period)).minUnsigned(index.sub(period));
  const periods = index.toFloat().add(0.5).div(period.toFloat()).floor().roundToInt();
  return index.sub(periods.mul(period));
}

/**
 * The specification's "Wrapping Operation", except that a border texel gets the index of the edge.
 * `near` promises that the index comes from a folded, normalised coordinate with no offset.
 */
export function wrapIndex(index: Int, extent: Int, mode: AddressMode, near: boolean): Int {
  const last = extent.sub(1);
  switch (mode) {
    case "repeat":
      return modulo(index, extent, near);
    case "mirrored_repeat": {
      const forth = modulo(index, extent.add(extent), near);
      return forth.min(extent.add(last).sub(forth));
    }
    case "mirror_clamp_to_edge":
      return index.xor(index.sar(31)).min(last);
    case "clamp_to_edge":
    case "clamp_to_border":
      return index.clamp(0, last);
  }
}
