import { type Entry, instantiate, SPILL_BYTES } from "../jit/targets/wasm/binary/host.ts";
import { CONTROL, type SharedState, STOP } from "./control.ts";

/** Unwinds a kernel when the jobs have been stopped. */
class Stopped extends Error {}

/** One thread's instances of the kernels, and its share of the jobs. The main thread has one too. */
export class JobRunner {
  /** What went wrong, if this thread hit a fault. */
  fault?: unknown;
  readonly #shared: SharedState;
  readonly #thread: number;
  /** Index 0 means no kernel. */
  readonly #table = new WebAssembly.Table({ element: "anyfunc", initial: 1 });
  readonly #entries: Entry[] = [() => 0];

  constructor(shared: SharedState, thread: number) {
    this.#shared = shared;
    this.#thread = thread;
  }

  get kernelCount(): number {
    return this.#entries.length;
  }

  /** Every thread adds the same modules in the same order, so an index means the same on all. */
  add(module: WebAssembly.Module): number {
    const [memory, spills] = [this.#shared.memory, this.#shared.spills + this.#thread * SPILL_BYTES];
    const entry = instantiate(module, { memory, spills, table: this.#table, poll: this.#poll });
    this.#table.grow(1, entry);
    return this.#entries.push(entry) - 1;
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
      this.#checkStop();
      const scratch = control[CONTROL.scratch] + this.#thread * control[CONTROL.scratchStride];
      this.#entries[control[CONTROL.kernel]](scratch, control[CONTROL.argument], job, this.#thread);
      return true;
    } catch (error) {
      if (!(error instanceof Stopped)) {
        this.fault = error;
        this.#stop(STOP.fault);
      }
      return false;
    }
  }

  #stop(reason: number): void {
    const { control } = this.#shared;
    if (Atomics.compareExchange(control, CONTROL.stop, STOP.none, reason) === STOP.none)
      Atomics.store(control, CONTROL.stoppedBy, this.#thread);
  }

  #checkStop(): void {
    const { control, epoch } = this.#shared;
    if (Date.now() - epoch > control[CONTROL.deadline]) this.#stop(STOP.timeout);
    if (Atomics.load(control, CONTROL.stop) !== STOP.none) throw new Stopped();
  }

  readonly #poll = (): number => {
    this.#checkStop();
    return (performance.now() * 1000) | 0;
  };
}
