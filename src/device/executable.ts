import { LimitError } from "../base/errors.ts";
import { locate } from "../base/problems.ts";
import type { Control, ExtensionOperation, Operation, Origin, QueryOperation } from "../commands/command-buffer.ts";
import type { DrawRun, PackedCommands } from "../commands/draw-run.ts";
import type { Rehearsal } from "../kernels/rehearse.ts";
import type { LoadedKernel } from "../runtime/kernel-table.ts";
import { Timeout } from "../runtime/thread-pool.ts";
import type { DialectFactory } from "../shader/translate/dialect.ts";
import { linkDispatch } from "./dispatch.ts";
import type { DrawHooks } from "./graphics/graphics.ts";
import { Graphics } from "./graphics/graphics.ts";
import type { PassPlanes } from "./graphics/tile-transfers.ts";
import { FrameState, type Instrumentation, LinkContext } from "./link-context.ts";
import type { Step } from "./linker.ts";
import type { MemoryHooks, SessionMemory } from "./session-memory.ts";
import type { FrameResult } from "./statistics.ts";
import { StepList } from "./step-list.ts";
import { linkTransfer } from "./transfers/link-transfer.ts";

export interface LinkOptions extends Instrumentation {
  readonly census?: Instrumentation["census"] & DrawHooks;
  /** Called at each checkpoint operation, with all before it done. */
  readonly onCheckpoint?: (index: number, open?: PassPlanes) => void;
  /** Gives a step to run before the operation at an index, counting every draw. It is asked where no pass is open. */
  readonly stepBefore?: (index: number) => Step | undefined;
}

export interface RunOptions {
  /** 0 for none, which is the default. */
  readonly timeoutSeconds?: number;
  /** How much of that time had passed before this run. */
  readonly spentSeconds?: number;
}

/** The command buffer that is being linked, as an extension sees it. */
export interface LinkHost {
  readonly context: LinkContext;
  readonly steps: StepList;
  /** Absent if it has no pass. */
  readonly graphics?: Graphics;
}

/** An extension's part in linking one command buffer. */
export interface ExtensionLinker {
  /** Adds the steps of one of its operations. */
  link?(operation: Origin & ExtensionOperation): void;
  /** Adds steps where no pass is open: after `previous` and before `next`, each absent at an end. */
  between?(previous: Operation | undefined, next: Operation | undefined): void;
  /** Its part in every draw. */
  readonly draws?: DrawHooks;
}

/** How an extension takes part in linking and running. */
export interface DeviceHooks extends MemoryHooks {
  /** What it adds to the shaders of every stage. */
  readonly dialect?: DialectFactory;
  /** That of its own stages, for `check` of a shader that is in no scene. */
  readonly rehearsal?: Rehearsal;
  linker?(host: LinkHost): ExtensionLinker;
}

/** A command buffer that is linked for a device. It can be run any number of times. */
export class Executable {
  readonly #context: LinkContext;
  readonly #steps: StepList;
  readonly #graphics?: Graphics;
  readonly #linkers = new Map<string, ExtensionLinker | undefined>();
  readonly #options: LinkOptions;
  readonly #prepare: Step;

  constructor(
    session: SessionMemory,
    extensions: ReadonlyMap<string, DeviceHooks>,
    commands: PackedCommands,
    options: LinkOptions,
  ) {
    const context = new LinkContext(
      session,
      [...extensions.values()].flatMap(({ dialect }) => dialect ?? []),
      options,
    );
    const steps = new StepList(context);
    const graphics = Graphics.for(context, commands, steps);
    [this.#context, this.#steps, this.#graphics, this.#options] = [context, steps, graphics, options];
    for (const [name, extension] of extensions) {
      const linker = extension.linker?.({ context, steps, graphics });
      this.#linkers.set(name, linker);
      if (linker?.draws) graphics?.install(linker.draws);
    }
    if (options.census) graphics?.install(options.census);
    let endPass: Step | undefined;
    // A run of draws lies inside a pass, so it is never next to a place between passes.
    const single = (each?: Operation | DrawRun) => (each?.kind === "draws" ? undefined : each);
    const between = (next: number) => {
      const step = options.stepBefore?.(context.index);
      if (step) steps.add(step);
      for (const linker of this.#linkers.values())
        linker?.between?.(single(commands[next - 1]), single(commands[next]));
    };
    for (const [index, operation] of commands.entries()) {
      if (!endPass) between(index);
      if (operation.kind === "beginPass") endPass = steps.beginWork("pass", operation);
      try {
        this.#link(operation);
      } catch (error) {
        throw operation.kind !== "draws" && operation.at ? locate(error, operation.at) : error;
      }
      if (operation.kind !== "draws") context.index++;
      if (operation.kind === "endPass" && endPass) {
        steps.add(endPass);
        endPass = undefined;
      }
    }
    between(commands.length);
    this.#prepare = context.finish();
  }

  get kernels(): ReadonlySet<LoadedKernel> {
    return this.#context.kernels;
  }

  /** Throws a `LimitError` that names the command, if the time runs out. */
  run({ timeoutSeconds = 0, spentSeconds = 0 }: RunOptions = {}): FrameResult {
    const frame = new FrameState();
    this.#context.frame = frame;
    this.#context.session.device.pool.setTimeLimit(
      timeoutSeconds > 0 ? (timeoutSeconds - spentSeconds) * 1000 : Infinity,
    );
    try {
      this.#prepare();
      const timed = this.#steps.run();
      return {
        ...timed,
        stageMs: frame.stageMs,
        warnings: frame.warnings,
        pixelHistory: this.#context.pixelWatch?.take(),
        log: this.#context.log?.take(),
      };
    } catch (error) {
      if (!(error instanceof Timeout)) throw error;
      const log = this.#context.log?.take();
      if (log) this.#options.log?.onTimeout?.(log);
      const culprit = frame.culprit?.command ?? "the frame";
      throw new LimitError(`${culprit} was still running when the time limit of ${timeoutSeconds} s passed`, {
        at: frame.culprit?.at,
        help: "look for an endless loop or a huge count, or raise --timeout",
      });
    }
  }

  #link(operation: Operation | DrawRun): void {
    const context = this.#context;
    switch (operation.kind) {
      case "beginPass":
      case "endPass":
      case "draw":
      case "draws":
      case "clearAttachment":
        this.#graphics?.link(operation);
        break;
      case "dispatch":
        this.#steps.addWork("dispatch", operation, linkDispatch(context, operation));
        break;
      case "extension":
        this.#linkers.get(operation.extension)?.link?.(operation);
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
        this.#steps.addWork("transfer", operation, linkTransfer(context, operation));
    }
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
    this.#steps.add(queries.link(context, operation));
  }

  #linkControl(operation: Operation & Control): void {
    const context = this.#context;
    if (operation.kind === "beginConditional") {
      context.condition = () => (context.read(operation.predicate) !== 0) !== operation.inverted;
    } else if (operation.kind === "endConditional") context.condition = undefined;
    else if (operation.kind === "beginLabel") context.labels = [...context.labels, operation.label];
    else if (operation.kind === "endLabel") context.labels = context.labels.slice(0, -1);
    else if (operation.kind === "insertLabel" && context.profiles) this.#steps.addMarker(operation, operation.label);
    else if (operation.kind === "checkpoint") {
      this.#graphics?.finishDraws();
      this.#steps.add(() => this.#options.onCheckpoint?.(operation.index, this.#graphics?.planes));
    }
  }
}
