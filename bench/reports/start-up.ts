import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { duration } from "../../src/base/quantities.ts";
import { Contender, fromRoot, run, temporaryFolder } from "./contender.ts";
import type { ReportOptions } from "./options.ts";
import { alternate, median, medianRatio } from "./rounds.ts";
import { startTable, times } from "./table.ts";

const RUNS_PER_ROUND = 7;

const timed = (action: () => unknown) => () => {
  const start = performance.now();
  action();
  return performance.now() - start;
};

/** From process start to PNG with a warm shader cache, beside compiling one small shader with `glslangValidator`. */
export function startUp({ rounds, runtimes }: ReportOptions): void {
  using folder = temporaryFolder();
  const workload = { scene: fromRoot("bench/rectangle.yaml"), params: [] };
  const measurements = runtimes.map((runtime) => timed(() => Contender.rastrum(runtime).render(workload, folder.path)));
  if (spawnSync("glslangValidator", ["--version"]).error) {
    console.log("glslangValidator is not installed; on Debian, run: sudo apt-get install glslang-tools");
  } else {
    const args = ["-V", fromRoot("bench/scenes/shaders/color.frag"), "-o", join(folder.path, "color.spv")];
    measurements.push(timed(() => run("glslangValidator", args)));
  }
  // Warms the shader cache, and the runtimes' own.
  alternate(2, measurements);

  const results = alternate(rounds * RUNS_PER_ROUND, measurements);
  const yardstick = results.at(runtimes.length);
  const printRow = startTable(["start-up", "median", "minimum", "÷ glslangValidator"]);
  for (const [i, each] of results.entries()) {
    const ratio = yardstick ? times(medianRatio(each, yardstick)) : "";
    printRow([runtimes.at(i) ?? "glslangValidator", duration(median(each)), duration(Math.min(...each)), ratio]);
  }
}
