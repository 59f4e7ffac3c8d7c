import type { Session } from "../device/device.ts";
import { Device } from "../device/device.ts";
import type { ExtendedProgram } from "../extensions/mod.ts";
import { compileScene } from "../extensions/mod.ts";
import { readReferences } from "../judge/references.ts";
import type { TargetChoice } from "../runtime/target-names.ts";
import type { Scene } from "../scene/scene.ts";
import { explainError, Job, type JobOptions, type Outcome } from "./job.ts";
import { type Input, loadInput } from "./load-input.ts";
import type { BenchOptions } from "./measure-frames.ts";
import { noteWithoutRunning } from "./note-taker.ts";
import { type FrameOptions, type Host, renderFrames } from "./render-frames.ts";
import { isShaderInput } from "./shader-file.ts";

/** From this many pixels, over all frames, a scene will surely use the workers, so they start while it is compiled. */
const LARGE_SCENE_PIXELS = 1_000_000;

export interface EngineOptions extends Host {
  /** If given, all of them work from the first frame on. Otherwise there is one a core, started when work repays it. */
  readonly threads?: number;
  /** Whether compiled shaders and kernels are kept on disk. They are by default. */
  readonly cache?: boolean;
  readonly target?: TargetChoice;
}

/** Does something with a scene that is compiled, and whose memory has its initial contents. */
export type Task = (job: Job, program: ExtendedProgram, session: Session) => void | Promise<void>;

/** Does more with a scene that has been rendered, in sessions of its own. */
export type Sequel = (job: Job, program: ExtendedProgram, device: Device) => void;

function surelyUsesWorkers({ images, frames }: Scene | ExtendedProgram): boolean {
  const sizes = [...images.values()].map(({ extent = [], samples }) => (extent[0] ?? 1) * (extent[1] ?? 1) * samples);
  return sizes.some((size) => size * frames >= LARGE_SCENE_PIXELS);
}

/**
 * Takes scenes to their outcomes, one at a time, keeping threads and kernels from one to the next. Whatever goes wrong
 * with a scene is in its outcome: no method rejects.
 */
export class Engine {
  readonly #options: EngineOptions;
  #device?: Device;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(options: EngineOptions = {}) {
    this.#options = options;
  }

  /** `afterwards` finds the outputs written and the expectations judged. */
  render(input: Input, options: FrameOptions = {}, afterwards?: Sequel): Promise<Outcome> {
    return this.run(input, options, async (job, program, session) => {
      await renderFrames(job, program, session, this.#options, options);
      if (!afterwards) return;
      // Sanitized shaders run only with the memory that the sanitizer gives them.
      const compilePlain = async () =>
        compileScene(await this.#load(job), { files: job.files, cache: this.#options.cache });
      afterwards(job, options.sanitize ? await compilePlain() : program, session.device);
    });
  }

  bench(input: Input, options: BenchOptions): Promise<Outcome> {
    return this.run(input, options, async (job, program, session) => {
      const { measureFrames } = await import("./measure-frames.ts");
      await session.device.pool.ready();
      await measureFrames(job, program, session, options);
    });
  }

  /** Finds all that can be found without running a command: it records every frame, and builds the first one's kernels. */
  check(input: Input, options: JobOptions = {}): Promise<Outcome> {
    return this.#enqueue(input, options, async (job, device) => {
      if (isShaderInput(input, options.shader))
        return (await import("./check-shader.ts")).checkShader(job, this.#options.cache);
      const program = await this.#compile(job, await this.#load(job));
      for (let frame = program.frames - 1; frame >= 0; frame--) {
        program.record(frame);
        await readReferences(job.files, program.checkpoints.flat());
      }
      job.warn(program.warnings);
      await readReferences(job.files, program.expectations);
      job.enter("link");
      const session = device.open(program);
      session.link(program.record(0));
      await noteWithoutRunning(job, program);
    });
  }

  run(input: Input, options: JobOptions, task: Task): Promise<Outcome> {
    return this.#enqueue(input, options, async (job, device) => {
      const wantsAllThreads = this.#options.threads !== undefined;
      if (wantsAllThreads) device.pool.start();
      const scene = await this.#load(job);
      if (surelyUsesWorkers(scene)) device.pool.grow();
      const program = await this.#compile(job, scene);
      job.enter("link");
      // Only now is the size of an image from a file known.
      if (!surelyUsesWorkers(scene) && surelyUsesWorkers(program)) device.pool.grow();
      const session = device.open(program);
      const setup = session.link(program.setup);
      if (wantsAllThreads) await device.pool.ready();
      job.run(setup);
      job.enter("link");
      await task(job, program, session);
    });
  }

  /** Ends the threads and frees the memory, once the scenes that are waiting are done. */
  async close(): Promise<void> {
    await this.#queue;
    this.#discardDevice();
  }

  #load(job: Job): Promise<Scene> {
    const overrides = new Map(Object.entries(job.options.params ?? {}));
    return loadInput(job.input, { files: job.files, overrides, cache: this.#options.cache });
  }

  async #compile(job: Job, scene: Scene): Promise<ExtendedProgram> {
    job.enter("compile");
    job.framesAt = scene.framesAt;
    const { sanitize, instruments: given = [] } = job.options;
    const instruments = sanitize ? [...given, (await import("../sanitize/sanitizer.ts")).SANITIZER] : given;
    const program = await compileScene(scene, { files: job.files, cache: this.#options.cache, instruments });
    job.warn(program.warnings);
    return program;
  }

  #enqueue(input: Input, options: JobOptions, work: (job: Job, device: Device) => Promise<void>): Promise<Outcome> {
    const outcome = this.#queue.then(async () => {
      const job = new Job(input, options);
      const { threads, target, cache = true } = this.#options;
      try {
        if (this.#device?.kernels.isCrowded) this.#discardDevice();
        this.#device ??= new Device({ threads, target, cache });
        job.ranOn = { threads: this.#device.pool.threads, target: this.#device.target };
        await work(job, this.#device);
        return job.finish();
      } catch (error) {
        const explained = explainError(error);
        // A thread may be dead, or the memory spent.
        if (explained.exitStatus === 3) this.#discardDevice();
        return job.finish(explained);
      }
    });
    this.#queue = outcome;
    return outcome;
  }

  #discardDevice(): void {
    this.#device?.close();
    this.#device = undefined;
  }
}
