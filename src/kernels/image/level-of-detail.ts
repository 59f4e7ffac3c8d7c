import { broadcast, type Float, float } from "../../jit/build/mod.ts";
import type { SampleRequest } from "../../shader/environment.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import { cubeGradient } from "./cube.ts";
import { levelOf, type Texture } from "./texture.ts";

/** The line along which an anisotropic filter takes its samples. */
export interface Anisotropy {
  /** A whole number from 1 to the sampler's limit. */
  readonly samples: Float;
  /** The change in the request's coordinates along the pixel's longer side. */
  readonly axis: readonly Float[];
}

export interface Detail {
  /** With biases, but not yet clamped: the specification's λ′. */
  readonly lod: Float;
  readonly anisotropy?: Anisotropy;
}

/** Keeps rounding errors in a square footprint from adding a sample. */
const RATIO_TOLERANCE = 1 / 64;

/** log₂ √x. A float's bits are its logarithm, exact at powers of two and straight between: at most 0.044 too low. */
function logOfRoot(square: Float): Float {
  // A NaN's sign differs between machines.
  return float(0)
    .max(square)
    .bits.toFloat()
    .mul(2 ** -24)
    .sub(127 / 2);
}

function gradientsOf({ lod }: SampleRequest, position: readonly Float[]): (readonly Float[])[] {
  if (lod.kind === "gradients") return [lod.dx, lod.dy];
  return [1, 2].map((lane) => position.map((c) => broadcast(c, lane).sub(broadcast(c, 0))));
}

/** The square of a pixel's longer side, in texels. The differences across and down share a vector. */
function longerSideOfQuad(texture: Texture, [s, t]: readonly Float[]): Float {
  const { scale } = levelOf(texture);
  const [ds, dt] = [s, t].map((c, axis) => c.sub(broadcast(c, 0)).mul(scale.get(axis)));
  const sides = ds.mul(ds).add(dt.mul(dt));
  return broadcast(sides, 1).max(broadcast(sides, 2));
}

/** The specification's "Scale Factor Operation". An implicit level of detail is that of the quad's first lane. */
function measure(texture: Texture, request: SampleRequest): Detail {
  const { dimension, axes, sampler, uniform } = texture;
  const position = request.coordinates.slice(0, dimension === "cube" ? 3 : axes);
  const implicit = request.lod.kind === "implicit";
  const maxAnisotropy = Math.min(sampler.maxAnisotropy, LIMITS.maxSamplerAnisotropy);
  if (implicit && uniform && dimension === "2d" && maxAnisotropy <= 1) {
    return { lod: logOfRoot(longerSideOfQuad(texture, position)) };
  }
  const { scale } = levelOf(texture);
  const direction = implicit ? position.map((c) => broadcast(c, 0)) : position;
  const [dx, dy] = gradientsOf(request, position);
  const [xSide, ySide] = [dx, dy].map((gradient) =>
    (dimension === "cube" ? cubeGradient(direction, gradient) : gradient)
      .map((change, axis) => change.mul(scale.get(axis)))
      .reduce((sum, texels) => sum.add(texels.mul(texels)), float(0)),
  );
  const longer = xSide.max(ySide);
  if (maxAnisotropy <= 1) return { lod: logOfRoot(longer) };
  // Samples less than a texel apart would add nothing.
  const ratio = longer.div(xSide.min(ySide).max(1)).sqrt().clamp(1, maxAnisotropy);
  return {
    lod: logOfRoot(longer.div(ratio.mul(ratio))),
    anisotropy: {
      samples: ratio.sub(RATIO_TOLERANCE).ceil(),
      axis: dx.map((change, i) => xSide.gt(ySide).select(change, dy[i])),
    },
  };
}

/** The specification's "LOD Operation", up to the clamp. */
export function levelOfDetail(texture: Texture, request: SampleRequest): Detail {
  const { lod } = request;
  const detail = lod.kind === "explicit" ? { lod: lod.lod } : measure(texture, request);
  const bias = float(texture.sampler.mipLodBias).add((lod.kind === "implicit" && lod.bias) || 0);
  return { ...detail, lod: detail.lod.add(bias.clamp(-LIMITS.maxSamplerLodBias, LIMITS.maxSamplerLodBias)) };
}

/** Clamps to the sampler's and the shader's range, and to 0 from below. NaN gives the least. */
export function clampLod({ sampler }: Texture, { minLod }: SampleRequest, lod: Float): Float {
  const least = float(Math.max(sampler.minLod, 0)).max(minLod ?? 0);
  // No image has this many levels, so the view's own clamp comes first.
  return sampler.maxLod >= 32 - Math.clz32(LIMITS.maxImageDimension)
    ? least.max(lod)
    : lod.clamp(least, Math.max(sampler.maxLod, 0));
}

/** The level within the view, with a fraction only if the sampler blends two. */
export function selectLevel({ record, sampler }: Texture, clamped: Float): Float {
  const level = clamped.min(record.lastLevel.get());
  // A half rounds down.
  return sampler.mipmapMode === "linear" ? level : level.add(0.5).ceil().sub(1);
}
