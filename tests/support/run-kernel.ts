import { defineKernel, forRange, laneIndex, load, store, ZERO_PAGE_BYTES } from "../../src/jit/build/mod.ts";
import { instantiate, MAX_PAGES, SPILL_BYTES } from "../../src/jit/targets/wasm/binary/host.ts";
import { compileKernel } from "../../src/jit/targets/wasm/compile-kernel.ts";

export const LANE_COUNTS = [4, 8, 16];

/** One memory for all tests of a file: each reserves gigabytes of address space. */
export const memory = new WebAssembly.Memory({ initial: 256, maximum: MAX_PAGES, shared: true });
export const ints = new Int32Array(memory.buffer);

/** The first address that a test may use. `mapLanes` keeps to the upper half of the memory. */
export const FREE = ZERO_PAGE_BYTES;

const SPILLS = memory.buffer.byteLength - SPILL_BYTES;

export function loadKernel(kernel, poll = () => 0, dialect = undefined) {
  const { bytes, frameBytes } = compileKernel(kernel, { dialect });
  const table = new WebAssembly.Table({ element: "anyfunc", initial: 0 });
  return Object.assign(instantiate(new WebAssembly.Module(bytes), { memory, table, poll, spills: SPILLS }), {
    frameBytes,
  });
}

/**
 * Runs `write` once for each row, a lane to a row. Rows hold words; `write` gets them as `Int`s and returns a list of
 * `Int`s or `Float`s. The result has a row of words for each row given.
 */
export function mapLanes(rows, write, lanes = 4, dialect = undefined) {
  const [input, output, pitch] = [8 << 20, 12 << 20, 256];
  ints.fill(0, input / 4, (input + (rows.length + lanes) * pitch) / 4);
  for (const [i, row] of rows.entries()) ints.set(row, (input + i * pitch) / 4);
  let width = 0;
  const kernel = defineKernel(lanes, (count) => {
    forRange(0, count, lanes, (first) => {
      const offset = first.add(laneIndex()).mul(pitch);
      const results = write(...rows[0].map((_, i) => load.word(offset, input + 4 * i)));
      width = results.length;
      for (const [i, result] of results.entries()) store.word(offset, result, output + 4 * i);
    });
  });
  loadKernel(kernel, undefined, dialect)(rows.length);
  return rows.map((_, i) => [...ints.subarray((output + i * pitch) / 4, (output + i * pitch) / 4 + width)]);
}
