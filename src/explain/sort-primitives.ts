import {
  type Bool,
  ballot,
  bool,
  defineKernel,
  type Float,
  forRange,
  type Int,
  type Kernel,
  laneInQuad,
  load,
  QUAD,
  store,
  when,
} from "../jit/build/mod.ts";
import { TAG } from "../kernels/abi/bins.ts";
import { CENSUS, PRIMITIVE_LOSSES, PrimitiveCensusRecord } from "../kernels/abi/census.ts";
import { BatchRecord, type Values, ValuesRecord } from "../kernels/abi/graphics.ts";
import { SUBPIXEL_BITS } from "../kernels/abi/screen.ts";
import type { SinkInput } from "../kernels/abi/stage-input.ts";
import { ClipVertexRecord } from "../kernels/abi/vertex-layout.ts";
import { orderKey, widenRange } from "../kernels/counter.ts";
import { type ChunkContext, chunkContext, clipVertexAddress, cornerLists } from "../kernels/geometry/chunk-context.ts";
import { classify, facing } from "../kernels/geometry/classify.ts";
import { clipStatus } from "../kernels/geometry/project.ts";
import { handOn } from "../kernels/geometry/stage-output.ts";
import { type Point, valuesAddress } from "../kernels/triangle.ts";
import type { PrimitiveLoss } from "../report/funnel.ts";
import type { FixedFunctionState } from "../vulkan/state.ts";

export interface SortingState {
  readonly sink: SinkInput;
  readonly rasterization: FixedFunctionState["rasterization"];
  readonly samples: number;
}

/** One corner of four primitives. */
interface Corner {
  readonly position: readonly Float[];
  readonly extra: (index: number) => Int;
  /** The address of its `ScreenVertexRecord`. */
  readonly screen: Int;
}

const every = (conditions: readonly Bool[]) => conditions.reduce((a, b) => a.and(b), bool(true));
const some = (conditions: readonly Bool[]) => conditions.reduce((a, b) => a.or(b), bool(false));
const hasPlace = ({ position }: Corner) => every(position.map((value) => value.abs().lt(Infinity)));

/** A stage just before the sink: counts the primitives that cannot be seen, by their reason, and hands all on. */
export function sortPrimitivesKernel(state: SortingState): Kernel {
  const { layout, corners: lists } = state.sink;
  return defineKernel(QUAD, (scratch, chunkAddress, stage, total) => {
    const context = chunkContext(scratch, chunkAddress);
    const { job } = context;
    const table = BatchRecord.constantAt(job.batch.get()).census.get();
    const entry = table.add(job.chunkTag.get().shr(TAG.chunkShift).mul(CENSUS.bytes));
    const census = PrimitiveCensusRecord.at(entry);
    // A chunk that is run again, after the bins ran out, counts anew.
    when(context.lists.round.get().eq(0), () =>
      PRIMITIVE_LOSSES.forEach((_, i) => store.word(census.lost.address(i), 0)),
    );

    const isRasterized = job.stream.get().eq(state.rasterization.rasterizationStream);
    forRange(0, total.and(isRasterized.mask), QUAD, (first) => {
      const exists = first.add(laneInQuad()).lt(total);
      const corners = cornerLists(scratch, lists).map((list): Corner => {
        const slot = list.getQuad(first).and(exists.mask);
        const address = clipVertexAddress(layout, scratch, slot);
        return {
          position: load.four(address).map(({ asFloat }) => asFloat),
          extra: (index) => ClipVertexRecord.at(address).extras.get(index),
          screen: job.vertices.get().add(slot.mul(layout.screenBytes)),
        };
      });
      for (const corner of corners) {
        const [counts, w] = [exists.and(hasPlace(corner)), corner.position[3]];
        corner.position.forEach((value, i) => {
          widenRange(census.clip.address(2 * i), orderKey(value), counts);
          if (i < 3) widenRange(census.normalized.address(2 * i), orderKey(value.div(w)), counts.and(w.gt(0)));
        });
      }
      const applies = lossesOf(context, state, corners);
      let isLeft = exists;
      PRIMITIVE_LOSSES.forEach((loss, i) => {
        const isLost = applies[loss] ?? bool(false);
        census.lost.set(census.lost.get(i).add(ballot(isLeft.and(isLost)).countOnes()), i);
        isLeft = isLeft.and(isLost.not());
      });
    });
    return handOn(context, stage, total);
  });
}

