import assert from "node:assert/strict";
import { test } from "node:test";
import { defineKernel, laneIndex, load, store } from "../../src/jit/build/mod.ts";
import { compileKernel } from "../../src/jit/target.ts";
import { JSC_X64 } from "../../src/jit/targets/wasm/dialect.ts";
import { wasmTarget } from "../../src/jit/targets/wasm/target.ts";
import { fitLanes } from "../../src/kernels/choose-lanes.ts";

const withSteps = (steps) => (lanes) =>
  defineKernel(lanes, (base) => {
    const address = base.add(laneIndex().mul(4));
    let x = load.word(address).asFloat;
    for (let step = 0; step < steps; step++) x = x.mul(x).add(step + 1);
    store.word(address, x);
  });

test("a long shader gets fewer lanes, so that its function stays within the 100,000 bytes that Bun optimises", () => {
  for (const [steps, lanes] of [
    [800, 16],
    [1600, 8],
    [3200, 4],
  ]) {
    const kernel = fitLanes({}, 16, withSteps(steps));
    assert.equal(kernel.lanes, lanes);
    const { code: bytes } = compileKernel(kernel, wasmTarget("growing", JSC_X64));
    // Each step's constant takes a global, outside the function.
    const constants = steps * 22;
    assert.ok(bytes.length - constants < 100_000, `${bytes.length} bytes for ${steps} steps`);
  }
});
