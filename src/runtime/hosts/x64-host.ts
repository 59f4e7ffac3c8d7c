import {
  FRAMES_BYTES,
  type InstructionSet,
  MOST_KERNELS,
  OWN,
  REACH_BYTES,
  SHARED,
  TRAILER_BYTES,
} from "../../jit/targets/x64/convention.ts";
import { x64Target } from "../../jit/targets/x64/target.ts";
import type { DeviceMemory, Host } from "./host.ts";
import type { Pages, Stretch } from "./pages.ts";
import type { X64Link } from "./x64-caller.ts";
import type { Processor } from "./x64-processor.ts";

const HUGE_PAGE_BYTES = 2 << 20;
const LEAST_GROWTH_BYTES = 16 << 20;
const LARGEST_BUFFER_BYTES = 2 ** 32 - 4096;
const NEVER = 2n ** 63n - 1n;

const roundUp = (value: number, unit: number) => Math.ceil(value / unit) * unit;

/** For hosts that nobody closes. */
const forgotten = new FinalizationRegistry((release: () => void) => release());

/** Gives all of a host's pages back, once. It must not hold the host, or that would never be forgotten. */
const releasing = (pages: Pages, data: Stretch[], code: Stretch[]) => () => {
  for (const stretch of code.splice(0)) pages.unmap(stretch);
  for (const stretch of data.splice(0)) pages.recycle(stretch);
};

/** Its memory is a mapping of our own: no engine promises anything of what lies round a WebAssembly memory. */
export function x64Host({ pages, entry }: Processor, instructionSet: InstructionSet): Host<undefined, X64Link> {
  const { bufferAt } = pages.foreign;
  const [data, kernels]: Stretch[][] = [[], []];
  const map = (bytes: number) => data[data.push(pages.map(bytes)) - 1].address;
  const sharedBytes = -SHARED.kernels;
  const base = roundUp(map(sharedBytes + HUGE_PAGE_BYTES + REACH_BYTES) + sharedBytes, HUGE_PAGE_BYTES);
  const shared = new DataView(bufferAt(base - sharedBytes, sharedBytes));
  const share = (displacement: number, value: bigint) => shared.setBigUint64(sharedBytes + displacement, value, true);
  share(SHARED.deadline, NEVER);
  pages.preferHugePages({ address: base, bytes: 2 ** 32 });

  let buffer = bufferAt(base, LEAST_GROWTH_BYTES);
  const memory: DeviceMemory = {
    get buffer() {
      return buffer;
    },
    growTo(bytes) {
      if (bytes > buffer.byteLength)
        buffer = bufferAt(base, Math.min(roundUp(bytes, LEAST_GROWTH_BYTES), LARGEST_BUFFER_BYTES));
    },
  };
  const close = releasing(pages, data, kernels);
  forgotten.register(memory, close);

  return {
    name: "x64",
    target: x64Target(instructionSet),
    memory,
    linkThread() {
      const thread = map(FRAMES_BYTES - OWN.end) - OWN.end;
      new BigUint64Array(bufferAt(thread + OWN.memory, 8))[0] = BigInt(base);
      return { target: "x64", entry, thread };
    },
    load(code, tables) {
      if (kernels.length + 1 >= MOST_KERNELS) throw new RangeError("there are too many kernels");
      const trailer = new DataView(code.buffer, code.byteOffset + code.length - TRAILER_BYTES);
      const stretch = pages.mapCode(code, (copy) => copy.setUint32(trailer.getUint32(4, true), tables, true));
      const index = kernels.push(stretch);
      share(SHARED.kernels + 8 * index, BigInt(stretch.address + trailer.getUint32(0, true)));
    },
    setDeadline: (time) => share(SHARED.deadline, BigInt(Math.floor(time)) * 1_000_000n),
    close,
  };
}
