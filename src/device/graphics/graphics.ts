import type {
  BeginPass,
  ClearAttachment,
  CommandBuffer,
  Control,
  Draw,
  Origin,
  PassOperation,
} from "../../commands/command-buffer.ts";
import type { MeshPlanner } from "../../extensions/mesh-shaders/mesh-planner.ts";
import { TransformFeedback } from "../../extensions/transform-feedback/link.ts";
import type { CapturedWord } from "../../shader/shader.ts";
import { MESH_PLANNER } from "../extensions.ts";
import type { LinkContext } from "../link-context.ts";
import type { Step } from "../linker.ts";
import { Batch, tilesAcross } from "./batch.ts";
import { DrawLinker, type LinkedDraw } from "./link-draw.ts";
import { ChunkPlanner } from "./plan-chunks.ts";
import { PreparedChunks } from "./prepared-chunks.ts";
import { TileTransfers } from "./tile-transfers.ts";

type FeedbackOperation = Extract<Control, { kind: "beginTransformFeedback" | "endTransformFeedback" }>;

interface LinkedPass {
  readonly begin: BeginPass;
  readonly draws: DrawLinker;
  readonly transfers: TileTransfers;
}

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
  #meshPlanner?: MeshPlanner;
  #pass?: LinkedPass;
  #prepared?: PreparedChunks;
  #feedback?: TransformFeedback;

  /** Undefined for a command buffer without passes, which then pays nothing for them. */
  static for(context: LinkContext, commands: CommandBuffer, steps: Step[]): Graphics | undefined {
    let mostTiles = -1;
    for (const operation of commands) {
      if (operation.kind !== "beginPass") continue;
      const [columns, rows] = tilesAcross(operation.area);
      mostTiles = Math.max(mostTiles, columns * rows);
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
    switch (operation.kind) {
      case "beginPass":
        this.#beginPass(operation);
        break;
      case "draw":
        this.#addDraw(linkDraw(this.#activePass.draws, operation, this.#feedback));
        break;
      case "clearAttachment":
        this.#linkClear(operation);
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
      begin: operation,
      draws: new DrawLinker(this.#context, operation, transfers.framebuffer),
      transfers,
    };
    this.#steps.push(this.#batch.linkPass(operation, transfers));
  }

  #linkClear(operation: ClearAttachment): void {
    const { condition } = this.#context;
    this.#steps.push(() => {
      if (!condition || condition()) this.#batch.clear(operation);
    });
  }

  #endPass(): void {
    const transfers = this.#pass?.transfers;
    this.#pass = undefined;
    this.#steps.push(() => {
      this.#batch.flush(true);
      this.#context.frame.overdraw = transfers?.readOverdraw();
    });
  }

  /** For draws at this place that are known only later. Each call of the result starts with no records to share. */
  lateDraws(): () => (operation: Origin & Draw) => Step {
    const [{ begin, transfers }, feedback] = [this.#activePass, this.#feedback];
    return () => {
      const draws = new DrawLinker(this.#context, begin, transfers.framebuffer);
      return (operation) => this.#stepFor(linkDraw(draws, operation, feedback), feedback);
    };
  }

  get #activePass(): LinkedPass {
    if (!this.#pass) throw new Error("a draw was recorded outside a pass");
    return this.#pass;
  }

  #addDraw(draw: LinkedDraw): void {
    const isPlain = !(this.#feedback || this.#context.condition || draw.openSink || hasEffects(draw));
    const cut = isPlain ? this.#planner.fixedCut(draw) : undefined;
    if (cut) this.#planner.planCut(this.#openPreparedChunks(), { draw }, cut, 0);
    else this.#steps.push(this.#stepFor(draw, this.#feedback));
  }

  /** Those of the last step, if it has such chunks; or else those of a new step. */
  #openPreparedChunks(): PreparedChunks {
    if (!this.#prepared || this.#steps.at(-1) !== this.#prepared.step) {
      this.#prepared = new PreparedChunks(this.#context.heap, this.#batch);
      this.#steps.push(this.#prepared.step);
    }
    return this.#prepared;
  }

  #stepFor(draw: LinkedDraw, feedback?: TransformFeedback): Step {
    const batch = this.#batch;
    const { condition } = this.#context;
    const planner = draw.operation.state.vertex.stage === "mesh" ? this.#linkMeshes(draw) : this.#planner;
    const standsAlone = hasEffects(draw);
    return () => {
      if (condition && !condition()) return;
      if (standsAlone) batch.flush();
      planner.plan({ draw, sink: draw.openSink?.() }, feedback);
      if (standsAlone) batch.flush();
    };
  }

  #linkMeshes(draw: LinkedDraw): Pick<ChunkPlanner, "plan"> {
    this.#meshPlanner ??= new MESH_PLANNER.loaded.MeshPlanner(this.#context, this.#batch);
    return this.#meshPlanner.link(draw);
  }

  #linkFeedback(operation: FeedbackOperation): void {
    this.finishDraws();
    if (operation.kind === "beginTransformFeedback") {
      const feedback = new TransformFeedback(this.#context, operation.buffers);
      this.#feedback = feedback;
      this.#steps.push(() => feedback.begin(operation.counters));
    } else {
      const feedback = this.#feedback;
      this.#feedback = undefined;
      this.#steps.push(() => feedback?.end(operation.counters));
    }
  }
}

function linkDraw(draws: DrawLinker, operation: Origin & Draw, feedback?: TransformFeedback): LinkedDraw {
  return draws.link(operation, feedback?.capturesOf(operation.state.vertex) ?? NO_CAPTURES);
}

function hasEffects({ pipeline, operation }: LinkedDraw): boolean {
  return pipeline.geometryInOrder || pipeline.tilesInOrder || (operation.state.task?.reflection.writesMemory ?? false);
}
