import { spawnSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { duration } from "../../src/base/quantities.ts";
import { stageOfFile } from "../../src/vulkan/stages.ts";
import { fromRoot, rastrumCommand, run, temporaryFolder } from "./contender.ts";
import type { ReportOptions } from "./options.ts";
import { alternate, median, medianRatio, timed } from "./rounds.ts";
import { startTable, times } from "./table.ts";

const RUNS_PER_ROUND = 3;
const FUNCTIONS = 300;

/** The shader files of the examples and the benchmarks, but for those that glslang would need more options for. */
function ownShaders(): string[] {
  const paths = ["scenes", "bench"].flatMap((folder) =>
    readdirSync(fromRoot(folder), { recursive: true, encoding: "utf8" }).map((name) => fromRoot(`${folder}/${name}`)),
  );
  return paths.filter((path) => stageOfFile(path) && /^#version(?![\s\S]*#include)/m.test(readFileSync(path, "utf8")));
}

function longShader(functions: number): string {
  const each = (make: (i: number) => string) => Array.from({ length: functions }, (_, i) => make(i)).join("\n");
  const step = (i: number) => `vec4 step${i}(vec4 v) {
  for (int k = 0; k < 3; k++) v.xy += sin(v.zw * ${i}.5) * dot(v, v);
  return v.x > 0.0 ? normalize(v) : mix(v, v.wzyx, 0.25);
}`;
  return `#version 450\nlayout(location = 0) out vec4 c;\n${each(step)}\nvoid main() {\n${each((i) => `c = step${i}(c);`)}\n}\n`;
}

/** `rastrum compile` beside `glslangValidator` on the same files, and on ten times the source. Each is a whole process. */
export function glsl({ rounds, runtimes }: ReportOptions): void {
  using folder = temporaryFolder();
  const shaders = ownShaders().map((path, i) => {
    const copy = join(folder.path, `${i}-${basename(path)}`);
    copyFileSync(path, copy);
    return copy;
  });
  const [short, long] = [FUNCTIONS, 10 * FUNCTIONS].map((functions) => {
    const path = join(folder.path, `${functions}.frag`);
    writeFileSync(path, longShader(functions));
    return path;
  });
  // It fails to link the files of one stage, so it compiles each but writes no SPIR-V.
  const glslang = () => spawnSync("glslangValidator", ["--target-env", "vulkan1.2", ...shaders], { cwd: folder.path });
  const isInstalled = !glslang().error;
  const printRow = startTable([
    "compile",
    `${shaders.length} files`,
    "÷ glslangValidator",
    `${FUNCTIONS} functions`,
    "ten times",
  ]);
  for (const runtime of runtimes) {
    const [program, ...args] = rastrumCommand(runtime);
    const compile = (files: string[]) =>
      timed(() => run(program, [...args, "compile", ...files, "-o", `${folder.path}/`]));
    const [ours, theirs, once, tenfold] = alternate(rounds * RUNS_PER_ROUND, [
      compile(shaders),
      timed(glslang),
      compile([short]),
      compile([long]),
    ]);
    const ratio = isInstalled ? times(medianRatio(ours, theirs)) : "";
    printRow([runtime, duration(median(ours)), ratio, duration(median(once)), times(medianRatio(tenfold, once))]);
  }
}
