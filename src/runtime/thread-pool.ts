import type { MessagePort } from "node:worker_threads";
import { builtIn } from "../base/built-in.ts";
import { LimitError } from "../base/errors.ts";
import { entryScript } from "../base/installation.ts";
import { awaitChange, CONTROL, NO_DEADLINE, type SharedState, STOP } from "./control.ts";
import type { Heap } from "./heap.ts";
import type { Host } from "./hosts/host.ts";
import { JobRunner } from "./job-runner.ts";
import type { WorkerData } from "./worker.ts";

/** A worker costs tens of milliseconds to start, so it is not started before this much work has been done without it. */
const WORTH_WORKERS_MS = 15;
/** Deno holds the calling thread while a worker boots, so there each must be earned by more work. */
const WORKERS_AT_ONCE = "Deno" in globalThis ? 1 : Infinity;
/** How long past the deadline a worker may stay silent before it is taken for dead. */
const GRACE_MS = 5000;
const WAKE_MS = 100;

/** The time limit passed while this thread was running a job. */
export class Timeout extends Error {
  readonly thread: number;

  constructor(thread: number) {
    super("the time limit has passed");
    this.thread = thread;
  }
}

/** Runs kernels over ranges of jobs. The calling thread works too, and workers join in as soon as they have started. */
export class ThreadPool {
  readonly threads: number;
  readonly #shared: SharedState;
  readonly #runner: JobRunner;
  readonly #host: Host;
  readonly #links: readonly unknown[];
  readonly #modules: unknown[] = [];
  readonly #ports: MessagePort[] = [];
  #startFailure?: Error;
  #busyMs = 0;
  /** Whether a worker may still be inside a kernel. */
  #hasStray = false;

  constructor(host: Host, heap: Heap, threads: number) {
    this.#host = host;
    this.threads = threads;
    const control = new Int32Array(new SharedArrayBuffer(4 * CONTROL.length));
    control[CONTROL.deadline] = NO_DEADLINE;
    this.#shared = { control, epoch: Date.now() };
    this.#links = Array.from({ length: threads }, () => host.linkThread((bytes) => heap.reserve(bytes)));
    this.#runner = new JobRunner(this.#shared, 0, this.#links[0]);
  }

  /** For work that will repay more threads, though perhaps not all. */
  grow(): void {
    this.start(Math.min(this.#ports.length + WORKERS_AT_ONCE, this.threads - 1));
  }

  start(workers = this.threads - 1): void {
    while (this.#ports.length < workers) {
      const { MessageChannel, Worker } = builtIn("node:worker_threads");
      const { port1, port2 } = new MessageChannel();
      const thread = this.#ports.push(port1);
      const workerData: WorkerData = { ...this.#shared, thread, link: this.#links[thread], port: port2 };
      const worker = new Worker(entryScript("worker"), { workerData, transferList: [port2] });
      worker.on("error", (error: Error) => {
        this.#startFailure = error;
      });
      worker.unref();
      for (const module of this.#modules) port1.postMessage(module);
    }
  }

  /** Starts the workers and waits until all are there. */
  async ready(): Promise<void> {
    this.start();
    while (Atomics.load(this.#shared.control, CONTROL.readyWorkers) < this.threads - 1) {
      if (this.#startFailure)
        throw new LimitError(`a worker thread could not start: ${this.#startFailure.message}`, {
          help: "try --threads 1",
        });
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
  }

  /** Gives the kernel's index in every thread's table. `tables` is the address of its constant tables. */
  load(code: Uint8Array<ArrayBuffer>, tables: number): number {
    const module = this.#host.load(code, tables);
    const index = this.#runner.add(module);
    this.#modules.push(module);
    for (const port of this.#ports) port.postMessage(module);
    Atomics.store(this.#shared.control, CONTROL.kernelCount, index + 1);
    return index;
  }

  /** From now; `Infinity` for none. */
  setTimeLimit(milliseconds: number): void {
    const { control, epoch } = this.#shared;
    control[CONTROL.deadline] = Math.min(Date.now() - epoch + milliseconds, NO_DEADLINE);
    this.#host.setDeadline?.(epoch + control[CONTROL.deadline]);
  }

  /** For work that the calling thread does between jobs. */
  checkTime(): void {
    const { control, epoch } = this.#shared;
    if (Date.now() - epoch > control[CONTROL.deadline]) throw new Timeout(0);
  }

  setScratch(address: number, stride: number): void {
    this.#shared.control.set([address, stride], CONTROL.scratch);
  }

  scratchOf(thread: number): number {
    const { control } = this.#shared;
    return (control[CONTROL.scratch] >>> 0) + thread * control[CONTROL.scratchStride];
  }

  /** Returns when every job is done. With `inOrder`, this thread runs them all, one after another. */
  run(kernel: number, argument: number, count: number, inOrder = false): void {
    const { control } = this.#shared;
    if (control[CONTROL.closed]) throw new Error("the thread pool is closed");
    control[CONTROL.kernel] = kernel;
    control[CONTROL.argument] = argument;
    control[CONTROL.count] = count;
    control[CONTROL.stop] = STOP.none;
    if (inOrder || count <= 1 || this.threads === 1) {
      for (let job = 0; job < count && this.#runner.run(job); ) job++;
    } else this.#share(count);

    if (control[CONTROL.stop] === STOP.timeout) throw new Timeout(control[CONTROL.stoppedBy]);
    if (control[CONTROL.stop] === STOP.fault) {
      const thread = control[CONTROL.stoppedBy];
      throw thread === 0 ? this.#runner.fault : new Error(`a kernel failed on worker thread ${thread}`);
    }
  }

  close(): void {
    Atomics.store(this.#shared.control, CONTROL.closed, 1);
    this.#signal();
    for (const port of this.#ports) port.close();
    if (!this.#hasStray) this.#host.close?.();
  }

  #share(count: number): void {
    const { control, epoch } = this.#shared;
    Atomics.store(control, CONTROL.finished, 0);
    Atomics.store(control, CONTROL.unclaimed, count);
    this.#signal();
    if (this.#ports.length === this.threads - 1) this.#runner.work();
    else this.#workShortHanded();
    for (
      let done = Atomics.load(control, CONTROL.finished);
      done < count;
      done = Atomics.load(control, CONTROL.finished)
    ) {
      awaitChange(control, CONTROL.finished, done, WAKE_MS);
      this.#hasStray = Date.now() - epoch - GRACE_MS > control[CONTROL.deadline];
      if (this.#hasStray) throw new LimitError("a worker thread stopped answering");
    }
  }

  #workShortHanded(): void {
    let started = performance.now() - this.#busyMs;
    this.#runner.work(() => {
      this.#busyMs = performance.now() - started;
      if (this.#busyMs <= WORTH_WORKERS_MS) return;
      this.grow();
      this.#busyMs = 0;
      started = performance.now();
    });
  }

  #signal(): void {
    Atomics.add(this.#shared.control, CONTROL.signal, 1);
    Atomics.notify(this.#shared.control, CONTROL.signal);
  }
}
