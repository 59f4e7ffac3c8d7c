import type { Picture } from "../assets/picture.ts";
import type { Diagnostic, Span } from "../base/diagnostic.ts";
import { DiskReader, type DiskReaderOptions } from "../base/disk-reader.ts";
import { InputError, LimitError, RastrumError, UnsupportedError } from "../base/errors.ts";
import { locate, Problems } from "../base/problems.ts";
import { counted } from "../base/quantities.ts";
import type { Executable, RunOptions } from "../device/executable.ts";
import type { FrameResult } from "../device/statistics.ts";
import type { Verdicts } from "../judge/examiner.ts";
import type { Figure, IllustratedReport } from "../report/report.ts";
import { type ExpectationReport, type OutputReport, type Phase, type SceneReport, STATUSES } from "../report/report.ts";
import { toMessage } from "../report/to-message.ts";
import type { Instrument } from "../shader/debug/instrument.ts";
import { type Input, inputName } from "./load-input.ts";
import type { ShaderSettings } from "./shader-file.ts";

export const DEFAULT_TIMEOUT_SECONDS = 300;

/** Known by its words, because a package that is denied its own files may throw them in an error of another class. */
const DENO_REFUSAL = /(?<=Requires )\w+ access.*?, run again with the --allow-\w+ flag/;

export interface JobOptions {
  /** New texts for the scene's params. */
  readonly params?: Readonly<Record<string, string>>;
  /** A folder that the scene's reads may not leave. */
  readonly root?: string;
  /** For the whole scene; 0 for none. */
  readonly timeoutSeconds?: number;
  /** Whether a warning is an error. */
  readonly strict?: boolean;
  /** For an input that is a shader file, which only `check` takes. */
  readonly shader?: ShaderSettings;
  /** Warnings about how the job was asked for, which fail no strict job. */
  readonly remarks?: readonly Diagnostic[];
  /** Whether to find what is defined here but not on a GPU. */
  readonly sanitize?: boolean;
  /** What is added to the scene's shaders. */
  readonly instruments?: readonly Instrument[];
  readonly onRead?: DiskReaderOptions["onRead"];
}

/** A copy of an output: a picture, the frames of an animation, or a buffer's bytes. */
export type KeptOutput = Picture | Picture[] | Uint8Array;

/** How a job ended, well or not. */
export interface Outcome extends IllustratedReport {
  /** Warnings, failed expectations, errors and notes, in that order. */
  readonly diagnostics: readonly Diagnostic[];
  /** The absolute path of each file that was read or missed. */
  readonly dependencies: readonly string[];
  /** By name, if the outputs were to be kept. */
  readonly kept: ReadonlyMap<string, KeptOutput>;
  /** Whether the scene was refused for needing something that Rastrum lacks. */
  readonly isUnsupported: boolean;
}

/** The clock, the time limit and the findings of one scene on its way through an engine. */
export class Job implements Verdicts {
  readonly input: Input;
  readonly options: JobOptions;
  readonly outputs: OutputReport[] = [];
  readonly expectations: ExpectationReport[] = [];
  readonly failures: Diagnostic[] = [];
  /** On why a picture shows nothing. They fail no job, strict or not. */
  readonly notes: Diagnostic[] = [];
  readonly figures: Figure[] = [];
  readonly kept = new Map<string, KeptOutput>();
  /** The parts of the report that only some kinds of job have. */
  findings: Partial<SceneReport> = {};
  ranOn: Pick<SceneReport, "threads" | "target"> = { threads: 0 };
  frames = 0;
  debugger?: Outcome["debugger"];
  /** What is blamed if the time runs out between commands. */
  framesAt?: Span;
  readonly #problems = new Problems();
  readonly #phaseMs: Record<Phase, number> = { load: 0, compile: 0, link: 0, render: 0, write: 0, judge: 0 };
  readonly #started = performance.now();
  #phase: Phase = "load";
  #phaseStarted = this.#started;
  #files?: DiskReader;

