// Images in double precision, written from the specification's chapter "Image Operations".
import { shaderType } from "../../src/vulkan/formats.ts";
import { levelLayout } from "../../src/vulkan/image-layout.ts";
import { readTexel, writeTexel } from "../../src/vulkan/texel.ts";
import { linker } from "./inline-linker.ts";
import { COMPARE, clamp, fromSrgb } from "./raster-model.ts";

const mod = (i, n) => ((i % n) + n) % n;
const mirror = (n) => (n >= 0 ? n : -(1 + n));
const mix = (a, b, t) => a.map((from, i) => from + t * (b[i] - from));
const mean = (colors) => colors[0].map((_, i) => colors.reduce((sum, color) => sum + color[i], 0) / colors.length);
const memory = () => new DataView(linker.heap.bytes.buffer);
const withMissing = (channels) => [0, 0, 0, 1].map((missing, i) => channels[i] ?? missing);

/** Numbers from 0 to below 1, the same for the same seed. */
export function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) / 2 ** 24;
  };
}

export function fillRandomly(image, seed = 1) {
  const [random, view] = [randomFrom(seed), memory()];
  const reach = shaderType(image.format) === "float" ? 1 : 100;
  for (const aspect of image.format.aspects) {
    for (let level = 0; level < image.mipLevels; level++) {
      const { format, offset, layerPitch } = levelLayout(image, aspect, level);
      for (let at = offset; at < offset + layerPitch * image.arrayLayers; at += format.bytes) {
        writeTexel(
          format,
          view,
          image.address + at,
          format.channels.map(() => reach * random()),
        );
      }
    }
  }
  return image;
}

export const layoutOf = (view, level = 0) => levelLayout(view.image, view.aspect, view.mipLevel + level);

/** Four components, in linear light. */
export function texelOf(view, [x, y = 0, z = 0], { level = 0, layer = 0, sample = 0 } = {}) {
  const { format, offset, rowPitch, slicePitch, samplePitch, layerPitch } = layoutOf(view, level);
  const plane = (view.baseArrayLayer + layer) * layerPitch + sample * samplePitch + z * slicePitch;
  const stored = readTexel(format, memory(), view.image.address + offset + plane + y * rowPitch + x * format.bytes);
  return withMissing(stored.map((c, i) => (format.numeric === "srgb" && i < 3 ? fromSrgb(c) : c)));
}

const WRAP = {
  repeat: mod,
  mirrored_repeat: (i, size) => size - 1 - mirror(mod(i, 2 * size) - size),
  clamp_to_edge: (i, size) => clamp(i, 0, size - 1),
  clamp_to_border: (i, size) => clamp(i, -1, size),
  mirror_clamp_to_edge: (i, size) => clamp(mirror(i), 0, size - 1),
};
const BORDERS = { transparent_black: [0, 0, 0, 0], opaque_black: [0, 0, 0, 1], opaque_white: [1, 1, 1, 1] };

/** For each face, the directions of s꜀, t꜀ and the major axis. */
const FACES = ["-z -y +x", "+z -y -x", "+x +z +y", "+x -z -y", "+x -y +z", "-x -y -z"].map((face) =>
  face.split(" ").map(([sign, letter]) => [..."xyz"].map((axis) => (axis === letter ? Number(`${sign}1`) : 0))),
);
const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);

function faceOf(direction) {
  const lengths = FACES.map((axes) => dot(axes[2], direction));
  return lengths.lastIndexOf(Math.max(...lengths));
}

function onFace(face, direction) {
  const [s, t, major] = FACES[face].map((axis) => dot(axis, direction));
  return [s, t].map((c) => (0.5 * c) / major + 0.5);
}

function cubeTexel(view, [i, j], { level, layer, face }) {
  const [size] = layoutOf(view, level).extent;
  const [x, y] = [i, j].map((index) => clamp(index, 0, size - 1));
  const others = [
    [x, y],
    [i, y],
    [x, j],
  ];
  if (x !== i && y !== j) return mean(others.map((place) => cubeTexel(view, place, { level, layer, face })));
  const center = [(2 * i + 1) / size - 1, (2 * j + 1) / size - 1, 1];
  const direction = [0, 1, 2].map((axis) =>
    dot(
      center,
      FACES[face].map((basis) => basis[axis]),
    ),
  );
  const next = faceOf(direction);
  const indices = onFace(next, direction).map((c) => Math.floor(c * size));
  return texelOf(view, indices, { level, layer: layer + next });
}

