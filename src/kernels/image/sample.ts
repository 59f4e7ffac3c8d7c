import { any, boundedLoop, choose, type Float, float, type Int, int, variable } from "../../jit/build/mod.ts";
import type { SampleRequest } from "../../shader/environment.ts";
import type { Filter } from "../../vulkan/enums.ts";
import { shaderType } from "../../vulkan/formats.ts";
import type { LevelView } from "../abi/descriptors.ts";
import { oneOf, toRgba } from "../texel/decode.ts";
import { encodeTexel } from "../texel/encode.ts";
import { type Blend, type Blender, floatBlender, mixFinite, mixFor } from "./blender.ts";
import { byteBlender, hasByteChannels } from "./byte-blender.ts";
import { CUBE_FACES, projectOntoCube } from "./cube.ts";
import { comparingDecoder, type Decoder, plainDecoder } from "./decoders.ts";
import { overrideWhere, zeros } from "./descriptor-reader.ts";
import { firstLinearTexel, linearFootprint, nearestTexel, type Point, texelsOf } from "./footprint.ts";
import { halfBlender, hasHalfChannels } from "./half-blender.ts";
import { type Anisotropy, clampLod, levelOfDetail, selectLevel } from "./level-of-detail.ts";
import { srgbBlender } from "./srgb-blender.ts";
import type { Surface, TexelWords } from "./surface.ts";
import { levelOf, type Texture } from "./texture.ts";
import { foldCoordinate } from "./wrap.ts";

/** What a request's coordinates mean, at any level. */
interface Lookup {
  readonly point: Point;
  surface(level: LevelView): Surface;
}

/** The texels of a footprint in the order of a gather's components. */
const GATHER_ORDER = [2, 3, 1, 0];

function borderTexel({ format, sampler: { borderColor } }: Texture): TexelWords {
  const color = borderColor.endsWith("white") ? oneOf(format) : int(0);
  return encodeTexel(format, [color, color, color, borderColor.includes("opaque") ? oneOf(format) : int(0)]);
}

function selectLayer({ record, arrayed, dimension }: Texture, coordinates: readonly Float[]): Int {
  if (!arrayed) return int(0);
  const step = dimension === "cube" ? CUBE_FACES : 1;
  const last = record.layerCount.get().divUnsigned(step).sub(1);
  return coordinates[coordinates.length - 1].clamp(0, last.toFloat()).roundToInt().mul(step);
}

function lookUp(texture: Texture, { coordinates, offset }: SampleRequest, filter: Filter): Lookup {
  const { format, sampler, axes } = texture;
  const cube = texture.dimension === "cube" ? projectOntoCube(coordinates) : undefined;
  const addressModes = sampler.addressModes.map((mode) => (cube ? "clamp_to_edge" : mode));
  const normalized = !sampler.unnormalizedCoordinates;
  const folded =
    cube?.coordinates.map((c) => c.clamp(0, 1)) ??
    coordinates.slice(0, axes).map((c, axis) => foldCoordinate(c, addressModes[axis], normalized, filter));
  const [layer, border] = [selectLayer(texture, coordinates), borderTexel(texture)];
  return {
    point: { coordinates: folded, offset },
    surface: (level) => ({ format, level, layer, face: cube?.face, addressModes, border, normalized }),
  };
}

function decoderFor({ format, sampler: { compareOp } }: Texture, request: SampleRequest): Decoder {
  if (!request.reference) return plainDecoder(format);
  return comparingDecoder(format, compareOp ?? "never", request.reference);
}

function linearBlender(texture: Texture, request: SampleRequest): Blender {
  const { format } = texture;
  if (request.reference) return floatBlender(format, decoderFor(texture, request), mixFinite);
  if (hasByteChannels(format)) return byteBlender(format, "floats");
  if (hasHalfChannels(format)) return halfBlender(format, texture.dimension === "2d");
  return format.numeric === "srgb" ? srgbBlender(format) : floatBlender(format);
}

