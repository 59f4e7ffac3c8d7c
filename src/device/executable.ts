import { LimitError } from "../base/errors.ts";
import type { CommandBuffer, Control, Operation, QueryOperation } from "../commands/command-buffer.ts";
import type { LoadedKernel } from "../runtime/kernel-table.ts";
import { Timeout } from "../runtime/thread-pool.ts";
import { linkDispatch } from "./dispatch.ts";
import { GENERATED_LINKER, RAY_LINKER } from "./extensions.ts";
import { Graphics } from "./graphics/graphics.ts";
import { FrameState, type Instrumentation, LinkContext } from "./link-context.ts";
import type { Step } from "./linker.ts";
import type { Session } from "./session.ts";
import type { FrameResult, StepProfile } from "./statistics.ts";
import { linkTransfer } from "./transfers/link-transfer.ts";

export interface LinkOptions extends Instrumentation {
  /** Called at each checkpoint operation, with all before it done. */
  readonly onCheckpoint?: (index: number) => void;
}

export interface RunOptions {
  /** 0 for none, which is the default. */
  readonly timeoutSeconds?: number;
}

/** A command buffer that is linked for a device. It can be run any number of times. */
export class Executable {
  readonly #context: LinkContext;
  readonly #graphics?: Graphics;
  readonly #options: LinkOptions;
  readonly #steps: Step[] = [];
  #profile: StepProfile[] = [];
  #frameStart = 0;
  #stepStart = 0;

  constructor(session: Session, commands: CommandBuffer, options: LinkOptions) {
    this.#context = new LinkContext(session, options);
    this.#graphics = Graphics.for(this.#context, commands, this.#steps);
    this.#options = options;
    let endPass: Step | undefined;
    for (const operation of commands) {
      if (operation.kind === "beginPass") endPass = this.#beginStep("pass", operation);
      this.#link(operation);
      if (operation.kind === "endPass" && endPass) this.#steps.push(endPass);
    }
    this.#steps.unshift(this.#context.finish());
  }

  get kernels(): ReadonlySet<LoadedKernel> {
    return this.#context.kernels;
  }

  /** Throws a `LimitError` that names the command, if the time runs out. */
  run({ timeoutSeconds = 0 }: RunOptions = {}): FrameResult {
    const frame = new FrameState();
    this.#context.frame = frame;
    this.#context.session.device.pool.setTimeLimit(timeoutSeconds > 0 ? timeoutSeconds * 1000 : Infinity);
    this.#profile = [];
    this.#frameStart = performance.now();
    try {
      for (const step of this.#steps) step();
    } catch (error) {
      if (!(error instanceof Timeout)) throw error;
      throw new LimitError(`${frame.culprit?.command ?? "the frame"} was still running when the time limit passed`, {
        at: frame.culprit?.at,
        help: "look for an endless loop or a huge count, or raise --timeout",
      });
    }
    return {
      totalMs: performance.now() - this.#frameStart,
      stageMs: frame.stageMs,
      warnings: frame.warnings,
      steps: this.#profile,
      pixelHistory: this.#context.pixelWatch?.take(),
    };
  }

  #link(operation: Operation): void {
    const context = this.#context;
    switch (operation.kind) {
      case "beginPass":
      case "endPass":
      case "draw":
      case "clearAttachment":
      case "beginTransformFeedback":
      case "endTransformFeedback":
        this.#graphics?.link(operation);
        break;
      case "dispatch":
        this.#addStep("dispatch", operation, linkDispatch(context, operation));
        break;
      case "generatedCommands": {
        const draws = operation.bindPoint === "graphics" ? this.#graphics?.lateDraws() : undefined;
        const step = GENERATED_LINKER.loaded.linkGenerated(context, operation, draws);
        if (draws) this.#steps.push(step);
        else this.#addStep("dispatch", operation, step);
        break;
      }
      case "traceRays":
        this.#addStep("dispatch", operation, RAY_LINKER.loaded.linkTrace(context, operation));
        break;
      case "buildStructure":
      case "copyStructure":
        this.#addTransfer(operation, RAY_LINKER.loaded.linkStructure(context, operation));
        break;
      case "beginQuery":
      case "endQuery":
      case "writeTimestamp":
      case "resetQueries":
      case "copyQueryResults":
        this.#linkQuery(operation);
        break;
      case "beginConditional":
      case "endConditional":
      case "beginLabel":
      case "insertLabel":
      case "endLabel":
      case "checkpoint":
        this.#linkControl(operation);
        break;
      default:
        this.#addTransfer(operation, linkTransfer(context, operation));
    }
  }

  #addTransfer(operation: Operation, transfer: Step): void {
    this.#addStep("transfer", operation, () => {
      const started = performance.now();
      transfer();
      this.#context.frame.stageMs.transfers += performance.now() - started;
    });
  }

  #linkQuery(operation: QueryOperation): void {
    const context = this.#context;
    const { queries } = context.session;
    if (operation.kind === "writeTimestamp") this.#graphics?.finishDraws();
    else if (operation.kind === "beginQuery" || operation.kind === "endQuery") {
      const query = queries.get(operation.pool, operation.query);
      const others = context.activeQueries.filter((active) => active !== query);
      context.activeQueries = operation.kind === "beginQuery" ? [...others, query] : others;
    }
    this.#steps.push(queries.link(context, operation));
  }

  #linkControl(operation: Operation & Control): void {
    const context = this.#context;
    if (operation.kind === "beginConditional") {
      context.condition = () => (context.read(operation.predicate) !== 0) !== operation.inverted;
    } else if (operation.kind === "endConditional") context.condition = undefined;
    else if (operation.kind === "beginLabel") context.labels = [...context.labels, operation.label];
    else if (operation.kind === "endLabel") context.labels = context.labels.slice(0, -1);
    else if (operation.kind === "insertLabel" && context.profiles) {
      const marker = {
        kind: "marker",
        origin: operation,
        labels: [...context.labels, operation.label],
        durationMs: 0,
        work: [],
      } as const;
      this.#steps.push(() => this.#profile.push({ ...marker, startMs: performance.now() - this.#frameStart }));
    } else if (operation.kind === "checkpoint") {
      this.#graphics?.finishDraws();
      this.#steps.push(() => this.#options.onCheckpoint?.(operation.index));
    }
  }

  #addStep(kind: StepProfile["kind"], operation: Operation, step: Step): void {
    const end = this.#beginStep(kind, operation);
    this.#steps.push(step, end);
  }

  /** Adds the start of a pass, a dispatch or a transfer, and gives the step that ends it. */
  #beginStep(kind: StepProfile["kind"], operation: Operation): Step {
    const context = this.#context;
    const { labels } = context;
    this.#steps.push(() => {
      context.frame.culprit = operation;
      this.#stepStart = performance.now();
    });
    return () => {
      if (!context.profiles) return;
      const { work, overdraw } = context.frame;
      Object.assign(context.frame, { work: [], overdraw: undefined });
      this.#profile.push({
        kind,
        origin: operation,
        labels,
        startMs: this.#stepStart - this.#frameStart,
        durationMs: performance.now() - this.#stepStart,
        work,
        overdraw,
      });
    };
  }
}
