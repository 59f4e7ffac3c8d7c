import { type Bool, type Int, int } from "../../jit/build/mod.ts";
import type { TexelRequest } from "../../shader/environment.ts";
import type { ImageType } from "../../shader/shader.ts";
import type { Format } from "../../vulkan/formats.ts";
import type { KnownDescriptor } from "./descriptor-reader.ts";
import { texelAddress } from "./surface.ts";
import { AXES, levelOf } from "./texture.ts";

export interface TexelPlace {
  /** In the zero page when out of bounds. */
  readonly address: Int;
  readonly inBounds: Bool;
}

/** The specification's "Integer Texel Coordinate Validation". The faces of a cube count as layers. */
export function locateTexel(
  image: KnownDescriptor,
  format: Format,
  type: ImageType,
  request: TexelRequest,
): TexelPlace {
  const { record } = image;
  const { coordinates, lod = int(0), sample = int(0) } = request;
  const axes = AXES[type.dimension];
  const indices = coordinates.slice(0, axes);
  const layer = coordinates[axes] ?? int(0);
  const level = levelOf(image, image.mipmapped ? lod.minUnsigned(record.levelCount.get()) : int(0));
  const limits = [
    ...indices.map((index, axis) => [index, level.extent.get(axis)]),
    [lod, record.levelCount.get()],
    [layer, record.layerCount.get()],
    [sample, record.samples.get()],
  ];
  const inBounds = limits
    .filter(([index], i) => i < axes || index.constant !== 0)
    .map(([index, limit]) => index.ltUnsigned(limit))
    .reduce((a, b) => a.and(b));
  const address = texelAddress(format, level, layer, indices).add(sample.mul(level.samplePitch.get()));
  return { address: inBounds.select(address, int(0)), inBounds };
}
