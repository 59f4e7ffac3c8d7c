import { type KernelFunction, Workbench } from "../../runtime/workbench.ts";
import type { Picture } from "../picture.ts";
import { FILTER } from "./header.ts";
import { CHECKSUM_RUN_BYTES, checksumKernel, filterKernel, VECTOR_BYTES } from "./kernels.ts";

/** A strip stays in cache, and is sixteen times the dictionary that deflate starts it without. */
const STRIP_BYTES = 1 << 19;
const ADLER_MODULUS = 65521;
/** The checksum's three vectors come first. Two rows, each after a vector of zeros, and the strip follow. */
const TOTALS_BYTES = 3 * VECTOR_BYTES;

/** Filters pictures in SIMD, a strip of rows at a time, through a megabyte of memory. */
export class StripFilter {
  private readonly bench = new Workbench();
  private readonly sumBytes = this.bench.load(checksumKernel(), "checksum");
  private readonly filters = new Map<string, KernelFunction>();

  /** Hands each strip to `take`, to keep, and returns the Adler-32 of them all. */
  filter({ width, height, channels, data }: Picture, take: (strip: Uint8Array) => void): number {
    const filterRow = this.rowFilter(channels, data.BYTES_PER_ELEMENT);
    const source = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    const rowBytes = width * channels * data.BYTES_PER_ELEMENT;
    const rowsPerStrip = Math.ceil(STRIP_BYTES / rowBytes);
    const rowAt = (y: number) => this.bench.start + TOTALS_BYTES + VECTOR_BYTES + (y & 1) * (rowBytes + VECTOR_BYTES);
    const stripAt = rowAt(1) + rowBytes;
    const memory = this.bench
      .reserve(stripAt + rowsPerStrip * (1 + rowBytes) + VECTOR_BYTES)
      .fill(0, this.bench.start, stripAt);

    let checksum = 1;
    for (let y = 0; y < height; ) {
      let end = stripAt;
      for (const last = Math.min(y + rowsPerStrip, height); y < last; y++, end += 1 + rowBytes) {
        memory.set(source.subarray(y * rowBytes, (y + 1) * rowBytes), rowAt(y));
        memory[end] = FILTER.paeth;
        filterRow(rowAt(y), rowAt(y - 1), end + 1, rowBytes);
      }
      checksum = this.adler32(checksum, memory, stripAt, end);
      take(memory.slice(stripAt, end));
    }
    return checksum;
  }

  private rowFilter(channels: number, sampleBytes: number): KernelFunction {
    const key = `${channels}×${sampleBytes}`;
    const filter = this.filters.get(key) ?? this.bench.load(filterKernel(channels * sampleBytes, sampleBytes), "paeth");
    this.filters.set(key, filter);
    return filter;
  }

  private adler32(checksum: number, memory: Uint8Array, start: number, end: number): number {
    const lanes = new Uint32Array(memory.buffer, this.bench.start, TOTALS_BYTES / 4);
    let [a, b, at] = [checksum & 0xffff, checksum >>> 16, start];
    while (end - at >= VECTOR_BYTES) {
      const length = Math.min(end - at, CHECKSUM_RUN_BYTES) & -VECTOR_BYTES;
      this.sumBytes(at, length, this.bench.start, 0);
      const [sum, earlier, weighted] = [0, 4, 8].map((i) => lanes[i] + lanes[i + 1] + lanes[i + 2] + lanes[i + 3]);
      b = (b + length * a + VECTOR_BYTES * earlier + weighted) % ADLER_MODULUS;
      a = (a + sum) % ADLER_MODULUS;
      at += length;
    }
    for (; at < end; at++) {
      a = (a + memory[at]) % ADLER_MODULUS;
      b = (b + a) % ADLER_MODULUS;
    }
    return b * 0x10000 + a;
  }
}
