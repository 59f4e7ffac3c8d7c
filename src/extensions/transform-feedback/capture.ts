import { forRange, type Int, laneInQuad, QUAD, store, when } from "../../jit/build/mod.ts";
import { ClipVertexRecord } from "../../kernels/abi/vertex-layout.ts";
import type { ChunkContext } from "../../kernels/geometry/chunk-context.ts";
import { clipVertexAddress } from "../../kernels/geometry/chunk-context.ts";
import type { PrimitiveState } from "../../kernels/geometry/classify.ts";

/** Transform feedback. Each chunk knows its place in the buffers, so chunks need no order. */
export function capture({ scratch, chunk, corners }: ChunkContext, state: PrimitiveState, total: Int): void {
  const { layout, captures } = state;
  const count = total.min(chunk.captureCount.get());
  forRange(0, count, QUAD, (first) => {
    const primitive = first.add(laneInQuad());
    const exists = primitive.lt(count);
    when(exists, () => {
      for (let corner = 0; corner < state.corners; corner++) {
        const { extras } = ClipVertexRecord.at(
          clipVertexAddress(layout, scratch, corners[corner].getQuad(first).and(exists.mask)),
        );
        const vertex = primitive.mul(state.corners).add(corner);
        captures.forEach(({ buffer, stride, offset }, i) => {
          store.word(
            chunk.captureAddress.get(buffer).add(vertex.mul(stride)),
            extras.get(layout.extrasAt.captures + i),
            offset,
          );
        });
      }
    });
  });
}
