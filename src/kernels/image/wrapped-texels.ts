// Texels that may lie beyond the edges of an image, loaded one by one.
import { bool, type Int, int, laneCount, loadConstant, type Subroutine, subroutine } from "../../jit/build/mod.ts";
import { type Format, wordCount } from "../../vulkan/formats.ts";
import { LevelRecord } from "../abi/descriptors.ts";
import { loadTexel } from "../texel/access.ts";
import { averageCorners, crossCubeEdge } from "./cube.ts";
import { type Surface, type TexelWords, texelAddress } from "./surface.ts";
import { wrapIndex } from "./wrap.ts";

/** The steps from the first texel of a footprint to each of them. */
export function corners(dimensions: number): number[][] {
  const axes = [0, 1, 2].slice(0, dimensions);
  return Array.from({ length: 1 << dimensions }, (_, corner) => axes.map((axis) => (corner >> axis) & 1));
}

/** Any texel, by the address modes. `hasOffset` says whether the shader has added whole texels to the indices. */
export function loadWrapped(surface: Surface, indices: readonly Int[], hasOffset: boolean): TexelWords {
  const { format, level, layer, face, addressModes, border, normalized } = surface;
  const near = normalized && !hasOffset;
  const wrapped = indices.map((index, axis) => wrapIndex(index, level.extent.get(axis), addressModes[axis], near));
  const inside = indices.reduce(
    (all, index, axis) => (addressModes[axis] === "clamp_to_border" ? all.and(index.eq(wrapped[axis])) : all),
    bool(true),
  );
  const words = loadTexel(format, texelAddress(format, level, layer.add(face ?? 0), wrapped), loadConstant);
  return border?.map((word, i) => inside.select(words[i], word)) ?? words;
}

function loadCorners(surface: Surface, first: readonly Int[], hasOffset: boolean): readonly TexelWords[] {
  const { face, level } = surface;
  const places = corners(first.length).map((steps) => first.map((index, axis) => index.add(steps[axis])));
  if (!face) return places.map((indices) => loadWrapped(surface, indices, hasOffset));
  const extent = level.extent.get(0);
  const texels = places.map((place) => {
    const crossed = crossCubeEdge(face, place, extent);
    return loadWrapped({ ...surface, face: crossed.face }, crossed.indices, hasOffset);
  });
  const isCorner = places.map(([x, y]) => x.geUnsigned(extent).and(y.geUnsigned(extent)));
  return averageCorners(surface, texels, isCorner);
}

const subroutines = new Map<string, Subroutine>();

/**
 * The words of a footprint's texels, from the indices of the first. It seldom runs and would be half of a look-up's
 * code, so all look-ups of a kind share one subroutine.
 */
export function loadAcrossEdges(surface: Surface, first: readonly Int[], hasOffset: boolean): Int[] {
  const { format, level, layer, face, addressModes, normalized } = surface;
  const border = addressModes.includes("clamp_to_border") ? (surface.border ?? []) : [];
  const inputs = [level.address.address(), layer, face ?? int(0), ...first, ...border];
  const kind = [
    laneCount(),
    format.name,
    first.length,
    Boolean(face),
    border.length,
    addressModes,
    normalized,
    hasOffset,
  ];
  const run =
    subroutines.get(kind.join()) ??
    subroutine(inputs.length, ([address, ownLayer, ownFace, ...rest]) => {
      const own = {
        ...surface,
        level: LevelRecord.constantAt(address),
        layer: ownLayer,
        face: face && ownFace,
        border: border.length > 0 ? rest.slice(first.length) : undefined,
      };
      return loadCorners(own, rest.slice(0, first.length), hasOffset).flat();
    });
  subroutines.set(kind.join(), run);
  return run(inputs, int(0));
}

/** Cuts the words of several texels apart. */
export function texelByTexel(format: Format, words: readonly Int[]): TexelWords[] {
  const count = wordCount(format);
  return Array.from({ length: words.length / count }, (_, i) => words.slice(i * count, (i + 1) * count));
}
