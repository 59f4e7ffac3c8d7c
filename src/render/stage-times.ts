import type { FrameResult, TimedStage } from "../device/statistics.ts";

const STAGES: readonly TimedStage[] = ["geometry", "tiles", "compute", "transfers"];

/** The mean time of each stage over some frames. */
export class StageTimes {
  readonly #mean: Record<TimedStage, number> = { geometry: 0, tiles: 0, compute: 0, transfers: 0 };
  #frames = 0;

  add({ stageMs }: FrameResult): void {
    this.#frames++;
    for (const stage of STAGES) this.#mean[stage] += (stageMs[stage] - this.#mean[stage]) / this.#frames;
  }

  mean(): Record<TimedStage, number> {
    return { ...this.#mean };
  }
}
