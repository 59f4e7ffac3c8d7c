// What random kernels leave out, on every target.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as build from "../../src/jit/build/mod.ts";
import { OPERATIONS } from "../../src/jit/ir/operations.ts";
import { dice, times } from "../support/dice.ts";
import { randomWord } from "../support/random-kernel.ts";
import { FREE, mapLanes, RIGS } from "../support/run-kernel.ts";

const { call, defineKernel, int, STOPPED } = build;

for (const [name, rig] of RIGS) {
  test(`bytes are filled, and copied whichever way they overlap, on ${name}`, () => {
    const roll = dice(1);
    const [fill, copy] = [build.fillBytes, build.copyBytes].map((write) => rig.load(defineKernel(4, write)));
    const bytes = rig.heap.bytes.subarray(FREE, FREE + 600);
    const wanted = Uint8Array.from(bytes, () => roll.int(0, 255));
    for (let round = 0; round < 200; round++) {
      const [to, from, count] = [roll.int(0, 299), roll.int(0, 299), roll.pick([0, 1, 15, 16, 17, 100, 300])];
      bytes.set(wanted.map(() => roll.int(0, 255)));
      wanted.set(bytes);
      copy(FREE + to, FREE + from, count);
      assert.deepEqual(bytes, wanted.copyWithin(to, from, from + count));
      fill(FREE + to, from, count);
      assert.deepEqual(bytes, wanted.fill(from, to, to + count));
    }
  });

  test(`a loop or a poll stops a kernel and its callers once the time has passed, on ${name}`, () => {
    const endless = rig.load(defineKernel(16, () => build.loop(() => {})));
    const polling = rig.load(defineKernel(4, () => build.pollTimeLimit()));
    const caller = rig.load(defineKernel(4, (index) => call(index).add(5)));
    assert.equal(caller(polling.index), 5);
    rig.setStopped(true);
    try {
      assert.deepEqual([caller(endless.index), caller(polling.index)], [STOPPED, STOPPED]);
    } finally {
      rig.setStopped(false);
    }
  });

  test(`the clock counts microseconds, on ${name}`, () => {
    const read = rig.load(defineKernel(4, () => build.clock()));
    const [before, first, started] = [performance.now(), read(), performance.now()];
    while (performance.now() < started + 3);
    const [elapsed, after] = [(read() - first) | 0, performance.now()];
    assert.ok(elapsed >= 2900 && elapsed <= 1000 * (after - before) + 100, `${elapsed} µs`);
  });

  test(`equal tables share their words, and each kernel has its own, on ${name}`, () => {
    const lookUp = (words) => (index) => build.loadConstant.word(build.constantTable(words).add(index.shl(2)));
    const kernel = defineKernel(4, (index) => lookUp([3, 5, 7])(index).add(lookUp([3, 5, 7])(int(2).sub(index))));
    const runs = [kernel, defineKernel(4, lookUp([11, 13]))].map((each) => rig.load(each));
    assert.deepEqual([kernel.tables.length, runs[0](0), runs[0](1), runs[1](1)], [1, 10, 10, 13]);
  });

  test(`a variable that a loop leaves as it is outlasts being copied to another, on ${name}`, () => {
    const write = (a, b, turns) => {
      const [kept, copy] = [a, b].map(build.variable);
      build.forRange(0, turns, 1, () => {
        kept.set(kept.get());
        copy.set(kept.get());
      });
      return [kept.get(), copy.get()];
    };
    const rows = times(16, (i) => [i, 100, i % 3]);
    assert.deepEqual(
      mapLanes(rows, write, 16, { on: rig }),
      rows.map(([a, b, turns]) => [a, turns ? a : b]),
    );
  });

  test(`every shuffle picks the lanes that it names, on ${name}`, () => {
    const roll = dice(2);
    const rows = times(16, () => [randomWord(roll), randomWord(roll)]);
    const usual = ["0415", "2637", "4051", "0145", "4501", "0246", "3333", "7654"].map((text) => [...text].map(Number));
    const patterns = [...usual, ...times(50, () => times(4, () => roll.int(0, 7)))];
    const found = mapLanes(rows, (a, b) => patterns.map((lanes) => build.shuffle(a, b, lanes)), 16, { on: rig });
    const wanted = rows.map((_, row) => {
      const quads = [0, 1].map((i) => rows.slice(row & ~3, (row & ~3) + 4).map((words) => words[i]));
      const immediateOf = (lanes) => lanes.reduce((bits, lane, i) => bits | (lane << (3 * i)));
      return patterns.map((lanes) => OPERATIONS.shuffle.quad(quads, row & 3, immediateOf(lanes)));
    });
    assert.deepEqual(found, wanted);
  });
}
