import { derivedCache } from "../base/derived-cache.ts";
import type { CompiledKernel } from "../jit/targets/wasm/compile-kernel.ts";
import { HOST_ENGINE } from "../jit/targets/wasm/host-engine.ts";

export interface GeneratedKernel extends CompiledKernel {
  readonly scratchBytes: number;
}

/** An entry is two sizes, then the module. */
const SIZES_BYTES = 2 * Float64Array.BYTES_PER_ELEMENT;

export function readCachedKernel(key: string): GeneratedKernel | undefined {
  const entry = derivedCache("kernels")?.read(`${HOST_ENGINE} ${key}`);
  if (!entry) return undefined;
  const [scratchBytes, frameBytes] = new Float64Array(entry.buffer, 0, 2);
  return { bytes: entry.subarray(SIZES_BYTES), scratchBytes, frameBytes };
}

export function writeCachedKernel(key: string, { bytes, scratchBytes, frameBytes }: GeneratedKernel): void {
  derivedCache("kernels")?.write(`${HOST_ENGINE} ${key}`, Float64Array.of(scratchBytes, frameBytes), bytes);
}
