import type { Diagnostic } from "../base/diagnostic.ts";
import type { Origin } from "../commands/command-buffer.ts";
import type { Addressable, BufferAddress, Subresource } from "../commands/resources.ts";
import type { Heap } from "../runtime/heap.ts";
import type { KernelGenerator, LoadedKernel } from "../runtime/kernel-table.ts";
import type { Shader } from "../shader/shader.ts";
import type { DialectFactory } from "../shader/translate/dialect.ts";
import type { Format } from "../vulkan/formats.ts";
import type { Linker, Step } from "./linker.ts";
import { PixelWatch } from "./pixel-watch.ts";
import type { Query } from "./queries.ts";
import type { SessionMemory } from "./session-memory.ts";
import { type LogOptions, ShaderLog } from "./shader-log.ts";
import { Counters, type StepProfile, type TimedStage, type WorkProfile } from "./statistics.ts";

const PAGE_BYTES = 4096;

/** What to find out beside the picture. It makes a frame slower, and changes no result. */
export interface Instrumentation {
  /** Count and time every draw. The others imply it. */
  readonly profile?: boolean;
  /** Count the fragments on every pixel of every pass. */
  readonly overdraw?: boolean;
  /** Keep the overdraw and the shading cost of every pixel of the open pass, for checkpoints to read. */
  readonly heatMaps?: boolean;
  /** Keep the history of this pixel, in every pass that has it. */
  readonly watchPixel?: readonly [x: number, y: number, layer?: number];
  /** Count what becomes of every sample, in the table whose address this gives. It goes without `watchPixel`. */
  readonly census?: { open(heap: Heap): number };
  /** What instrumented shaders are to log; by default, every invocation. */
  readonly log?: LogOptions;
}

/** What one execution has gathered so far. */
export class FrameState {
  readonly stageMs: Record<TimedStage, number> = { geometry: 0, tiles: 0, compute: 0, transfers: 0 };
  readonly warnings: Diagnostic[] = [];
  /** The draws or the dispatch of the step that is running, when profiling. */
  work: WorkProfile[] = [];
  overdraw?: StepProfile["overdraw"];
  /** The command to blame if the time runs out now. */
  culprit?: Origin;
}

/** The state of a command buffer at the operation that is being linked, and the device that it is linked for. */
export class LinkContext implements Linker {
  readonly session: SessionMemory;
  readonly heap: Heap;
  readonly dialects: readonly DialectFactory[];
  readonly profiles: boolean;
  readonly countsOverdraw: boolean;
  readonly keepsHeatMaps: boolean;
  readonly pixelWatch?: PixelWatch;
  readonly censusTable?: number;
  /** All that have been asked for, in order. */
  readonly kernels = new Set<LoadedKernel>();
  /** Absent until a command has an instrumented shader. */
  log?: ShaderLog;
  /** The place in the command buffer, with every draw an operation of its own. */
  index = 0;
  frame = new FrameState();
  labels: readonly string[] = [];
  activeQueries: readonly Query[] = [];
  /** Whether conditional rendering lets a command through, when it runs. */
  condition?: () => boolean;
  /** Whether any command that was linked is counted. */
  hasSinks = false;
  readonly #logOptions?: LogOptions;
  readonly #tallies = new Map<string, { readonly address: number; readonly bytes: number }>();
  #scratchBytes = 0;
  #scratch?: { readonly address: number; readonly bytes: number };
  #isLinked = false;

  constructor(
    session: SessionMemory,
    dialects: readonly DialectFactory[],
    { profile = false, overdraw = false, heatMaps = false, watchPixel, census, log }: Instrumentation,
  ) {
    this.session = session;
    this.dialects = dialects;
    this.#logOptions = log;
    this.heap = session.device.heap;
    this.profiles = profile || overdraw || heatMaps || watchPixel !== undefined || census !== undefined;
    this.censusTable = census?.open(this.heap);
    this.countsOverdraw = overdraw;
    this.keepsHeatMaps = heatMaps;
    this.pixelWatch = watchPixel && new PixelWatch(this.heap, watchPixel);
  }

