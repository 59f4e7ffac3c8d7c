// Runs kernels on this thread. Every kernel of a test file that imports this is verified after every pass.

import { defineKernel, forRange, laneIndex, load, store, ZERO_PAGE_BYTES } from "../../src/jit/build/mod.ts";
import { compileKernel } from "../../src/jit/target.ts";
import { Heap } from "../../src/runtime/heap.ts";
import { callerFor } from "../../src/runtime/hosts/callers.ts";
import { chooseHost } from "../../src/runtime/hosts/choose-host.ts";
import { wasmHost } from "../../src/runtime/hosts/wasm-host.ts";
import { x64Host } from "../../src/runtime/hosts/x64-host.ts";
import { x64Processor } from "../../src/runtime/hosts/x64-processor.ts";
import "./verify-passes.ts";

export const LANE_COUNTS = [4, 8, 16];

/** The first address that a test may use. `mapLanes` keeps to the upper half of the 16 MiB that follow. */
export const FREE = ZERO_PAGE_BYTES;
const [TEST_BYTES, ALL_BYTES] = [16 << 20, 512 << 20];

/** One target's memory and kernels. The heap hands out what lies above the tests' own addresses. */
export class Rig {
  #isStopped = false;
  #count = 0;
  #caller;

  constructor(host) {
    this.host = host;
    host.memory.growTo(ALL_BYTES);
    this.heap = new Heap(host.memory);
    this.heap.reserve(TEST_BYTES);
    this.ints = this.heap.ints;
    const link = host.linkThread((bytes) => this.heap.reserve(bytes));
    this.#caller = callerFor(link, () => this.#isStopped);
    this.setStopped(false);
  }

  /** As if the time limit had passed, or not. */
  setStopped(isStopped) {
    this.#isStopped = isStopped;
    this.host.setDeadline?.(isStopped ? 0 : Date.now() + 86_400_000);
  }

  load(kernel, target = this.host.target) {
    const { code, tables, frameBytes } = compileKernel(kernel, target);
    const address = this.heap.reserve(tables.byteLength);
    this.ints.set(tables, address / 4);
    this.#caller.add(this.host.load(code, address));
    const index = ++this.#count;
    return Object.assign((a = 0, b = 0, c = 0, d = 0) => this.#caller.call(index, a, b, c, d), { frameBytes, index });
  }
}

const processor = x64Processor();
const x64Rigs = processor.instructionSets?.map((set) => [set, new Rig(x64Host(processor, set))]) ?? [];

/** One for each kind of code that this machine runs. All tests share them: each reserves gigabytes of addresses. */
export const RIGS = new Map([["wasm", new Rig(wasmHost())], ...x64Rigs]);

/** That of the target on which scenes would render. */
export const rig = new Rig(chooseHost());
export const { ints } = rig;
export const { memory } = rig.host;
export const loadKernel = (kernel) => rig.load(kernel);

/**
 * Runs `write` once for each row, a lane to a row. Rows hold words; `write` gets them as `Int`s and returns a list of
 * `Int`s or `Float`s. The result has a row of words for each row given.
 */
export function mapLanes(rows, write, lanes = 4, { on = rig, target = on.host.target } = {}) {
  const [input, output, pitch] = [8 << 20, 12 << 20, 256];
  on.ints.fill(0, input / 4, (input + (rows.length + lanes) * pitch) / 4);
  for (const [i, row] of rows.entries()) on.ints.set(row, (input + i * pitch) / 4);
  let width = 0;
  const kernel = defineKernel(lanes, (count) => {
    forRange(0, count, lanes, (first) => {
      const offset = first.add(laneIndex()).mul(pitch);
      const results = write(...rows[0].map((_, i) => load.word(offset, input + 4 * i)));
      width = results.length;
      for (const [i, result] of results.entries()) store.word(offset, result, output + 4 * i);
    });
  });
  on.load(kernel, target)(rows.length);
  return rows.map((_, i) => [...on.ints.subarray((output + i * pitch) / 4, (output + i * pitch) / 4 + width)]);
}
