import { duration } from "../../src/base/quantities.ts";
import { Contender, fromRoot } from "./contender.ts";
import type { ReportOptions } from "./options.ts";
import { alternate, median } from "./rounds.ts";
import { startTable } from "./table.ts";

const [WIDTH, HEIGHT] = [1024, 1024];

const workloadOf = (scatter: boolean) => ({
  scene: fromRoot("bench/rays/knot.yaml"),
  params: Object.entries({ width: WIDTH, height: HEIGHT, scatter }).map(
    ([name, value]) => [name, `${Number(value)}`] as const,
  ),
});

/** How many rays `traceRays` takes to their closest hit in a second, shaders included, and how long the builds take. */
export function rays(options: ReportOptions): void {
  const printRow = startTable(["runtime", "threads", "primary rays", "incoherent rays", "build"]);
  for (const runtime of options.runtimes) {
    for (const threads of ["1", "2"]) {
      const contender = Contender.rastrum(runtime, ["--threads", threads]);
      const kinds = alternate(
        options.rounds,
        [false, true].map((scatter) => () => contender.measure(workloadOf(scatter), options).stageMs),
      );
      const rates = kinds.map((rounds) => (WIDTH * HEIGHT) / median(rounds.map(({ compute }) => compute)) / 1000);
      const build = median(kinds.flat().map(({ transfers }) => transfers));
      printRow([runtime, threads, ...rates.map((rate) => `${rate.toFixed(2)} M/s`), duration(build)]);
    }
  }
}
