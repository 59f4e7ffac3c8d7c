import { readFileSync } from "node:fs";
import { join } from "node:path";
import { duration } from "../../src/base/quantities.ts";
import { Contender, fromRoot, temporaryFolder, type Workload } from "./contender.ts";
import type { ReportOptions } from "./options.ts";
import { alternate, median, medianRatio } from "./rounds.ts";
import { startTable, times } from "./table.ts";

function pictureOf(rastrum: Contender, workload: Workload): Buffer {
  using folder = temporaryFolder();
  rastrum.render(workload, folder.path);
  return readFileSync(join(folder.path, "torus.png"));
}

/** A million triangles through a mesh shader, beside the indexed draw of the same. */
export function meshShading(options: ReportOptions): void {
  const scene = fromRoot("bench/mesh-shading/torus.yaml");
  const workloads = ["indexed", "meshlets"].map((way): Workload => ({ scene, params: [["way", way]] }));
  const printRow = startTable(["runtime", "indexed draw", "mesh shader", "ratio", "pictures"]);
  for (const runtime of options.runtimes) {
    const rastrum = Contender.rastrum(runtime);
    const [wanted, found] = workloads.map((workload) => pictureOf(rastrum, workload));
    const agree = found.equals(wanted);
    if (!agree) process.exitCode = 1;
    const [indexed, meshed] = alternate(
      options.rounds,
      workloads.map((workload) => () => rastrum.measure(workload, options).frameMs),
    );
    const ratio = times(medianRatio(meshed, indexed));
    printRow([runtime, duration(median(indexed)), duration(median(meshed)), ratio, agree ? "equal" : "DIFFER"]);
  }
}
