import type { Diagnostic } from "../base/diagnostic.ts";
import type { Origin } from "../commands/command-buffer.ts";
import type { Buffer, BufferAddress, Image } from "../commands/resources.ts";
import type { ScratchLayout } from "../kernels/scratch-layout.ts";
import type { Kernel } from "../shader/ir/mod.ts";
import { PixelWatch } from "./graphics/pixel-watch.ts";
import type { Heap } from "./heap.ts";
import type { Linker } from "./linker.ts";
import type { Query } from "./queries.ts";
import type { Session } from "./session.ts";
import { Counters, type Place, type Stage, type StepProfile, type WorkProfile } from "./statistics.ts";
import type { LoadedKernel } from "./threads/kernel-table.ts";

const PAGE_BYTES = 4096;

/** What to find out beside the picture. It makes a frame slower, and changes no result. */
export interface Instrumentation {
  /** Count and time every draw. The others imply it. */
  readonly profile?: boolean;
  /** Count the fragments on every pixel of every pass. */
  readonly overdraw?: boolean;
  /** Keep the history of this pixel, in every pass that has it. */
  readonly watchPixel?: readonly [x: number, y: number];
}

/** What one execution has gathered so far. */
export class FrameState {
  readonly stageMs: Record<Stage, number> = { geometry: 0, tiles: 0, compute: 0, transfers: 0 };
  readonly warnings: Diagnostic[] = [];
  /** The draws or the dispatch of the step that is running, when profiling. */
  work: WorkProfile[] = [];
  overdraw?: StepProfile["overdraw"];
  /** The command to blame if the time runs out now. */
  culprit?: Origin;
}

/** Takes the counts of a draw or a dispatch to the profile, and to the queries that were active round it. */
export type CounterSink = (counters: Counters) => void;

/** The state of a command buffer at the operation that is being linked, and the device that it is linked for. */
export class LinkContext implements Linker {
  readonly session: Session;
  readonly heap: Heap;
  readonly profiles: boolean;
  readonly countsOverdraw: boolean;
  readonly pixelWatch?: PixelWatch;
  frame = new FrameState();
  labels: readonly string[] = [];
  activeQueries: readonly Query[] = [];
  /** Whether conditional rendering lets a command through, when it runs. */
  condition?: () => boolean;
  #scratchWanted = 0;
  #scratchBytes = -1;

  constructor(session: Session, { profile = false, overdraw = false, watchPixel }: Instrumentation) {
    this.session = session;
    this.heap = session.device.heap;
    this.profiles = profile || overdraw || watchPixel !== undefined;
    this.countsOverdraw = overdraw;
    this.pixelWatch = watchPixel && new PixelWatch(this.heap, watchPixel);
  }

  addressOf(place: Buffer | Image | BufferAddress): number {
    return this.session.addressOf(place);
  }

  /** The unsigned word at an address, now. */
  word(address: number): number {
    return this.heap.ints[address >>> 2] >>> 0;
  }

  kernel(key: string, define: (scratch: ScratchLayout) => Kernel): LoadedKernel {
    const kernel = this.session.device.kernels.get(key, define);
    this.needScratch(kernel.scratchBytes);
    return kernel;
  }

  needScratch(bytes: number): void {
    this.#scratchWanted = Math.max(this.#scratchWanted, bytes);
  }

  parallel(kernel: LoadedKernel, argument: number, count: number): void {
    this.#prepareScratch();
    this.session.device.pool.run(kernel.index, argument, count);
  }

  /** Like `parallel`, and charges the time to a stage. */
  run(stage: Stage, kernel: LoadedKernel, argument: number, count: number, inOrder: boolean): void {
    const started = performance.now();
    this.#prepareScratch();
    this.session.device.pool.run(kernel.index, argument, count, inOrder);
    this.frame.stageMs[stage] += performance.now() - started;
  }

  placeOf(origin: Origin): Place {
    return { origin, labels: this.labels };
  }

  /** Undefined if nobody wants this command's counts. The result is called each time that the command runs. */
  counterSink(origin: Origin, pipeline: string): (() => CounterSink) | undefined {
    const { activeQueries } = this;
    if (!this.profiles && activeQueries.length === 0) return undefined;
    const place = this.placeOf(origin);
    return () => {
      const totals = activeQueries.map(({ counters }) => counters);
      if (this.profiles)
        totals.push(
          this.frame.work[this.frame.work.push({ ...place, pipeline, counters: new Counters() }) - 1].counters,
        );
      return (counters) => {
        for (const total of totals) total.add(counters);
      };
    };
  }

  /** Some kernels are made only when a step finds that it needs them, so this is settled just before each run. */
  #prepareScratch(): void {
    if (this.#scratchWanted <= this.#scratchBytes) return;
    const { pool } = this.session.device;
    this.#scratchBytes = Math.ceil(this.#scratchWanted / PAGE_BYTES) * PAGE_BYTES;
    pool.setScratch(this.heap.reserve(this.#scratchBytes * pool.threads, PAGE_BYTES), this.#scratchBytes);
  }
}
