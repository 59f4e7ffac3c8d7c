import { locate } from "../../base/problems.ts";
import type { BeginPass, ClearAttachment, Draw, Origin, PassOperation } from "../../commands/command-buffer.ts";
import { viewsOf } from "../../commands/command-buffer.ts";
import type { DrawRun, PackedCommands } from "../../commands/draw-run.ts";
import type { Shader } from "../../shader/shader.ts";
import type { LinkContext } from "../link-context.ts";
import type { Step } from "../linker.ts";
import type { StepList } from "../step-list.ts";
import { Batch, tilesAcross } from "./batch.ts";
import { DrawLinker, type DrawSource, type LinkedDraw } from "./link-draw.ts";
import type { Planner } from "./plan-chunks.ts";
import { ChunkPlanner } from "./plan-chunks.ts";
import { PreparedChunks } from "./prepared-chunks.ts";
import type { StageHooks } from "./stages.ts";
import { type PassPlanes, TileTransfers } from "./tile-transfers.ts";

/** How an extension takes part in draws. */
export interface DrawHooks extends StageHooks {
  /** What plans a draw's chunks in place of `planner`, or round it; undefined to leave the draw as it is. */
  plannerOf?(draw: LinkedDraw, planner: Planner, batch: Batch): Planner | undefined;
}

interface LinkedPass {
  readonly begin: BeginPass;
  readonly views: readonly number[];
  readonly transfers: TileTransfers;
  /** Made for the first draw, and again after the hooks have changed. */
  draws?: DrawLinker;
}

/**
 * Links passes and their draws. Draws pile up in a batch; it is flushed early only where a command could tell that the
 * ones before it have not finished.
 */
export class Graphics {
  readonly #context: LinkContext;
  readonly #steps: StepList;
  readonly #batch: Batch;
  readonly #planner: ChunkPlanner;
  #hooks: readonly DrawHooks[] = [];
  #pass?: LinkedPass;
  #prepared?: PreparedChunks;
  /** The draws that are in no run. */
  readonly #looseDraws: (Origin & Draw)[] = [];

  /** Undefined for a command buffer without passes, which then pays nothing for them. */
  static for(context: LinkContext, commands: PackedCommands, steps: StepList): Graphics | undefined {
    let [mostTiles, mostInLayer] = [-1, 0];
    for (const operation of commands) {
      if (operation.kind !== "beginPass") continue;
      const [columns, rows] = tilesAcross(operation.area);
      mostInLayer = Math.max(mostInLayer, columns * rows);
      mostTiles = Math.max(mostTiles, columns * rows * operation.layerCount);
    }
    return mostTiles < 0 ? undefined : new Graphics(context, new Batch(context, { mostTiles, mostInLayer }), steps);
  }

  private constructor(context: LinkContext, batch: Batch, steps: StepList) {
    this.#context = context;
    this.#steps = steps;
    this.#batch = batch;
    this.#planner = new ChunkPlanner(context, batch);
  }

