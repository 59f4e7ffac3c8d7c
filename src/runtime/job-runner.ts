import { STOPPED } from "../jit/ir/constants.ts";
import { CONTROL, type SharedState, STOP } from "./control.ts";
import { callerFor } from "./hosts/callers.ts";
import type { KernelCaller } from "./hosts/host.ts";

/** One thread's instances of the kernels, and its share of the jobs. The main thread has one too. */
export class JobRunner {
  /** What went wrong, if this thread hit a fault. */
  fault?: unknown;
  readonly #shared: SharedState;
  readonly #thread: number;
  readonly #caller: KernelCaller;
  /** Index 0 means no kernel. */
  kernelCount = 1;

  /** `link` is what the host made for this thread. */
  constructor(shared: SharedState, thread: number, link: unknown) {
    this.#shared = shared;
    this.#thread = thread;
    this.#caller = callerFor(link, () => this.#mustStop());
  }

  add(module: unknown): number {
    this.#caller.add(module);
    return this.kernelCount++;
  }

  /** Claims and runs jobs until none is left. `prepare` runs with a job claimed, when the control words hold still. */
  work(prepare?: () => void): void {
    const { control } = this.#shared;
    while (Atomics.load(control, CONTROL.unclaimed) > 0) {
      const left = Atomics.sub(control, CONTROL.unclaimed, 1);
      if (left <= 0) return;
      const count = control[CONTROL.count];
      // Once the jobs are stopped, the rest count as finished without being run.
      const skipped = this.run(count - left, prepare)
        ? 0
        : Math.max(Atomics.exchange(control, CONTROL.unclaimed, 0), 0);
      if (Atomics.add(control, CONTROL.finished, 1 + skipped) + 1 + skipped === count)
        Atomics.notify(control, CONTROL.finished);
    }
  }

  /** Runs one job, and tells whether it came to its end. */
  run(job: number, prepare?: () => void): boolean {
    const { control } = this.#shared;
    try {
      prepare?.();
      if (this.#mustStop()) return false;
      const scratch = control[CONTROL.scratch] + this.#thread * control[CONTROL.scratchStride];
      if (this.#caller.call(control[CONTROL.kernel], scratch, control[CONTROL.argument], job, this.#thread) !== STOPPED)
        return true;
      this.#stop(STOP.timeout);
    } catch (error) {
      this.fault = error;
      this.#stop(STOP.fault);
    }
    return false;
  }

  #stop(reason: number): void {
    const { control } = this.#shared;
    if (Atomics.compareExchange(control, CONTROL.stop, STOP.none, reason) === STOP.none)
      Atomics.store(control, CONTROL.stoppedBy, this.#thread);
  }

  #mustStop(): boolean {
    const { control, epoch } = this.#shared;
    if (Date.now() - epoch > control[CONTROL.deadline]) this.#stop(STOP.timeout);
    return Atomics.load(control, CONTROL.stop) !== STOP.none;
  }
}
