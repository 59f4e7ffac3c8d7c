import { type Bool, type Float, float, type Int, int } from "../../jit/build/mod.ts";
import { shaderType } from "../../vulkan/formats.ts";
import { decodeTexel } from "../texel/decode.ts";
import { encodeTexel } from "../texel/encode.ts";
import { overrideWhere } from "./descriptor-reader.ts";
import type { Surface, TexelWords } from "./surface.ts";

export const CUBE_FACES = 6;

/** A face, in the order +X, −X, +Y, −Y, +Z, −Z. */
interface Face {
  readonly onY: Bool;
  readonly onZ: Bool;
  /** The sign bit of the major axis. */
  readonly sign: Int;
}

const flip = (x: Float, sign: Int) => x.bits.xor(sign).asFloat;

/** Z wins a tie, then Y. */
function selectFace([x, y, z]: readonly Float[]): Face {
  const onZ = z.abs().ge(x.abs().max(y.abs()));
  const onY = y.abs().ge(x.abs()).and(onZ.not());
  const major = onZ.select(z, onY.select(y, x));
  return { onY, onZ, sign: major.lt(0).select(int(1 << 31), int(0)) };
}

function faceIndex({ onY, onZ, sign }: Face): Int {
  return onZ
    .select(int(4), int(0))
    .or(onY.select(int(2), int(0)))
    .or(sign.shr(31));
}

/** The specification's s꜀, t꜀ and |r꜀|. It is linear, so it serves for derivatives too. */
function toFace({ onY, onZ, sign }: Face, [x, y, z]: readonly Float[]): Float[] {
  return [
    onY.select(x, flip(onZ.select(x, z.neg()), sign)),
    onY.select(flip(z, sign), y.neg()),
    flip(onZ.select(z, onY.select(y, x)), sign),
  ];
}

function fromFace(index: Int, [s, t, major]: readonly Float[]): Float[] {
  const [onY, onZ, sign] = [index.shr(1).eq(1), index.shr(1).eq(2), index.shl(31)];
  return [
    onY.select(s, flip(onZ.select(s, major), sign)),
    onY.select(flip(major, sign), t.neg()),
    flip(onZ.select(major, onY.select(t, s.neg())), sign),
  ];
}

/** The face that a direction points at, and the normalised coordinates on it. */
export function projectOntoCube(direction: readonly Float[]): { face: Int; coordinates: Float[] } {
  const face = selectFace(direction);
  const [s, t, major] = toFace(face, direction);
  const scale = float(0.5).div(major);
  return { face: faceIndex(face), coordinates: [s, t].map((c) => c.mul(scale).add(0.5)) };
}

/** How the coordinates on the face change when the direction does, by the quotient rule. */
export function cubeGradient(direction: readonly Float[], change: readonly Float[]): Float[] {
  const face = selectFace(direction);
  const [s, t, major] = toFace(face, direction);
  const changes = toFace(face, change);
  const scale = float(0.5).div(major);
  const relative = changes[2].mul(scale).mul(2);
  return [s, t].map((c, i) => changes[i].sub(c.mul(relative)).mul(scale));
}

/** Where a texel lies that may be one step beyond its face. Past a corner, it is one of the three that meet there. */
export function crossCubeEdge(face: Int, indices: readonly Int[], extent: Int): { face: Int; indices: Int[] } {
  // In half texels from the cube's centre, a texel beyond an edge is the farther along the next face's axis.
  const onFace = indices.map((index) => index.shl(1).add(1).sub(extent).toFloat());
  const direction = fromFace(face, [...onFace, extent.toFloat()]);
  const next = selectFace(direction);
  const [s, t] = toFace(next, direction);
  return { face: faceIndex(next), indices: [s, t].map((c) => c.roundToInt().add(extent).sar(1)) };
}

/** Makes the texel of a 2×2 footprint that lies past a corner the mean of the other three. */
export function averageCorners(
  { format }: Surface,
  texels: readonly TexelWords[],
  isCorner: readonly Bool[],
): readonly TexelWords[] {
  if (shaderType(format) !== "float") return texels;
  const anyCorner = isCorner.reduce((a, b) => a.or(b));
  const words = overrideWhere(anyCorner, texels.flat(), () => {
    const values = texels.map((texel) => decodeTexel(format, texel).map(({ asFloat }) => asFloat));
    const mean = values[0].map((_, component) => {
      const terms = values.map((value, i) => isCorner[i].select(float(0), value[component]));
      const sum = terms.reduce((a, b) => a.add(b));
      // A third of three equal numbers' sum may be another number, unless it is then rounded to few bits.
      const one = isCorner[0].select(values[1][component], values[0][component]);
      const areEqual = values.map((value, i) => isCorner[i].or(value[component].eq(one))).reduce((a, b) => a.and(b));
      return (format.channels[0].bits > 16 ? areEqual.select(one, sum.div(3)) : sum.div(3)).bits;
    });
    const corner = encodeTexel(format, mean);
    return texels.flatMap((texel, i) => texel.map((word, j) => isCorner[i].select(corner[j], word)));
  });
  return texels.map(({ length }, i) => words.slice(i * length, (i + 1) * length));
}
