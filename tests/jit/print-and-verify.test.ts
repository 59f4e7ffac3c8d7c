import assert from "node:assert/strict";
import { test } from "node:test";
import { defineKernel, forRange, laneIndex, load, store, variable, when } from "../../src/jit/build/mod.ts";
import { constantValue, UNIFORM, walk } from "../../src/jit/ir/nodes.ts";
import { printKernel } from "../../src/jit/ir/print.ts";
import { flatten } from "../../src/jit/passes/pipeline.ts";
import { verifyKernel } from "../../src/jit/passes/verify.ts";

const sumKernel = () =>
  defineKernel(8, (address, count) => {
    const own = address.add(laneIndex().mul(4));
    const sum = variable(load.word(own).asFloat);
    forRange(0, count, 1, () => sum.update((value) => value.mul(1.5)));
    when(sum.get().gt(0), () => store.word(own, sum.get(), 64));
  });

const textOf = (kernel, stage) => printKernel(kernel, "sum", stage).map((line) => line.replace(/ +; /, " ; "));

function firstOf(kernel, op) {
  const found = [];
  walk(kernel.root.body, (item) => item.op === op && found.push(item));
  return found[0];
}

test("a kernel is printed with its constructs, its constants and its rates", () => {
  const text = textOf(sumKernel()).join("\n");
  assert.match(text, /^kernel sum, 8 lanes \{\n {2}%0 = parameter<0> ; uniform\n/);
  assert.match(text, /%\d+ = range @0 \(%\d+ = %\d+, %\d+ = 0\) \{|%\d+ = range @0 \(%\d+ = 0, %\d+ = %\d+\) \{/);
  assert.match(text, /%\d+ = fmul %\d+, 1\.5f ; per lane\n/);
  assert.match(text, /block @1 \{ ; divergent\n/);
  assert.match(text, /store32 \[%\d+ \+ 64\], %\d+\n/);
});

test("flat code is printed with its masks, and with uniform branches alone", () => {
  const text = textOf(sumKernel(), flatten).join("\n");
  assert.match(text, /store32 \[%\d+ \+ 64\], %\d+, %\d+\n/);
  assert.match(text, /= any %\d+ ; uniform/);
  assert.doesNotMatch(text, /divergent/);
});

const FAULTS = {
  "has 1 operands": (kernel) => Object.assign(firstOf(kernel, "fmul"), { args: [constantValue(1)] }),
  "out of scope": (kernel) =>
    Object.assign(firstOf(kernel, "flt"), { args: [constantValue(0), firstOf(kernel, "fmul")] }),
  "takes a word": (kernel) =>
    Object.assign(firstOf(kernel, "store32"), { args: [constantValue(0), firstOf(kernel, "flt")] }),
  "varies more than its rate": (kernel) => Object.assign(firstOf(kernel, "fmul"), { rate: UNIFORM }),
  "does not end in an exit": ({ root }) => root.body.instructions.pop(),
};

test("the verifier passes a sound kernel, and names what is wrong with a spoiled one", () => {
  verifyKernel(sumKernel(), "rates");
  for (const [fault, spoil] of Object.entries(FAULTS)) {
    const kernel = sumKernel();
    spoil(kernel);
    assert.throws(() => verifyKernel(kernel, "rates"), new RegExp(`after rates, .*${fault}`));
  }
  assert.throws(() => verifyKernel(sumKernel(), "masks"), /still needs masks/);
});
