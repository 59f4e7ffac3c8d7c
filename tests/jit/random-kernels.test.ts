import assert from "node:assert/strict";
import { test } from "node:test";
import { defineKernel, traceKernel } from "../../src/jit/build/mod.ts";
import { flatten, observePasses, optimize, PASSES } from "../../src/jit/passes/pipeline.ts";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { interpret } from "../support/interpret.ts";
import { LAYOUT, randomKernel, randomWord } from "../support/random-kernel.ts";
import { FREE, RIGS } from "../support/run-kernel.ts";
import { verify } from "../support/verify-passes.ts";

const FIRST_SEED = Number(process.env.RASTRUM_SEED ?? 1);
const seeds = (count) => times(count * ROUNDS, (i) => FIRST_SEED + i);
const lanesFor = (seed) => [4, 8, 16, 32, 64][seed % 5];

function inputsFor(seed) {
  const roll = dice(-seed);
  const words = Int32Array.from({ length: LAYOUT.frame / 4 }, () => randomWord(roll));
  return { words, parameters: [FREE, randomWord(roll), randomWord(roll), FREE + LAYOUT.frame] };
}

/** The memory after the lanes have run alone, one after another. */
function interpreted(kernel, { words, parameters }, lanes = times(kernel.lanes, (lane) => lane)) {
  const ints = new Int32Array((FREE + LAYOUT.bytes) / 4);
  ints.set(words, FREE / 4);
  for (const lane of lanes) {
    ints[(FREE + LAYOUT.frame) / 4] = 0;
    while (interpret(kernel, lane, new DataView(ints.buffer), parameters) === 1);
  }
  return ints.slice(FREE / 4, FREE / 4 + words.length);
}

function executed(kernel, { words, parameters }, rig) {
  rig.ints.set([...words, 0], FREE / 4);
  const run = rig.load(kernel);
  while (run(...parameters) === 1);
  return rig.ints.slice(FREE / 4, FREE / 4 + words.length);
}

function assertSame(found, wanted, what) {
  const at = found.findIndex((word, i) => word !== wanted[i]);
  assert.equal(at, -1, `${what}: byte ${4 * at} has ${found[at]}, not ${wanted[at]}`);
}

test("no pass changes what a lane of a random kernel computes", () => {
  const seen = new Set();
  try {
    for (const seed of seeds(40)) {
      observePasses(verify);
      const traced = traceKernel(lanesFor(seed), randomKernel(seed));
      const [inputs, lanes] = [inputsFor(seed), [1, traced.lanes - 2]];
      const wanted = interpreted(traced, inputs, lanes);
      observePasses((pass, kernel) => {
        verify(pass, kernel);
        assertSame(interpreted(kernel, inputs, lanes), wanted, `seed ${seed} after ${pass}`);
        seen.add(pass);
      });
      flatten(optimize(traced));
    }
  } finally {
    observePasses(verify);
  }
  assert.deepEqual([...seen], PASSES);
});

test("on every target, each lane of a random kernel computes what it would alone", () => {
  for (const seed of seeds(25)) {
    const [traced, inputs] = [traceKernel(lanesFor(seed), randomKernel(seed)), inputsFor(seed)];
    const wanted = interpreted(traced, inputs);
    const kernel = optimize(traced);
    for (const [name, rig] of RIGS) assertSame(executed(kernel, inputs, rig), wanted, `seed ${seed} on ${name}`);
  }
});

test("all targets agree on random kernels whose lanes look at one another", { skip: RIGS.size < 2 }, () => {
  for (const seed of seeds(25)) {
    const [kernel, inputs] = [defineKernel(lanesFor(seed), randomKernel(seed, { acrossLanes: true })), inputsFor(seed)];
    const [wanted, ...others] = [...RIGS].map(([name, rig]) => [name, executed(kernel, inputs, rig)]);
    for (const [name, found] of others) assertSame(found, wanted[1], `seed ${seed} on ${name}`);
  }
});
