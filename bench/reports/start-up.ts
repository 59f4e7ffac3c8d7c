import { spawnSync } from "node:child_process";
import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { duration } from "../../src/base/quantities.ts";
import { fromRoot, run, runtimeCommand, temporaryFolder } from "./contender.ts";
import type { ReportOptions } from "./options.ts";
import { alternate, median, medianRatio, timed } from "./rounds.ts";
import { startTable, times } from "./table.ts";

const RUNS_PER_ROUND = 7;

/** Unpacks what `npm pack` makes, beside this checkout's dependencies, and gives the path of its command. */
function installPackage(folder: string): string {
  run("npm", ["pack", fromRoot("."), "--pack-destination", folder, "--silent"]);
  const [tarball] = readdirSync(folder);
  run("tar", ["-xzf", join(folder, tarball), "-C", folder]);
  symlinkSync(fromRoot("node_modules"), join(folder, "node_modules"));
  return join(folder, "package/bin/rastrum.js");
}

/** The installed package from process start to PNG, with warm caches and with none, beside `glslangValidator` on one small shader. */
export function startUp({ rounds, runtimes }: ReportOptions): void {
  using folder = temporaryFolder();
  const render = [installPackage(folder.path), "render", fromRoot("bench/rectangle.yaml"), "--out", folder.path];
  const labels = runtimes.flatMap((runtime) => [runtime, `${runtime} --no-cache`]);
  const measurements = runtimes.flatMap((runtime) => {
    const [program, ...args] = runtimeCommand(runtime);
    return [[], ["--no-cache"]].map((flags) => timed(() => run(program, [...args, ...render, ...flags])));
  });
  if (spawnSync("glslangValidator", ["--version"]).error) {
    console.log("glslangValidator is not installed; on Debian, run: sudo apt-get install glslang-tools");
  } else {
    const args = ["-V", fromRoot("bench/scenes/shaders/color.frag"), "-o", join(folder.path, "color.spv")];
    measurements.push(timed(() => run("glslangValidator", args)));
  }
  // Warms our caches, and the runtimes' own.
  alternate(2, measurements);

  const results = alternate(rounds * RUNS_PER_ROUND, measurements);
  const yardstick = results.at(labels.length);
  const printRow = startTable(["start-up", "median", "minimum", "÷ glslangValidator"]);
  for (const [i, each] of results.entries()) {
    const ratio = yardstick ? times(medianRatio(each, yardstick)) : "";
    printRow([labels.at(i) ?? "glslangValidator", duration(median(each)), duration(Math.min(...each)), ratio]);
  }
}
