import type { Field } from "../../jit/build/mod.ts";
import { defineKernel, defineRecord, forRange, type Int, laneInQuad, store, when } from "../../jit/build/mod.ts";
import { QUAD } from "../../jit/ir/constants.ts";
import type { Kernel } from "../../jit/ir/nodes.ts";
import { StageRecord } from "../../kernels/abi/graphics.ts";
import type { SinkInput } from "../../kernels/abi/stage-input.ts";
import { ClipVertexRecord } from "../../kernels/abi/vertex-layout.ts";
import type { ChunkContext } from "../../kernels/geometry/chunk-context.ts";
import { chunkContext, clipVertexAddress, cornerLists } from "../../kernels/geometry/chunk-context.ts";
import { handOn, isReplayed } from "../../kernels/geometry/stage-output.ts";
import type { CapturedWord } from "../../shader/shader.ts";
import { LIMITS } from "../../vulkan/limits.ts";

const MOST = 2 ** 31 - 1;

/** Where one draw's primitives go. */
export const CaptureRecord = defineRecord({
  /** By buffer: the place of the first. */
  addresses: ["int", LIMITS.maxTransformFeedbackBuffers],
  /** By stream: how many fit; and, where only the kernel can count them, how many it has seen, up to 2³¹ - 1. */
  room: ["int", LIMITS.maxTransformFeedbackStreams],
  seen: ["int", LIMITS.maxTransformFeedbackStreams],
});

export interface CaptureState {
  readonly sink: SinkInput;
  readonly captures: readonly CapturedWord[];
  /** Whether shaders have made the primitives. Else each chunk knows its place in the buffers, so chunks need no order. */
  readonly counts: boolean;
}

/** A stage just before the sink: writes the words of each primitive that fits to the buffers of its stream. */
export function captureKernel(state: CaptureState): Kernel {
  return defineKernel(QUAD, (scratch, chunkAddress, stage, total) => {
    const context = chunkContext(scratch, chunkAddress);
    const { lists, chunk, job } = context;
    const record = CaptureRecord.at(StageRecord.constantAt(stage).own.get());
    // The round in which the bins ran out has been here too.
    const wasHere = isReplayed(context).or(lists.round.get().eq(job.resumed.get(0)).and(job.resumed.get(1).ne(0)));
    when(wasHere.not(), () => {
      const stream = job.stream.get();
      const first = state.counts ? record.seen.get(stream) : chunk.primitivesBefore.get();
      if (state.counts) record.seen.set(first.add(total).minUnsigned(MOST), stream);
      const count = total.min(record.room.get(stream).sub(first));
      for (const each of new Set(state.captures.map((word) => word.stream)))
        when(stream.eq(each), () =>
          capture(context, state, { stream: each, first, count, addresses: record.addresses }),
        );
    });
    return handOn(context, stage, total);
  });
}

function capture(
  { scratch }: ChunkContext,
  { sink: { layout, corners }, captures }: CaptureState,
  { stream, first, count, addresses }: { stream: number; first: Int; count: Int; addresses: Field<Int> },
): void {
  forRange(0, count, QUAD, (inRound) => {
    const primitive = inRound.add(laneInQuad());
    const exists = primitive.lt(count);
    when(exists, () =>
      cornerLists(scratch, corners).forEach((slots, corner) => {
        const { extras } = ClipVertexRecord.at(
          clipVertexAddress(layout, scratch, slots.getQuad(inRound).and(exists.mask)),
        );
        const vertex = primitive.add(first).mul(corners.count).add(corner);
        captures.forEach((word, i) => {
          if (word.stream === stream)
            store.word(
              addresses.get(word.buffer).add(vertex.mul(word.stride)),
              extras.get(layout.extrasAt.captures + i),
              word.offset,
            );
        });
      }),
    );
  });
}
