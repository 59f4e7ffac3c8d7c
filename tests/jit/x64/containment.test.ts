// Machine code has no engine behind it to catch a stray address, call or loop.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as build from "../../../src/jit/build/mod.ts";
import { intOp } from "../../../src/jit/build/values.ts";
import { x64Host } from "../../../src/runtime/hosts/x64-host.ts";
import { instructionSetsOf, x64Processor } from "../../../src/runtime/hosts/x64-processor.ts";
import { Rig } from "../../support/run-kernel.ts";

const { call, defineKernel, int, laneIndex, load, store } = build;
const processor = x64Processor();
const onX64 = { skip: processor instanceof Error && processor.message };

/** Each in a memory of its own, which the test may spoil. */
function onEachSet(use) {
  for (const set of processor.instructionSets) {
    const rig = new Rig(x64Host(processor, set));
    try {
      use(rig);
    } finally {
      rig.host.close();
    }
  }
}

const mappings = () =>
  readFileSync("/proc/self/maps", "utf8")
    .trim()
    .split("\n")
    .map((line) => /^(\w+)-(\w+) (\S+)/.exec(line))
    .map(([, start, end, rights]) => ({ start: Number(`0x${start}`), end: Number(`0x${end}`), rights }));

test("the highest address with the highest offset is still the device's memory, and does not wrap", onX64, () =>
  onEachSet((rig) => {
    const run = rig.load(
      defineKernel(16, (address, offset) => {
        const own = address.sub(laneIndex().mul(20));
        for (const far of [0x7ffffff0, 0xfffffff0]) {
          store.word(own, laneIndex().add(1), far);
          store.quad(address, load.quad(address, far).add(load.four(own, far)[3]), far - 64);
          build.atomic("add", own, 1);
        }
        build.copyBytes(address, address.sub(100), 1000);
        build.fillBytes(address.add(offset), 255, 100_000);
        build.prefetch(address, 0xffffffff);
        return load.word(address, 0xfffffff0);
      }),
    );
    assert.equal(run(-1, -8), 1);
    assert.ok(rig.ints.subarray(0, 1 << 16).every((word) => word === 0));
  }),
);

test("a call to a kernel that is not there is an error, and the next call works", onX64, () =>
  onEachSet((rig) => {
    const seven = rig.load(defineKernel(4, () => int(7)));
    const run = rig.load(defineKernel(4, (index) => call(index)));
    for (const index of [0, 3, 1 << 20, 1 << 29, -1]) assert.throws(() => run(index), /not there/);
    assert.equal(run(seven.index), 7);
  }),
);

test("endless recursion ends in an error, not at the end of the stack", onX64, () =>
  onEachSet((rig) => {
    const run = rig.load(defineKernel(4, (self) => call(self, self).add(1)));
    assert.throws(() => run(run.index), /need more than 32 MiB/);
  }),
);

test("no divisor makes a division trap", onX64, () =>
  onEachSet((rig) => {
    const unguarded = (op) => (a, b) => intOp(op, a, b);
    for (const op of ["div", "divUnsigned"]) {
      const run = rig.load(defineKernel(4, unguarded(op)));
      for (const divisor of [0, -1]) run(1 << 31, divisor);
      assert.equal(run(42, 5), 8);
    }
  }),
);

test("code is never writable, and is gone when its host closes", onX64, () => {
  const { pages } = processor;
  const made = [];
  const watched = Object.create(pages, {
    ...Object.fromEntries(
      ["map", "preferHugePages", "recycle", "unmap"].map((name) => [name, { value: pages[name].bind(pages) }]),
    ),
    mapCode: { value: (...args) => made[made.push(pages.mapCode(...args)) - 1] },
  });
  const rig = new Rig(x64Host({ ...processor, pages: watched }, processor.instructionSets[0]));
  const run = rig.load(defineKernel(4, (a) => a.add(1)));
  const rightsAt = ({ address }) => mappings().find(({ start, end }) => start <= address && address < end)?.rights;
  assert.deepEqual([run(1), made.map(rightsAt)], [2, ["r-xp"]]);
  rig.host.close();
  assert.notEqual(rightsAt(made[0]), "r-xp");
});

test("an instruction set is used only if the processor has all of it and the system saves its registers", () => {
  const everything = { 0: [13, 0, 0, 0], 1: [0, 0, -1, -1], 7: [0, -1, 0, 0], 2147483649: [0, 0, -1, 0] };
  const lacking = (leaf, register, bit, saved = 0xe7) =>
    instructionSetsOf(
      (asked) => everything[asked].map((word, i) => (asked === leaf && i === register ? word & ~(1 << bit) : word)),
      () => saved,
    );
  assert.deepEqual(lacking(7, 1, 0), ["avx512", "avx2"]);
  for (const bit of [16, 17, 30, 31]) assert.deepEqual(lacking(7, 1, bit), ["avx2"]);
  assert.deepEqual(lacking(7, 1, 0, 0x7), ["avx2"]);
  assert.deepEqual(lacking(7, 1, 0, 0x3), []);
  const needed = [
    [0, 0, 3],
    [1, 2, 27],
    [1, 2, 28],
    [7, 1, 3],
    [7, 1, 5],
    [7, 1, 8],
    [0x80000001, 2, 5],
  ];
  for (const feature of needed) assert.deepEqual(lacking(...feature), [], `${feature}`);
});

test("a closed host's addresses serve the next, and hold zeros again", onX64, () => {
  const open = () => x64Host(processor, processor.instructionSets[0]);
  const first = open();
  const stale = new Int32Array(first.memory.buffer).fill(7, 0, 100);
  first.close();
  const second = open();
  assert.equal(new Int32Array(second.memory.buffer).fill(9, 1, 2)[0], 0);
  assert.equal(stale[1], 9);
  second.close();
});
