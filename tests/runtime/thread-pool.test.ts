import assert from "node:assert/strict";
import { test } from "node:test";
import { atomicOnce, boundedLoop, call, defineKernel, int, loop, QUAD, when } from "../../src/jit/build/mod.ts";
import { Runtime } from "../../src/runtime/runtime.ts";
import { Timeout } from "../../src/runtime/thread-pool.ts";

const [ENTERED, RELEASED] = [0, 1];

const spinUntil = (words, word) => boundedLoop(({ exitIf }) => exitIf(atomicOnce("add", words.add(4 * word), 0).ne(0)));

/** Two jobs, of which a worker must take one: the main thread's lasts until the worker is in `onWorker`. */
async function withWorkerThat(onWorker, check, timeLimitMs = 60_000) {
  const runtime = new Runtime({ threads: 2 });
  const { heap, pool, kernels } = runtime;
  const address = heap.allocate(8);
  const words = heap.ints.subarray(address / 4);
  const meetingKernel = () =>
    defineKernel(QUAD, (_scratch, words, _job, thread) => {
      when(thread.ne(0), () => {
        atomicOnce("add", words.add(4 * ENTERED), 1);
        onWorker(words);
      });
      spinUntil(words, ENTERED);
    });
  try {
    await pool.ready();
    const { index } = kernels.get(meetingKernel, undefined);
    pool.setTimeLimit(timeLimitMs);
    check(() => pool.run(index, address, 2), words);
  } finally {
    Atomics.store(words, RELEASED, 1);
    runtime.close();
  }
}

test("a worker that crashes in a job ends the run, and is named", () =>
  withWorkerThat(
    () => call(int(1000)),
    (run) => assert.throws(run, /failed on worker thread 1/),
  ));

test("a worker's endless loop is stopped at the time limit", () =>
  withWorkerThat(
    () => loop(() => {}),
    (run) => assert.throws(run, Timeout),
    500,
  ));

test("a worker that falls silent in a job is given up after the time limit", () =>
  withWorkerThat(
    (words) => spinUntil(words, RELEASED),
    (run, words) => {
      const { now } = Date;
      // An hour passes once both jobs are under way, and the main thread has looked at the clock a few times more.
      let looks = 0;
      Date.now = () => now() + (Atomics.load(words, ENTERED) && ++looks > 2 ? 3_600_000 : 0);
      try {
        assert.throws(run, { name: "LimitError", message: /worker thread stopped answering/ });
      } finally {
        Date.now = now;
      }
    },
  ));