type Losses = Partial<Record<PrimitiveLoss, Bool>>;

function lossesOf({ draw, job }: ChunkContext, state: SortingState, corners: readonly Corner[]): Losses {
  const { rasterization, sink } = state;
  const { extrasAt, viewportAt, clipDistances, cullDistances } = sink.layout;
  const isFilled = corners.length === 3 && rasterization.polygonMode === "fill";
  const allAre = (test: (position: readonly Float[]) => Bool) => every(corners.map(({ position }) => test(position)));
  const beyond = (axis: number) => allAre((position) => position[axis].gt(position[3]));
  const before = (axis: number) => allAre((position) => position[axis].lt(position[3].neg()));
  const distances = Array.from({ length: clipDistances + cullDistances }, (_, i) =>
    every(corners.map(({ extra }) => extra(extrasAt.distances + i).asFloat.lt(0))),
  );
  const { layerCount } = BatchRecord.constantAt(job.batch.get());
  const values = ValuesRecord.constantAt(valuesAddress(draw.values.get(), corners[0].screen, viewportAt));
  const hasNoScissor = some([0, 1].map((axis) => values.scissorMin.get(axis).gt(values.scissorMax.get(axis))));
  const ofTriangle = corners.length === 3 ? lossesOfTriangle(state, corners, values, isFilled) : {};
  return {
    ...ofTriangle,
    rasterizer_discard: bool(rasterization.rasterizerDiscardEnable),
    not_finite: every(corners.map(hasPlace)).not(),
    behind_eye: allAre(([, , , w]) => w.le(0)),
    beside_view: some([0, 1].flatMap((axis) => [before(axis), beyond(axis)])),
    too_near: sink.depthClamp ? undefined : allAre(([, , z]) => z.lt(0)),
    too_far: sink.depthClamp ? undefined : beyond(2),
    clip_distance: some(distances),
    no_layer: extrasAt.layer === undefined ? undefined : corners[0].extra(extrasAt.layer).geUnsigned(layerCount.get()),
    scissor: hasNoScissor.or(ofTriangle.scissor ?? false),
  };
}

/** As the sink decides them, unless the triangle must be clipped: that one is judged by its corners in clip space. */
function lossesOfTriangle(state: SortingState, corners: readonly Corner[], values: Values, isFilled: boolean): Losses {
  const screen = corners.map((corner) => load.four(corner.screen));
  const isWhole = clipStatus(screen.map((words) => words[3])).needsClipping.not();
  const points = screen.map(([x, y]): Point => [x, y]);
  const { clockwise, visible } = classify(points, values, state.samples);
  const turn = determinant(corners).mul(values.scale.get(0)).mul(values.scale.get(1));
  const { culled } = facing(state.rasterization, isWhole.and(visible).select(clockwise, turn.gt(0)));
  if (!isFilled) return { face_culling: culled };
  const missesScissor = [0, 1].flatMap((axis) => {
    const pixels = points.map((point) => point[axis].sar(SUBPIXEL_BITS));
    return [
      every(pixels.map((pixel) => pixel.lt(values.scissorMin.get(axis)))),
      every(pixels.map((pixel) => pixel.gt(values.scissorMax.get(axis)))),
    ];
  });
  return {
    no_area: turn.eq(0).and(isWhole.and(visible).not()),
    face_culling: culled,
    scissor: isWhole.and(some(missesScissor)),
    too_small: isWhole.and(visible.not()),
  };
}

/** Of the corners' x, y and w. Taking the first corner from the others makes it exactly 0 where two are the same. */
function determinant(corners: readonly Corner[]): Float {
  const [a, ...others] = corners.map(({ position: [x, y, , w] }) => [x, y, w]);
  const [b, c] = others.map((row) => row.map((value, i) => value.sub(a[i])));
  const minor = (i: number, j: number) => b[i].mul(c[j]).sub(b[j].mul(c[i]));
  return a[0]
    .mul(minor(1, 2))
    .add(a[1].mul(minor(2, 0)))
    .add(a[2].mul(minor(0, 1)));
}