  /** Gives an extension a part in the draws from here on, after those that have one, until the result is called. */
  install(hooks: DrawHooks): () => void {
    const use = (all: readonly DrawHooks[]) => {
      this.#hooks = all;
      if (this.#pass) this.#pass.draws = undefined;
    };
    use([...this.#hooks, hooks]);
    return () => use(this.#hooks.filter((each) => each !== hooks));
  }

  link(operation: (Origin & (PassOperation | Draw)) | DrawRun): void {
    switch (operation.kind) {
      case "beginPass":
        this.#beginPass(operation);
        break;
      case "draw":
        this.#addDraw(operation, this.#looseDraws, this.#looseDraws.push(operation) - 1);
        break;
      case "draws":
        this.#addRun(operation);
        break;
      case "clearAttachment":
        this.#linkClear(operation);
        break;
      default:
        this.#endPass();
    }
  }

  /** Adds a step after which all draws so far have had their effects. */
  finishDraws(): void {
    this.#steps.add(() => this.#batch.flush());
  }

  /** For a step that follows `finishDraws`: those of the pass that is running, if one is. */
  get planes(): PassPlanes | undefined {
    return this.#batch.planes;
  }

  /** For draws at this place that are known only later. Each call of the result starts with no records to share. */
  lateDraws(): () => (operation: Origin & Draw) => Step {
    const [{ begin, transfers, views }, hooks] = [this.#activePass, this.#hooks];
    return () => {
      const draws = new DrawLinker(this.#context, begin, transfers.framebuffer, hooks);
      return (operation) => {
        const draw = draws.link(operation);
        return this.#stepFor(draw, this.#plannerOf(draw, hooks), views);
      };
    };
  }

  #beginPass(begin: BeginPass): void {
    const transfers = new TileTransfers(this.#context, begin);
    this.#pass = { begin, views: viewsOf(begin), transfers };
    this.#steps.add(this.#batch.linkPass(begin, transfers));
  }

  #linkClear(operation: ClearAttachment): void {
    const { condition } = this.#context;
    this.#steps.add(() => {
      if (!condition || condition()) this.#batch.clear(operation);
    });
  }

  #endPass(): void {
    const transfers = this.#pass?.transfers;
    this.#pass = undefined;
    this.#steps.add(() => {
      this.#batch.flush(true);
      this.#context.frame.overdraw = transfers?.readOverdraw();
    });
  }

  get #activePass(): LinkedPass {
    if (!this.#pass) throw new Error("a draw was recorded outside a pass");
    return this.#pass;
  }

  #addRun(run: DrawRun): void {
    let number = 0;
    for (const draw of run) {
      try {
        this.#addDraw(draw, run, number++);
        this.#context.index++;
      } catch (error) {
        throw draw.at ? locate(error, draw.at) : error;
      }
    }
  }

  #addDraw(operation: Origin & Draw, source: DrawSource, number: number): void {
    const pass = this.#activePass;
    pass.draws ??= new DrawLinker(this.#context, pass.begin, pass.transfers.framebuffer, this.#hooks);
    const draw = pass.draws.link(operation);
    const planner = this.#plannerOf(draw, this.#hooks);
    const isPlain = planner === this.#planner.plan && !(this.#context.condition || draw.openSink || hasEffects(draw));
    const cut = isPlain ? this.#planner.fixedCut(draw) : undefined;
    if (cut) {
      const prepared = this.#openPreparedChunks(source);
      prepared.number = number;
      for (const view of pass.views) this.#planner.planCut(prepared, { draw, view }, cut, 0);
    } else this.#steps.add(this.#stepFor(draw, planner, pass.views));
  }

  #plannerOf(draw: LinkedDraw, hooks: readonly DrawHooks[]): Planner {
    let planner = this.#planner.plan;
    for (const each of hooks) planner = each.plannerOf?.(draw, planner, this.#batch) ?? planner;
    return planner;
  }

  /** Those of the last step, if it has such chunks; or else those of a new step. */
  #openPreparedChunks(source: DrawSource): PreparedChunks {
    if (this.#prepared?.source !== source || this.#steps.last !== this.#prepared.step) {
      this.#prepared = new PreparedChunks(this.#context.heap, this.#batch, source);
      this.#steps.add(this.#prepared.step);
    }
    return this.#prepared;
  }

  /** A draw is run once for each view. */
  #stepFor(draw: LinkedDraw, plan: Planner, views: readonly number[]): Step {
    const batch = this.#batch;
    const { condition } = this.#context;
    const standsAlone = hasEffects(draw);
    return () => {
      if (condition && !condition()) return;
      if (standsAlone) batch.flush();
      const sink = draw.openSink?.();
      for (const view of views) plan({ draw, view, sink });
      if (standsAlone) batch.flush();
    };
  }
}

const writesMemory = ({ reflection }: Shader) => reflection.writesMemory;

function hasEffects({ pipeline, operation }: LinkedDraw): boolean {
  return pipeline.geometryInOrder || pipeline.tilesInOrder || operation.state.stages.some(writesMemory);
}
