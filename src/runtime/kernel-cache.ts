import { derivedCache } from "../base/disk-cache.ts";
import type { CompiledKernel } from "../jit/target.ts";

export interface GeneratedKernel extends CompiledKernel {
  readonly scratchBytes: number;
}

/** An entry is three sizes, the tables and the code. The cache checks its key and its checksum before it gives it out. */
const SIZES_BYTES = 3 * Float64Array.BYTES_PER_ELEMENT;

export function readCachedKernel(key: string): GeneratedKernel | undefined {
  const entry = derivedCache("kernels")?.read(key);
  if (!entry) return undefined;
  const [scratchBytes, frameBytes, tableWords] = new Float64Array(entry.buffer, 0, 3);
  const tables = new Int32Array(entry.buffer, SIZES_BYTES, tableWords);
  return { code: entry.subarray(SIZES_BYTES + tables.byteLength), tables, scratchBytes, frameBytes };
}

export function writeCachedKernel(key: string, { code, tables, scratchBytes, frameBytes }: GeneratedKernel): void {
  derivedCache("kernels")?.write(key, Float64Array.of(scratchBytes, frameBytes, tables.length), tables, code);
}
