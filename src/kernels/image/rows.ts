import {
  defineKernel,
  type Float,
  forRange,
  type Int,
  int,
  type Kernel,
  laneIndex,
  QUAD,
  store,
  when,
} from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { LevelRecord, type LevelView } from "../abi/descriptors.ts";
import { RowsJob } from "../abi/transfers.ts";
import { storeTexel } from "../texel/access.ts";
import { type TexelWords, texelAddress } from "./surface.ts";

/** The texels of the source that one quad of the target comes from. */
export interface SourcePlace {
  readonly level: LevelView;
  readonly layer: Int;
  /** The centres of the target's texels, in the source's texels. */
  readonly centers: readonly Float[];
}

/** A kernel that fills the rows of one task of a `RowsJob` with what `texelAt` gives. */
export function defineRowsKernel(format: Format, texelAt: (place: SourcePlace) => TexelWords): Kernel {
  return defineKernel(QUAD, (_scratch, argument, task) => {
    const job = RowsJob.constantAt(argument);
    const [source, target] = [job.source, job.target].map((field) => LevelRecord.constantAt(field.get()));
    const [width, height, depth] = [0, 1, 2].map((axis) => job.extent.get(axis));
    const firstRow = task.mul(job.rowsPerTask.get());
    forRange(firstRow, firstRow.add(job.rowsPerTask.get()).min(job.rowCount.get()), 1, (row) => {
      const plane = row.divUnsigned(height);
      const [y, z, layer] = [row.remUnsigned(height), plane.remUnsigned(depth), plane.divUnsigned(depth)];
      const start = [int(0), y, z].map((index, axis) => index.add(job.targetOffset.get(axis)));
      const rowAddress = texelAddress(format, target, layer, start);
      forRange(0, width, QUAD, (first) => {
        const x = first.add(laneIndex());
        const centers = [x, y, z].map((index, axis) => {
          // Dividing last keeps a centre that lies on an edge between texels exactly there.
          const stretched = index.toFloat().add(0.5).mul(job.sourceExtent.get(axis));
          return stretched.div(job.extent.get(axis).toFloat()).add(job.sourceOffset.get(axis));
        });
        const words = texelAt({ level: source, layer, centers });
        const byLanes = () => when(x.lt(width), () => storeTexel(format, rowAddress.add(x.mul(format.bytes)), words));
        // A whole vector must not reach into the next row, which may be another thread's.
        const atOnce = () => store.quad(rowAddress.add(first.mul(format.bytes)), words[0]);
        when(
          first
            .add(QUAD)
            .le(width)
            .and(format.bytes === 4),
          atOnce,
          byLanes,
        );
      });
    });
  });
}
