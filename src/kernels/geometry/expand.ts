import {
  call,
  defineKernel,
  type Float,
  float,
  forRange,
  type Int,
  int,
  type Kernel,
  QUAD,
  variable,
  when,
} from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { EntryRecord, TAG } from "../abi/bins.ts";
import { ValuesRecord } from "../abi/graphics.ts";
import { SUBPIXELS } from "../abi/screen.ts";
import { ClipVertexRecord, ScreenVertexRecord, varyingVectors } from "../abi/vertex-layout.ts";
import { depthBias, doubleArea, lanesThatAre, valuesAddress } from "../triangle.ts";
import { type ChunkContext, chunkContext, clipVertexAddress, cornerLists, screenPoint } from "./chunk-context.ts";
import type { PrimitiveState } from "./classify.ts";
import { facing } from "./classify.ts";
import { clip, components, cornerAt } from "./clip.ts";
import { clipStatus, GUARD_MAX, GUARD_MIN, snap, toWindow } from "./project.ts";
import { type Widening, widenLine, widenPoint } from "./widen.ts";

/** Visits the triangles that make up an outline. */
type Fan = (visit: (vertices: Int[]) => void) => void;

const needsClipping = (vertices: readonly Int[]) =>
  clipStatus(vertices.map((vertex) => ScreenVertexRecord.at(vertex).inverseW.get().bits)).needsClipping;

/**
 * Where an outline starts. Its triangles are interpolated from there, and from a cut next to the eye, where 1 / w is
 * huge, the values in view would be small differences of large numbers.
 */
function farthestCorner({ polygon, count }: ReturnType<typeof clip>): Int {
  const w = (index: Int) => cornerAt(polygon, index).position.get(3);
  const farthest = variable(int(0));
  forRange(1, count, 1, (i) => farthest.update((best) => w(i).gt(w(best)).select(i, best)));
  return farthest.get();
}

/**
 * `(scratch, chunk, tag)`: the slow way, for all but unclipped filled triangles. It clips the primitive to an outline,
 * and turns that into triangles.
 */
export function expandKernel(state: PrimitiveState, binPiece: Kernel): Kernel {
  const { layout } = state;
  const corners = state.corners.count;
  return defineKernel(QUAD, (scratch, chunkAddress, tag) => {
    const ofDraw = chunkContext(scratch, chunkAddress);
    const { lists, job, draw } = ofDraw;
    const slots = cornerLists(scratch, state.corners).map((list) => list.get(tag.and(TAG.primitiveMask)));
    const sources = slots.map((slot) => job.vertices.get().add(slot.mul(layout.screenBytes)));
    const values = valuesAddress(draw.values.get(), sources[0], layout.viewportAt);
    const context = { ...ofDraw, values: ValuesRecord.constantAt(values) };
    const clipVertices = slots.map((slot) => ClipVertexRecord.at(clipVertexAddress(layout, scratch, slot)));

    const count = variable(int(corners));
    sources.forEach((vertex, i) => lists.outline.set(vertex, i));
    when(needsClipping(sources), () => {
      const clipped = clip(context, state, clipVertices);
      const ws = clipVertices.map(({ position }) => position.get(3));
      const first = corners === 3 ? farthestCorner(clipped) : int(0);
      forRange(0, clipped.count, 1, (i) => {
        const index = first.add(i);
        const corner = cornerAt(clipped.polygon, index.lt(clipped.count).select(index, index.sub(clipped.count)));
        lists.outline.set(makeVertex(context, state, corner, sources, ws), i);
      });
      count.set(clipped.count);
    });

    const outline = (i: Int | number) => lists.outline.get(i);
    const piece = (a: Int, b: Int, c: Int) => void call(binPiece, scratch, a, b, c);
    const { tag: pieceTag } = EntryRecord.at(lists.piece.address());
    lists.pieceValues.set(values);
    pieceTag.set(tag);
    const widening: Widening = { provoking: sources[0], bin: piece };
    /** A point whose centre is outside the view volume is dropped whole. */
    const drawCorners = (how: Widening) =>
      clipVertices.forEach(({ position, extras }, i) => {
        const [x, y, , w] = components(position.getQuad());
        when(
          x
            .abs()
            .max(y.abs())
            .le(w)
            .and(needsClipping([sources[i]]).not()),
          () => widenPoint(context, state, sources[i], extras.get(layout.extrasAt.pointSize).asFloat, how),
        );
      });

    when(count.get().ge(corners), () => {
      if (corners === 1) drawCorners(widening);
      else if (corners === 2) widenLine(context, state, [outline(0), outline(1)], widening);
      else {
        const fan: Fan = (visit) =>
          forRange(2, count.get(), 1, (i) => visit([outline(0), outline(i.sub(1)), outline(i)]));
        const area = variable(float(0));
        fan((vertices) => area.update((sum) => sum.add(doubleArea(vertices.map(screenPoint)))));
        const { backFacing, culled } = facing(state, area.get().gt(0));
        pieceTag.set(tag.or(backFacing.mask.and(TAG.backFacing)));
        when(culled.not(), () => {
          if (state.polygonMode === "fill") return fan(([a, b, c]) => piece(a, b, c));
          const biased = {
            ...widening,
            bias: state.biasFormat && polygonBias(context, state.biasFormat, fan, area.get()),
          };
          if (state.polygonMode === "point") return drawCorners(biased);
          forRange(0, count.get(), 1, (i) => {
            const next = i.add(1).eq(count.get()).select(int(0), i.add(1));
            widenLine(context, state, [outline(i), outline(next)], biased);
          });
        });
      }
    });
  });
}

