import { defineKernel, forRange, type Kernel, laneInQuad, QUAD } from "../../../jit/build/mod.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { GroupRecord, ThreadRecord } from "./pipeline-records.ts";
import { type CallShape, callBytes, ShaderCall } from "./shader-call.ts";

/** `(scratch, launch, job)`: runs the ray generation shader over a tile. The stack of frames follows its scratch. */
export function launchKernel(shape: CallShape, memory: ScratchLayout): Kernel {
  memory.reserve(ThreadRecord.bytes);
  const callOffset = memory.reserve(callBytes(shape));
  return defineKernel(QUAD, (scratch, launchAddress, job) => {
    const thread = ThreadRecord.at(scratch);
    thread.launch.set(launchAddress);
    const call = new ShaderCall(shape, scratch, scratch.add(callOffset), scratch.add(memory.bytes));
    const { size, tileSize, tileCount, raygen } = call.launch;
    call.depth.rays.set(0);
    call.depth.callables.set(0);
    call.words.group.set(raygen.get());

    const row = job.divUnsigned(tileCount.get(0));
    const [columns, rows] = [job.remUnsigned(tileCount.get(0)), row.remUnsigned(tileCount.get(1))].map((tile, axis) => {
      const start = tile.mul(tileSize.get(axis));
      return { start, end: start.add(tileSize.get(axis)).min(size.get(axis)) };
    });
    thread.launchId.setQuad(row.divUnsigned(tileCount.get(1)), 2 * QUAD);
    forRange(rows.start, rows.end, 1, (y) => {
      thread.launchId.setQuad(y, QUAD);
      forRange(columns.start, columns.end, QUAD, (first) => {
        const x = first.add(laneInQuad());
        thread.launchId.setQuad(x);
        call.run(GroupRecord.constantAt(raygen.get()).main.get(), x.lt(columns.end));
      });
    });
  });
}