function wrappedTexel({ view, sampler }, indices, place) {
  if (place.face !== undefined) return cubeTexel(view, indices, place);
  const { extent, format } = layoutOf(view, place.level);
  const wrapped = indices.map((index, axis) => WRAP[sampler.addressModes[axis]](index, extent[axis]));
  if (wrapped.every((index, axis) => index >= 0 && index < extent[axis])) return texelOf(view, wrapped, place);
  return withMissing(BORDERS[sampler.borderColor.replace(/^[a-z]+_/, "")].slice(0, format.channels.length));
}

/** The unnormalised coordinates at a level, and a function from indices to texels. */
function atLevel(texture, { coordinates, offset = [], reference }, level) {
  const { view, sampler, dimension, arrayed } = texture;
  const position = arrayed ? coordinates.slice(0, -1) : coordinates;
  const [face, step] = dimension === "cube" ? [faceOf(position), 6] : [undefined, 1];
  const layer = arrayed ? step * clamp(Math.round(coordinates.at(-1)), 0, view.layerCount / step - 1) : 0;
  const { extent, format } = layoutOf(view, level);
  const scaled = (face === undefined ? position : onFace(face, position)).map(
    (c, axis) => c * (sampler.unnormalizedCoordinates ? 1 : extent[axis]) + (offset[axis] ?? 0),
  );
  const texel = (indices) => {
    const color = wrappedTexel(texture, indices, { level, layer, face });
    if (reference === undefined) return color;
    const bounded = format.numeric === "unorm" ? clamp(reference, 0, 1) : reference;
    return withMissing([Number(COMPARE[sampler.compareOp](bounded, color[0]))]);
  };
  return { scaled, texel };
}

export function filterModel(texture, request, filter, level = 0) {
  const { scaled, texel } = atLevel(texture, request, level);
  if (filter === "nearest") return texel(scaled.map(Math.floor));
  const along = (indices) => {
    if (indices.length === scaled.length) return texel(indices);
    const u = scaled[indices.length] - 0.5;
    return mix(along([...indices, Math.floor(u)]), along([...indices, Math.floor(u) + 1]), u - Math.floor(u));
  };
  return along([]);
}

export function gatherModel(texture, request, component) {
  const { scaled, texel } = atLevel(texture, request, 0);
  const [i, j] = scaled.map((u) => Math.floor(u - 0.5));
  return [
    [i, j + 1],
    [i + 1, j + 1],
    [i + 1, j],
    [i, j],
  ].map((indices) => texel(indices)[component]);
}

/** `request.lod` is λ before the sampler's bias. */
export function sampleModel(texture, request) {
  const { view, sampler } = texture;
  const lod = clamp(request.lod + sampler.mipLodBias, Math.max(sampler.minLod, request.minLod ?? 0), sampler.maxLod);
  const filter = (level) => filterModel(texture, request, lod > 0 ? sampler.minFilter : sampler.magFilter, level);
  const level = clamp(lod, 0, view.levelCount - 1);
  if (sampler.mipmapMode === "nearest") return filter(Math.ceil(level + 0.5) - 1);
  return mix(filter(Math.floor(level)), filter(Math.ceil(level)), level % 1);
}

/** The lengths of a pixel's sides in texels, ρₓ and ρᵧ. On a cube they come from a small step. */
export function scaleFactors({ view, dimension }, position, gradients) {
  const { extent } = layoutOf(view);
  const onCube = (gradient) => {
    const [from, to] = [0, 1e-7].map((step) =>
      onFace(
        faceOf(position),
        gradient.map((d, i) => position[i] + step * d),
      ),
    );
    return to.map((c, i) => (c - from[i]) / 1e-7);
  };
  const changes = dimension === "cube" ? gradients.map(onCube) : gradients;
  return changes.map((change) => Math.hypot(...change.map((d, axis) => d * extent[axis])));
}