  get addressTable(): Linker["addressTable"] {
    return this.session.addressTable;
  }

  addressOf(place: Addressable): number {
    return this.session.addressOf(place);
  }

  plainOf(subresource: Subresource, format: Format): Subresource {
    return this.session.plainOf(subresource, format);
  }

  openLog(origin: Origin, shaders: readonly Shader[]): number {
    this.log ??= new ShaderLog(this.heap, this.#logOptions);
    return this.log.open({ origin, index: this.index, shaders });
  }

  /** The unsigned word at an address, now. */
  word(address: number): number {
    return this.heap.ints[address >>> 2] >>> 0;
  }

  /** The same, for the word that lies `offset` bytes after a place in a buffer. */
  readonly read = (place: BufferAddress, offset = 0): number => this.word(this.addressOf(place) + offset);

  kernel<State>(generator: KernelGenerator<State>, state: NoInfer<State>): LoadedKernel {
    if (this.#isLinked) throw new Error(`${generator.name} is asked for after linking`);
    const kernel = this.session.device.kernels.get(generator, state);
    this.kernels.add(kernel);
    this.needScratch(kernel.scratchBytes);
    return kernel;
  }

  /** Memory for a count on each pixel of a pass. Passes share it, since no two are open at once. */
  tallyMemory(name: string, bytes: number): number {
    const known = this.#tallies.get(name);
    if (known && known.bytes >= bytes) return known.address;
    const address = this.heap.reserve(bytes);
    this.#tallies.set(name, { address, bytes });
    return address;
  }

  /** Gives each thread at least this much scratch memory. */
  needScratch(bytes: number): void {
    this.#scratchBytes = Math.max(this.#scratchBytes, Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES);
  }

  /** Ends the linking, and gives the step that must come first. */
  finish(): Step {
    const { pool } = this.session.device;
    if (this.#scratch?.bytes !== this.#scratchBytes) {
      const bytes = this.#scratchBytes;
      this.#scratch = { address: this.heap.reserve(bytes * pool.threads, PAGE_BYTES), bytes };
    }
    this.#isLinked = true;
    return () => this.#scratch && pool.setScratch(this.#scratch.address, this.#scratch.bytes);
  }

  /** Gives a step a way to link more, as if at the operation that is being linked now. */
  later(): <T>(link: () => T) => T {
    const { labels, activeQueries, condition, index } = this;
    return (link) => {
      Object.assign(this, { labels, activeQueries, condition, index });
      this.#isLinked = false;
      try {
        return link();
      } finally {
        this.finish()();
      }
    };
  }

  parallel(kernel: LoadedKernel, argument: number, count: number): void {
    this.session.device.pool.run(kernel.index, argument, count);
  }

  /** Like `parallel`, and charges the time to a stage. */
  run(stage: TimedStage, kernel: LoadedKernel, argument: number, count: number, inOrder: boolean): void {
    const started = performance.now();
    this.session.device.pool.run(kernel.index, argument, count, inOrder);
    this.frame.stageMs[stage] += performance.now() - started;
  }

  /** Whether anybody wants the counts of the command that is being linked. */
  get isCounting(): boolean {
    return this.profiles || this.activeQueries.length > 0;
  }

  /**
   * Undefined if nobody wants this command's counts. The result is called each time that the command runs, and gives
   * counters that the profile and the queries round the command share.
   */
  counterSink(origin: Origin, pipeline: string): (() => Counters) | undefined {
    if (!this.isCounting) return undefined;
    this.hasSinks = true;
    const { labels, activeQueries } = this;
    return () => {
      const counters = new Counters();
      if (this.profiles) this.frame.work.push({ origin, labels, pipeline, counters });
      for (const query of activeQueries) query.work.push(counters);
      return counters;
    };
  }
}