/** The slope is the mean of the fan's, weighted by area, so a sliver among them does no harm. */
function polygonBias({ values }: ChunkContext, format: Format, fan: Fan, area: Float): Float {
  const [deepest, ...rises] = [float(0), float(0), float(0)].map(variable);
  fan((vertices) => {
    const [a, b, c] = vertices.map(screenPoint);
    const [za, zb, zc] = vertices.map((vertex) => ScreenVertexRecord.at(vertex).z.get());
    deepest.update((so) => so.max(za).max(zb).max(zc));
    rises.forEach((rise, axis) => {
      const [toB, toC] = [b, c].map((corner) => corner[axis].sub(a[axis]).toFloat());
      rise.update((sum) => sum.add(zb.sub(za).mul(toC).sub(zc.sub(za).mul(toB))));
    });
  });
  const slope = rises[0].get().abs().max(rises[1].get().abs()).mul(SUBPIXELS).div(area.abs().max(1));
  return depthBias(format, values, [deepest.get()], slope);
}

/** Makes the screen vertex for a corner of a clipped primitive, from the primitive's own and their clip-space w. */
function makeVertex(
  { bins, values }: ChunkContext,
  { layout, depthClamp }: PrimitiveState,
  corner: ReturnType<typeof cornerAt>,
  sources: readonly Int[],
  ws: readonly Float[],
): Int {
  const address = bins.allocateVertices(int(layout.screenBytes));
  const vertex = ScreenVertexRecord.at(address);
  const [x, y, z, rawW] = components(corner.position.getQuad());
  // Rounding can leave a cut just outside its plane.
  const w = rawW.max(2 ** -100);
  const window = toWindow([x, y, depthClamp ? z : z.clamp(0, w), w], values);
  vertex.x.set(snap(window.x.clamp(GUARD_MIN, GUARD_MAX)));
  vertex.y.set(snap(window.y.clamp(GUARD_MIN, GUARD_MAX)));
  vertex.z.set(window.z);
  vertex.inverseW.set(window.inverseW);

  const weights = components(corner.weights.getQuad());
  for (const at of varyingVectors(layout)) {
    const [first, ...others] = sources.map((source) => ScreenVertexRecord.at(source).varyings.getQuad(at).asFloat);
    const mixed = others.reduce((sum, other, i) => {
      const weight = lanesThatAre("noperspective", layout.varyings, at).select(
        weights[i + 1].mul(ws[i + 1]).mul(window.inverseW),
        weights[i + 1],
      );
      return sum.add(other.sub(first).mul(weight));
    }, first);
    vertex.varyings.setQuad(lanesThatAre("flat", layout.varyings, at).select(first, mixed).bits, at);
  }
  return address;
}
