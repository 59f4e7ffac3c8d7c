// A worker never returns to its event loop: it sleeps on shared memory, and picks up new kernels without waiting.
import { type MessagePort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { awaitChange, CONTROL, type SharedState } from "./control.ts";
import { JobRunner } from "./job-runner.ts";

export interface WorkerData extends SharedState {
  readonly thread: number;
  /** What the host made for this thread. */
  readonly link: unknown;
  /** Brings the kernels' modules. */
  readonly port: MessagePort;
}

const data: WorkerData = workerData;
const { control, port } = data;
const runner = new JobRunner(data, data.thread, data.link);

function receiveKernels(): void {
  while (runner.kernelCount < Atomics.load(control, CONTROL.kernelCount)) {
    const received = receiveMessageOnPort(port);
    if (received) runner.add(received.message);
  }
}

Atomics.add(control, CONTROL.readyWorkers, 1);
for (;;) {
  const signal = Atomics.load(control, CONTROL.signal);
  if (Atomics.load(control, CONTROL.closed)) break;
  receiveKernels();
  runner.work(receiveKernels);
  awaitChange(control, CONTROL.signal, signal);
}
port.close();
