/** The words through which the main thread hands out jobs. Those that change with every job have a cache line each. */
export const CONTROL = {
  kernel: 0,
  argument: 1,
  count: 2,
  /** Thread 0's scratch memory, and the distance to the next thread's. */
  scratch: 3,
  scratchStride: 4,
  kernelCount: 5,
  /** In milliseconds from the pool's epoch. */
  deadline: 6,
  /** Why the jobs were stopped, and the thread that stopped them. */
  stop: 7,
  stoppedBy: 8,
  readyWorkers: 9,
  closed: 10,
  /** Rises whenever there is news for a sleeping worker. */
  signal: 16,
  unclaimed: 32,
  finished: 48,
  length: 64,
} as const;

export const STOP = { none: 0, timeout: 1, fault: 2 } as const;
export const NO_DEADLINE = 0x7fffffff;

/** What every thread of a pool shares. */
export interface SharedState {
  readonly control: Int32Array;
  /** From `Date.now`, the one clock that all threads agree on. */
  readonly epoch: number;
}

/** The next phase of a frame usually comes within this time, and waking a thread takes about as long. */
const SPIN_MS = 0.3;

/** Waits for a word to change: first busily, then asleep for at most `sleepMs`. */
export function awaitChange(control: Int32Array, word: number, value: number, sleepMs?: number): void {
  const until = performance.now() + SPIN_MS;
  while (Atomics.load(control, word) === value) {
    if (performance.now() > until) {
      Atomics.wait(control, word, value, sleepMs);
      return;
    }
  }
}
