import { STOPPED } from "../../jit/ir/constants.ts";
import { FAULT, FRAMES_BYTES, OWN } from "../../jit/targets/x64/convention.ts";
import { foreign } from "./foreign.ts";
import type { KernelCaller } from "./host.ts";

export interface X64Link {
  readonly target: "x64";
  /** The addresses of the entry stub, and of what this thread has to itself. */
  readonly entry: number;
  readonly thread: number;
}

const FAULTS = {
  [FAULT.framesFull]: `the kernels' variables need more than ${FRAMES_BYTES >> 20} MiB`,
  [FAULT.noSuchKernel]: "a kernel called one that is not there",
};

/** All threads share the host's table of kernels, so there is nothing to add to but the count. */
export function x64Caller({ entry, thread }: X64Link): KernelCaller {
  const native = foreign();
  const enter = native.functionAt(entry, thread);
  let count = 0;
  return {
    add() {
      count++;
    },
    call(index, a, b, c, d) {
      if (!(index >= 1 && index <= count)) throw new RangeError(FAULTS[FAULT.noSuchKernel]);
      const result = enter(a, b, c, d, index);
      if (result !== STOPPED) return result;
      const word = new Int32Array(native.bufferAt(thread + OWN.fault, 4));
      const [fault] = word;
      word[0] = FAULT.none;
      if (fault === FAULT.framesFull || fault === FAULT.noSuchKernel) throw new RangeError(FAULTS[fault]);
      return STOPPED;
    },
  };
}
