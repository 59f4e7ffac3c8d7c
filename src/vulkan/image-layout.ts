import { type Aspect, type Format, planeFormat } from "./formats.ts";
import type { Triple } from "./state.ts";

/** All that decides where an image's texels lie. */
export interface ImageShape {
  readonly format: Format;
  readonly extent: Triple;
  readonly mipLevels: number;
  readonly arrayLayers: number;
  readonly samples: number;
}

/**
 * One mip level of one aspect. Rows are tightly packed; then come slices, samples and layers, in that order, so a
 * simple image that aliases a buffer reads as one would guess. A row of a compressed image is one of blocks.
 */
export interface LevelLayout {
  readonly format: Format;
  readonly extent: Triple;
  /** This and the pitches are in bytes. */
  readonly offset: number;
  readonly rowPitch: number;
  readonly slicePitch: number;
  readonly samplePitch: number;
  readonly layerPitch: number;
}

/** Each level halves the one before, rounding down, but never to 0. */
export function mipExtent([width, height, depth]: Triple, level: number): Triple {
  return [Math.max(width >> level, 1), Math.max(height >> level, 1), Math.max(depth >> level, 1)];
}

/** How many blocks some texels reach into. Unless the format is compressed, a block is a texel. */
export function toBlocks({ block }: Format, texels: Triple): Triple {
  return block ? [Math.ceil(texels[0] / block.width), Math.ceil(texels[1] / block.height), texels[2]] : texels;
}

/** The size of one aspect of one level, with all its layers. */
export function levelBytes(image: ImageShape, aspect: Aspect, level: number): number {
  const [width, height, depth] = toBlocks(image.format, mipExtent(image.extent, level));
  return width * height * depth * image.samples * image.arrayLayers * planeFormat(image.format, aspect).bytes;
}

function bytesBelow(image: ImageShape, aspect: Aspect, levels: number): number {
  let bytes = 0;
  for (let level = 0; level < levels; level++) bytes += levelBytes(image, aspect, level);
  return bytes;
}

/** The size of all its aspects, levels and layers. */
export function imageBytes(image: ImageShape): number {
  return image.format.aspects.reduce((sum, aspect) => sum + bytesBelow(image, aspect, image.mipLevels), 0);
}

/** Levels follow one another from the largest on, and all of depth comes before all of stencil. */
export function levelLayout(image: ImageShape, aspect: Aspect, level: number): LevelLayout {
  const [first] = image.format.aspects;
  const format = planeFormat(image.format, aspect);
  const extent = mipExtent(image.extent, level);
  const offset = (aspect === first ? 0 : bytesBelow(image, first, image.mipLevels)) + bytesBelow(image, aspect, level);
  const [columns, rows] = toBlocks(format, extent);
  const rowPitch = columns * format.bytes;
  const slicePitch = rowPitch * rows;
  const samplePitch = slicePitch * extent[2];
  return { format, extent, offset, rowPitch, slicePitch, samplePitch, layerPitch: samplePitch * image.samples };
}
