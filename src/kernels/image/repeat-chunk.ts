import { copyBytes, defineKernel, type Kernel, QUAD } from "../../jit/build/mod.ts";
import { CHUNK_BYTES, FillJob } from "../abi/transfers.ts";

/** Task `i` copies the first chunk over chunk `i + 1`. */
export function repeatChunkKernel(): Kernel {
  return defineKernel(QUAD, (_scratch, argument, task) => {
    const { address, size } = FillJob.constantAt(argument);
    const start = task.add(1).mul(CHUNK_BYTES);
    copyBytes(address.get().add(start), address.get(), size.get().sub(start).minUnsigned(CHUNK_BYTES));
  });
}
