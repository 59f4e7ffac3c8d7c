// Points and lines are drawn as two triangles each.
import { type Float, float, type Int, int } from "../../jit/build/mod.ts";
import { SUBPIXELS } from "../abi/screen.ts";
import { ScreenVertexRecord, sameWord, varyingVectors } from "../abi/vertex-layout.ts";
import { lanesThatAre } from "../triangle.ts";
import type { ChunkContext } from "./chunk-context.ts";
import { screenPoint } from "./chunk-context.ts";
import type { PrimitiveState } from "./classify.ts";

/** In pixels. Half of it must fit in the room that the guard band leaves. */
const MAX_WIDTH = 1024;

export interface Widening {
  /** The vertex that flat varyings come from. */
  readonly provoking: Int;
  /** Added to the depth. */
  readonly bias?: Float;
  bin(a: Int, b: Int, c: Int): void;
}

interface QuadCorner {
  readonly source: Int;
  /** In sub-pixels. */
  readonly shift: readonly [Int, Int];
  readonly pointCoord?: readonly [number, number];
}

const halfWidth = (pixels: Float): Float => pixels.clamp(1, MAX_WIDTH).mul(SUBPIXELS / 2);

export function widenPoint(
  context: ChunkContext,
  state: PrimitiveState,
  source: Int,
  size: Float,
  widening: Widening,
): void {
  const half = halfWidth(size).roundToInt();
  const side = (far: number) => (far ? half : half.neg());
  const corners = [0, 1, 2, 3].map(
    (i): QuadCorner => ({ source, shift: [side(i & 1), side(i >> 1)], pointCoord: [i & 1, i >> 1] }),
  );
  binQuad(context, state, corners, widening);
}

/** A line is the rectangle that `strictLines` asks for: centred on it, and ending at its vertices. */
export function widenLine(
  context: ChunkContext,
  state: PrimitiveState,
  ends: readonly Int[],
  widening: Widening,
): void {
  const [from, to] = ends.map(screenPoint);
  const [dx, dy] = [0, 1].map((axis) => to[axis].sub(from[axis]).toFloat());
  const half = halfWidth(context.values.lineWidth.get());
  const scale = half.div(dx.mul(dx).add(dy.mul(dy)).sqrt().max(1));
  const [x, y] = [dy.neg(), dx].map((across) => across.mul(scale).roundToInt());
  const corners = ends.flatMap((source): QuadCorner[] => [
    { source, shift: [x, y] },
    { source, shift: [x.neg(), y.neg()] },
  ]);
  binQuad(context, state, corners, widening);
}

/** The corners are in the order of a strip. */
function binQuad(
  { bins }: ChunkContext,
  { layout }: PrimitiveState,
  corners: readonly QuadCorner[],
  { provoking, bias, bin }: Widening,
): void {
  const first = bins.allocateVertices(int(corners.length * layout.screenBytes));
  const [a, b, c, d] = corners.map(({ source, shift, pointCoord }, i) => {
    const [from, to] = [ScreenVertexRecord.at(source), ScreenVertexRecord.at(first, i * layout.screenBytes)];
    to.x.set(from.x.get().add(shift[0]));
    to.y.set(from.y.get().add(shift[1]));
    to.z.set(bias ? from.z.get().add(bias) : from.z.get());
    to.inverseW.set(from.inverseW.get());
    for (const at of varyingVectors(layout)) {
      to.varyings.setQuad(
        lanesThatAre("flat", layout.varyings, at).select(
          ScreenVertexRecord.at(provoking).varyings.getQuad(at),
          from.varyings.getQuad(at),
        ),
        at,
      );
    }
    pointCoord?.forEach((coordinate, index) => {
      const word = layout.varyings.findIndex((varying) => sameWord(varying.from, { builtIn: "PointCoord", index }));
      if (word >= 0) to.varyings.set(float(coordinate).bits, word);
    });
    return first.add(i * layout.screenBytes);
  });
  bin(a, b, c);
  bin(c, b, d);
}
