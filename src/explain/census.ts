import type { BeginPass, Draw, Origin } from "../commands/command-buffer.ts";
import type { DrawHooks } from "../device/graphics/graphics.ts";
import type { LinkedDraw } from "../device/graphics/link-draw.ts";
import type { Planner } from "../device/graphics/plan-chunks.ts";
import type { GeometryStage } from "../device/graphics/stages.ts";
import { CENSUS } from "../kernels/abi/census.ts";
import { MAX_CHUNKS } from "../kernels/abi/graphics.ts";
import type { Funnel } from "../report/funnel.ts";
import type { Heap } from "../runtime/heap.ts";
import { sortPrimitivesKernel } from "./sort-primitives.ts";
import { Tally } from "./tally.ts";

/** The funnel of a draw, or of several that count as one. */
export interface DrawFunnel {
  /** The first of them. */
  readonly draw: Origin & Draw;
  readonly pass: BeginPass;
  readonly funnel: Funnel;
}

/**
 * Counts where each draw loses its primitives and samples. Link commands with it as their `census`, and run them: the
 * pixels are those of an ordinary run.
 */
export class Census implements DrawHooks {
  readonly #keyOf: (draw: Origin & Draw, pass: BeginPass) => unknown;
  readonly #tallies = new Map<unknown, Tally>();
  #table?: { readonly heap: Heap; readonly address: number };

  /** Draws with the same key are added up. By default each stands alone. */
  constructor(keyOf: (draw: Origin & Draw, pass: BeginPass) => unknown = (draw) => draw) {
    this.#keyOf = keyOf;
  }

  open(heap: Heap): number {
    this.#table = { heap, address: heap.allocate(MAX_CHUNKS * CENSUS.bytes) };
    return this.#table.address;
  }

  stagesOf({ state: { rasterization } }: Draw, { samples }: BeginPass): GeometryStage[] {
    const link: GeometryStage["link"] = (context, { output }) => {
      if (output.kind !== "sink") throw new Error("the census must come after the shaders");
      return { kernel: context.kernel(sortPrimitivesKernel, { sink: output, rasterization, samples }), input: output };
    };
    return [{ link }];
  }

  plannerOf({ operation, pass }: LinkedDraw, plan: Planner): Planner {
    return (running) => {
      const key = this.#keyOf(operation, pass);
      const tally = this.#tallies.get(key) ?? new Tally(operation, pass);
      this.#tallies.set(key, tally);
      if (running.sink) tally.counters.add(running.sink);
      const table = this.#table;
      const onChunkDone = (chunk: number) => table && tally.take(table.heap, table.address + chunk * CENSUS.bytes);
      return plan({ ...running, onChunkDone });
    };
  }

  /** In the order of drawing. A draw that conditional rendering skipped has none. */
  funnels(): DrawFunnel[] {
    return [...this.#tallies.values()].map((tally) => ({ draw: tally.draw, pass: tally.pass, funnel: tally.funnel() }));
  }
}
