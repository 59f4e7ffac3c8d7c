import type {
  Attachment,
  BeginPass,
  CommandBuffer,
  Control,
  Draw,
  Origin,
  PassOperation,
} from "../../commands/command-buffer.ts";
import type { CapturedWord } from "../../shader/shader.ts";
import type { LinkContext } from "../link-context.ts";
import type { Step } from "../linker.ts";
import { Batch, type RunningDraw, tilesAcross } from "./batch.ts";
import { DrawLinker } from "./link-draw.ts";
import { ChunkPlanner } from "./plan-chunks.ts";
import { TileTransfers } from "./tile-transfers.ts";
import { TransformFeedback } from "./transform-feedback.ts";

type FeedbackOperation = Extract<Control, { kind: "beginTransformFeedback" | "endTransformFeedback" }>;

const NO_CAPTURES: readonly CapturedWord[] = [];

/**
 * Links passes and their draws. Draws pile up in a batch; it is flushed early only where a command could tell that the
 * ones before it have not finished.
 */
export class Graphics {
  readonly #context: LinkContext;
  readonly #steps: Step[];
  readonly #batch: Batch;
  readonly #planner: ChunkPlanner;
  #pass?: {
    readonly draws: DrawLinker;
    readonly transfers: TileTransfers;
    readonly attachments: readonly Attachment[];
  };
  #feedback?: TransformFeedback;

  /** Undefined for a command buffer without passes, which then pays nothing for them. */
  static for(context: LinkContext, commands: CommandBuffer, steps: Step[]): Graphics | undefined {
    let mostTiles = -1;
    for (const operation of commands) {
      if (operation.kind === "beginPass")
        mostTiles = Math.max(
          mostTiles,
          tilesAcross(operation.area).reduce((a, b) => a * b),
        );
    }
    return mostTiles < 0 ? undefined : new Graphics(context, new Batch(context, mostTiles), steps);
  }

  private constructor(context: LinkContext, batch: Batch, steps: Step[]) {
    this.#context = context;
    this.#steps = steps;
    this.#batch = batch;
    this.#planner = new ChunkPlanner(context, batch);
  }

  link(operation: Origin & (PassOperation | Draw | FeedbackOperation)): void {
    const batch = this.#batch;
    const { condition } = this.#context;
    switch (operation.kind) {
      case "beginPass":
        this.#beginPass(operation);
        break;
      case "draw":
        this.#draw(operation);
        break;
      case "clearAttachment":
        this.#steps.push(() => (!condition || condition()) && batch.clear(operation));
        break;
      case "endPass":
        this.#endPass();
        break;
      default:
        this.#linkFeedback(operation);
    }
  }

  /** Adds a step after which all draws so far have had their effects. */
  finishDraws(): void {
    this.#steps.push(() => this.#batch.flush());
  }

  #beginPass(operation: BeginPass): void {
    const transfers = new TileTransfers(this.#context, operation);
    this.#pass = {
      draws: new DrawLinker(this.#context, operation, transfers.framebuffer),
      transfers,
      attachments: [...operation.colors, operation.depth, operation.stencil].filter((attachment) => !!attachment),
    };
    this.#steps.push(this.#batch.linkPass(operation, transfers));
  }

  #endPass(): void {
    const transfers = this.#pass?.transfers;
    this.#pass = undefined;
    this.#steps.push(() => {
      this.#batch.flush(true);
      this.#context.frame.overdraw = transfers?.readOverdraw();
    });
  }

  #draw(operation: Origin & Draw): void {
    const pass = this.#pass;
    if (!pass) throw new Error("a draw was recorded outside a pass");
    const [feedback, planner, { condition }] = [this.#feedback, this.#planner, this.#context];
    const draw = pass.draws.link(operation, feedback?.capturesOf(operation.state.vertex) ?? NO_CAPTURES);
    const hasEffects = draw.pipeline.geometryInOrder || draw.pipeline.tilesInOrder;
    const readBack = pass.attachments.filter((attachment) => reads(operation, attachment));
    for (const attachment of readBack) pass.transfers.keepInImage(attachment);

    if (hasEffects || readBack.length > 0) this.finishDraws();
    const uncounted: RunningDraw = { draw };
    this.#steps.push(() => {
      if (!condition || condition())
        planner.plan(draw.openSink ? { draw, sink: draw.openSink() } : uncounted, feedback);
    });
    if (hasEffects || readBack.length > 0) this.finishDraws();
  }

  #linkFeedback(operation: FeedbackOperation): void {
    const feedback =
      operation.kind === "beginTransformFeedback"
        ? new TransformFeedback(this.#context, operation.buffers)
        : this.#feedback;
    this.#feedback = operation.kind === "beginTransformFeedback" ? feedback : undefined;
    this.finishDraws();
    this.#steps.push(() =>
      feedback?.[operation.kind === "beginTransformFeedback" ? "begin" : "end"](operation.counters),
    );
  }
}

/** Whether a draw's shaders can see the level of an image that it draws on. */
function reads({ descriptors }: Draw, { target }: Attachment): boolean {
  return descriptors.some(({ elements }) =>
    elements.some(
      ({ view }) =>
        view?.image === target.image &&
        view.aspect === target.aspect &&
        view.mipLevel <= target.mipLevel &&
        target.mipLevel < view.mipLevel + view.levelCount,
    ),
  );
}
