import {
  type Float,
  float,
  type Int,
  int,
  laneInQuad,
  load,
  loadConstant,
  store,
  transpose,
} from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { SAMPLE_LOCATIONS } from "../../vulkan/sample-locations.ts";
import { EntryRecord } from "../abi/bins.ts";
import type { Values } from "../abi/graphics.ts";
import { ValuesRecord } from "../abi/graphics.ts";
import { SUBPIXEL_BITS, SUBPIXELS, TILE_SIZE } from "../abi/screen.ts";
import { PlanesRecord, TileScratch, TRIANGLE_BYTES } from "../abi/tile-scratch.ts";
import { depthBias, doubleArea, type Point, pixelBounds, valuesAddress } from "../triangle.ts";

export interface SetUpState {
  readonly samples: number;
  /** As in a `VertexLayout`. */
  readonly viewportAt?: number;
  /** The format that gives depth bias its unit, if there is a bias. */
  readonly biasFormat?: Format;
  /** Whether a fragment shader will run, and so needs the vertices' weights. */
  readonly shades: boolean;
  /** Whether anything looks at the depth of its fragments. */
  readonly needsDepth: boolean;
}

/**
 * Prepares four listed triangles for a tile, one in each lane: planes in the pool at `triangles`, edges and bounds in
 * the scratch memory. Doing this here keeps bin entries small, and what it writes stays in the cache.
 */
export function setUp(
  state: SetUpState,
  scratch: Int,
  firstValues: Int,
  { entries, count, triangles }: { entries: Int; count: Int; triangles: Int },
): void {
  const exists = laneInQuad().lt(count).mask;
  const listed = [0, 1, 2, 3].map((i) => load.quad(entries, i * EntryRecord.bytes));
  listed.forEach((entry, i) => store.quad(triangles, entry, i * TRIANGLE_BYTES));
  const words = transpose(listed);
  const vertices = words.slice(0, 3).map((address) => loadConstant.four(address.and(exists)));
  const corners = vertices.map(([x, y]): Point => [x, y]);
  const values = ValuesRecord.constantAt(valuesAddress(firstValues, words[0].and(exists), state.viewportAt));
  setUpEdges(scratch, corners, values, state.samples);

  /** Stores neighbouring fields of the four records, from the one named on. */
  const keep = (first: "originX" | "weight1PerX" | "z", fields: readonly Float[]) =>
    transpose([0, 1, 2, 3].map((i) => (fields[i] ?? fields[0]).bits)).forEach((vector, i) =>
      store.quad(triangles, vector, i * TRIANGLE_BYTES + EntryRecord.bytes + PlanesRecord.offsets[first]),
    );
  const [[x0, y0], ...others] = corners;
  const origin = () => [x0, y0].map((subpixels) => subpixels.toFloat().mul(1 / SUBPIXELS));

  // How the weights of the second and the third vertex change from one pixel to the next.
  const [[x1, y1], [x2, y2]] = others.map(([x, y]) => [x.sub(x0), y.sub(y0)]);
  const scale = float(SUBPIXELS).div(doubleArea(corners));
  const [perX, perY] = [
    [y2, y1.neg()],
    [x2.neg(), x1],
  ].map((pair) => pair.map((delta) => delta.toFloat().mul(scale)));
  const slopes = ([a, b, c]: readonly Float[]) =>
    [perX, perY].map(([first, second]) => first.mul(b.sub(a)).add(second.mul(c.sub(a))));

  const zs = vertices.map((vertex) => vertex[2].asFloat);
  const [zPerX, zPerY] = slopes(zs);
  const z = state.biasFormat ? zs[0].add(depthBias(state.biasFormat, values, zs, zPerX.abs().max(zPerY.abs()))) : zs[0];
  if (state.needsDepth) keep("z", [z, zPerX, zPerY]);
  if (!state.shades) {
    keep("originX", origin());
    return;
  }

  const [first, ...rest] = vertices.map((vertex) => vertex[3].asFloat);
  const qs = [float(1), ...rest.map((inverseW) => inverseW.div(first))];
  keep("originX", [...origin(), ...slopes(qs)]);
  keep(
    "weight1PerX",
    [0, 1].flatMap((i) => [perX[i].mul(qs[i + 1]), perY[i].mul(qs[i + 1])]),
  );
}

/**
 * An edge function is `perX × x + perY × y + start`, for pixels counted from the first quad of the bounds. It is not
 * negative just where a sample is inside by the top-left rule.
 */
function setUpEdges(scratch: Int, corners: readonly Point[], values: Values, samples: number): void {
  const tile = TileScratch.at(scratch);
  const centre = pixelBounds(corners, values, samples).map(({ min, max }, axis) => {
    const origin = TileScratch.constantAt(scratch).origin.get(axis);
    const first = min.sub(origin).max(0);
    tile.boundsMin.setQuad(first, 4 * axis);
    tile.boundsMax.setQuad(max.sub(origin).min(TILE_SIZE - 1), 4 * axis);
    return first
      .and(~1)
      .shl(SUBPIXEL_BITS)
      .add(origin.shl(SUBPIXEL_BITS).add(SUBPIXELS / 2));
  });

  corners.forEach(([x, y], edge) => {
    const [nextX, nextY] = corners[(edge + 1) % 3];
    const [a, b, dx, dy] = [y.sub(nextY), nextX.sub(x), centre[0].sub(x), centre[1].sub(y)];
    const isTopLeft = a.sub(b.gt(0).mask).gt(0);
    // The value takes 47 bits. A float gives the high ones nearly, the wrapped integer the low ones exactly, and their
    // difference is the error. Far from the edge it is clamped: no step inside the tile can then change its sign.
    const estimate = a.toFloat().mul(dx.toFloat()).add(b.toFloat().mul(dy.toFloat()));
    const high = estimate
      .mul(2 ** -17)
      .clamp(-(2 ** 21), 2 ** 21)
      .roundToInt();
    const rest = a.mul(dx).add(b.mul(dy)).add(isTopLeft.not().mask).sub(high.shl(17));
    tile.edgePerX.setQuad(a, 4 * edge);
    tile.edgePerY.setQuad(b, 4 * edge);
    // Pixels are 256 sub-pixels apart, so dropping the low 8 bits loses no sign. Samples lie on sixteenths.
    SAMPLE_LOCATIONS[samples].forEach(([sampleX, sampleY], sample) => {
      const moved = a.mul(int(sampleX - 8)).add(b.mul(int(sampleY - 8)));
      const low = samples === 1 ? rest.sar(SUBPIXEL_BITS) : rest.sar(4).add(moved).sar(4);
      tile.edgeStart.setQuad(high.shl(17 - SUBPIXEL_BITS).add(low), 4 * (3 * sample + edge));
    });
  });
}
