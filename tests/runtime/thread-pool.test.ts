import assert from "node:assert/strict";
import { test } from "node:test";
import { encodeModule } from "../../src/jit/targets/wasm/binary/encode-module.ts";
import { FunctionBuilder } from "../../src/jit/targets/wasm/binary/function-builder.ts";
import { MAX_PAGES } from "../../src/jit/targets/wasm/binary/host.ts";
import { atomic, drop, i32, unreachable } from "../../src/jit/targets/wasm/binary/instructions.ts";
import { ThreadPool } from "../../src/runtime/thread-pool.ts";

const [ENTERED, RELEASED] = [0, 1];

function spinUntil(code, word) {
  code.loop((start) => code.branchIf(i32.eqz(atomic.add(i32.const(4 * word), i32.const(0))), start));
}

/** Two jobs, of which a worker must take one: the main thread's lasts until the worker is in `onWorker`. */
async function withWorkerThat(onWorker, check) {
  const code = new FunctionBuilder();
  code.if(code.parameters[3].value, () => {
    code.emit(drop(atomic.add(i32.const(4 * ENTERED), i32.const(1))));
    onWorker(code);
  });
  spinUntil(code, ENTERED);
  code.emit(i32.const(0));
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  const words = new Int32Array(memory.buffer);
  const pool = new ThreadPool({ memory, reserve: () => 0 }, 2);
  try {
    await pool.ready();
    const kernel = pool.load(new WebAssembly.Module(encodeModule({ functions: [code.finish()] })));
    pool.setTimeLimit(60_000);
    check(() => pool.run(kernel, 0, 2), words);
  } finally {
    Atomics.store(words, RELEASED, 1);
    pool.close();
  }
}

test("a worker that crashes in a job ends the run, and is named", () =>
  withWorkerThat(
    (code) => code.emit(unreachable),
    (run) => assert.throws(run, /failed on worker thread 1/),
  ));

test("a worker that falls silent in a job is given up after the time limit", () =>
  withWorkerThat(
    (code) => spinUntil(code, RELEASED),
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