/** Filters one level, or two if `level` can have a fraction. With no level it is the first. */
function filterLevels(texture: Texture, request: SampleRequest, filter: Filter, level?: Float): Int[] {
  const { point, surface } = lookUp(texture, request, filter);
  const blender = filter === "linear" ? linearBlender(texture, request) : floatBlender(texture.format);
  const index = level?.floor().roundToInt();
  const fraction = level && texture.sampler.mipmapMode === "linear" ? level.sub(level.floor()) : undefined;
  const byQuad = texture.uniform && request.lod.kind === "implicit" && !request.lod.bias && !request.minLod;
  const filterLevel = (step: 0 | 1): Blend => {
    const at = surface(levelOf(texture, index, { after: step, byQuad }));
    return filter === "linear"
      ? blender.filter(linearFootprint(at, point, blender.snaps), fraction && { fraction, step })
      : decoderFor(texture, request)(nearestTexel(at, point));
  };
  const finer = filterLevel(0);
  if (!fraction) return blender.finish(finer);
  const between = () => blender.mix(finer, filterLevel(1), fraction);
  return blender.finish(choose(any(fraction.gt(0)), between, () => finer));
}

function filterIsotropic(texture: Texture, request: SampleRequest, lod: Float): Int[] {
  const { magFilter, minFilter } = texture.sampler;
  const minify = () =>
    filterLevels(texture, request, minFilter, texture.mipmapped ? selectLevel(texture, lod) : undefined);
  if (magFilter === minFilter) return minify();
  const magnified = overrideWhere(lod.le(0), zeros(4), () => filterLevels(texture, request, magFilter));
  return overrideWhere(lod.gt(0), magnified, minify);
}

/** The mean of samples that are evenly spread along the axis, as the specification suggests. */
function filterAnisotropic(texture: Texture, request: SampleRequest, lod: Float, { samples, axis }: Anisotropy): Int[] {
  const spacing = float(1).div(samples.add(1));
  const means = zeros(4).map((zero) => variable(zero));
  const turn = variable(float(1));
  boundedLoop(({ exitIf }) => {
    const along = turn.get().mul(spacing).sub(0.5);
    const coordinates = request.coordinates.map((c, i) => (axis[i] ? c.add(axis[i].mul(along)) : c));
    const color = filterIsotropic(texture, { ...request, coordinates }, lod);
    // A running mean of equal samples is exact, as their sum over their number is not.
    const share = turn.get().le(samples).select(float(1).div(turn.get()), float(0));
    const mixed = mixFor(texture.format)(
      means.map((mean) => mean.get()),
      color,
      share,
    );
    for (const [i, mean] of means.entries()) mean.set(mixed[i]);
    turn.update((current) => current.add(1));
    exitIf(any(turn.get().le(samples)).not());
  });
  return means.map((mean) => mean.get());
}

function gather(texture: Texture, request: SampleRequest, which: NonNullable<SampleRequest["gather"]>): Int[] {
  const { point, surface } = lookUp(texture, request, "linear");
  const base = surface(levelOf(texture));
  const decode = decoderFor(texture, request);
  const pick = (texel: TexelWords) => toRgba(texture.format, decode(texel))[which.component];
  if (which.offsets) return which.offsets.map((offset) => pick(firstLinearTexel(base, { ...point, offset })));
  const texels = texelsOf(texture.format, linearFootprint(base, point));
  return GATHER_ORDER.map((i) => pick(texels[i]));
}

/** Integers cannot be blended. */
function withoutFiltering(texture: Texture): Texture {
  const filters = { magFilter: "nearest", minFilter: "nearest", mipmapMode: "nearest", maxAnisotropy: 1 } as const;
  return { ...texture, sampler: { ...texture.sampler, ...filters } };
}

/** The specification's "Image Sample Operations". No coordinate makes it read outside the view. */
export function sample(declared: Texture, request: SampleRequest): Int[] {
  if (request.gather) return gather(declared, request, request.gather);
  const texture = shaderType(declared.format) === "float" ? declared : withoutFiltering(declared);
  const { lod, anisotropy } = levelOfDetail(texture, request);
  const clamped = clampLod(texture, request, lod);
  return anisotropy
    ? filterAnisotropic(texture, request, clamped, anisotropy)
    : filterIsotropic(texture, request, clamped);
}

/** The level that `sample` would use, and the level of detail before clamping. */
export function queryLod(texture: Texture, request: SampleRequest): Int[] {
  const { lod } = levelOfDetail(texture, request);
  return [selectLevel(texture, clampLod(texture, request, lod)).bits, lod.bits];
}
