import { type Int, laneCount, laneIndex } from "../jit/build/mod.ts";

const CACHE_LINE = 64;

/** Lays out the memory that each thread has to itself during a job. It holds whatever the last job left. */
export class ScratchLayout {
  bytes = 0;

  /** Gives the offset of a new stretch. */
  reserve(bytes: number): number {
    const offset = this.bytes;
    this.bytes += Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    return offset;
  }

  /** A shader's `privateMemory`, for a kernel whose lanes each finish one invocation before starting the next. */
  perLane(scratch: Int): (bytes: number) => Int {
    return (bytes) => scratch.add(this.reserve(bytes * laneCount())).add(laneIndex().mul(bytes));
  }
}