  constructor(input: Input, options: JobOptions) {
    this.input = input;
    this.options = options;
  }

  /** Made on first use, so that a root folder which is missing fails the job and no more. */
  get files(): DiskReader {
    this.#files ??= new DiskReader({ root: this.options.root, onRead: this.options.onRead });
    return this.#files;
  }

  /** Time counts towards a phase until the next is entered. */
  enter(phase: Phase): void {
    const now = performance.now();
    this.#phaseMs[this.#phase] += now - this.#phaseStarted;
    this.#phase = phase;
    this.#phaseStarted = now;
  }

  /** Notes each warning once. A strict job ends here if there is one. */
  warn(warnings: readonly Diagnostic[]): void {
    for (const warning of warnings) this.#problems.add(warning);
    if (this.options.strict && warnings.length > 0) {
      throw new InputError(this.#problems.warnings.splice(0).map((warning) => ({ ...warning, severity: "error" })));
    }
  }

  /** The limit, and how much of it has passed by now. */
  get timeLimit(): Required<RunOptions> {
    const { timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = this.options;
    return { timeoutSeconds, spentSeconds: (performance.now() - this.#started) / 1000 };
  }

  /** Runs a command buffer within what is left of the time limit. Its warnings are the job's, unless they are taken. */
  run(executable: Executable, takeWarnings = (warnings: readonly Diagnostic[]) => this.warn(warnings)): FrameResult {
    const { timeoutSeconds, spentSeconds } = this.timeLimit;
    if (timeoutSeconds > 0 && spentSeconds >= timeoutSeconds)
      throw locate(timeLimitError(timeoutSeconds, this.frames), this.framesAt);
    this.enter("render");
    const result = executable.run({ timeoutSeconds, spentSeconds });
    takeWarnings(result.warnings);
    return result;
  }

  finish(error?: RastrumError): Outcome {
    this.enter(this.#phase);
    const warnings = [...(this.options.remarks ?? []), ...this.#problems.warnings];
    const errors = error?.diagnostics ?? [];
    const report: SceneReport = {
      scene: inputName(this.input),
      params: this.options.params ?? {},
      status: STATUSES[error?.exitStatus ?? Math.min(this.failures.length, 1)],
      diagnostics: [...warnings, ...errors, ...this.notes].map(toMessage),
      ...this.ranOn,
      frames: this.frames,
      totalMs: this.#phaseStarted - this.#started,
      phaseMs: this.#phaseMs,
      outputs: this.outputs,
      expectations: this.expectations,
      ...this.findings,
    };
    const diagnostics = [...warnings, ...this.failures, ...errors, ...this.notes];
    return {
      report,
      figures: this.figures,
      debugger: this.debugger,
      diagnostics,
      dependencies: [...(this.#files?.paths ?? [])],
      kept: this.kept,
      isUnsupported: error instanceof UnsupportedError,
    };
  }
}

/** For a job that ran out of time outside any command. `frames` is how many it had finished, if that is known. */
export function timeLimitError(seconds: number, frames?: number): LimitError {
  const after = frames === undefined ? "" : ` after ${counted(frames, "frame")}`;
  return new LimitError(`the time limit of ${seconds} s passed${after}`, {
    help: "raise --timeout, or give 0 for no limit",
  });
}

/** Passes on an error that is meant for the user, and dresses any other as a fault of Rastrum's. */
export function explainError(error: unknown): RastrumError {
  if (error instanceof RastrumError) return error;
  const message = String(error instanceof Error ? error.message : error);
  const [refusal] = DENO_REFUSAL.exec(message) ?? [];
  if (refusal) return new InputError(`Deno denies ${refusal}`);
  const frames = error instanceof Error ? (error.stack?.match(/(?<=^\s+)at .*/gm) ?? []) : [];
  return new LimitError(`internal fault: ${message}`, {
    notes: frames.slice(0, 8).map((frame) => ({ message: frame })),
    help: "this is a bug in Rastrum; please report it with the scene",
  });
}
