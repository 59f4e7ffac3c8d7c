import { duration } from "../../src/base/quantities.ts";
import { compileFile } from "../compile-file.ts";
import { Contender, fromRoot, type Workload } from "./contender.ts";
import type { ReportOptions } from "./options.ts";
import { alternate, median, medianRatio } from "./rounds.ts";
import { startTable, times } from "./table.ts";

/** The params that give a scene ten times as much of one thing. */
const TENFOLD = [
  { of: "triangles", scene: "mesh", params: { count: "160", columns: "13" } },
  { of: "tessellation", scene: "extra/tessellation", params: { side: "152" } },
  { of: "emitted vertices", scene: "extra/geometry-shader", params: { segments: "39" } },
  { of: "draws", scene: "draws", params: { count: "100000", side: "317" } },
  { of: "pixels", scene: "blend", params: { width: "6072", height: "3415" } },
];

async function resourceBytes({ scene, params }: Workload): Promise<number> {
  const { buffers, images } = await compileFile(scene, params);
  const allocations = new Set([...buffers.values(), ...images.values()].map(({ memory }) => memory));
  return [...allocations].reduce((sum, { size }) => sum + size, 0);
}

/** Time at ten times the size, and the process's peak memory beyond the scene's own buffers and images. */
export async function scaling(options: ReportOptions): Promise<void> {
  const pairs = TENFOLD.map(({ scene, params }) =>
    [{}, params].map((each) => ({
      scene: fromRoot(`bench/scenes/${scene}.yaml`),
      params: Object.entries<string>(each),
    })),
  );
  // A process inherits its parent's peak memory, so all are measured before this one grows by compiling the scenes.
  const measured = options.runtimes.map((runtime) => {
    const rastrum = Contender.rastrum(runtime);
    return pairs.map((pair) =>
      alternate(
        options.rounds,
        pair.map((workload) => () => rastrum.measure(workload, options)),
      ),
    );
  });
  const own = await Promise.all(pairs.map((pair) => Promise.all(pair.map(resourceBytes))));

  options.runtimes.forEach((runtime, column) => {
    const printRow = startTable([
      `tenfold, on ${runtime}`,
      "time",
      "time at 10×",
      "ratio",
      "extra memory",
      "extra memory at 10×",
    ]);
    measured[column].forEach((results, row) => {
      const [small, large] = results.map((rounds) => rounds.map(({ frameMs }) => frameMs));
      const extra = results.map((rounds, i) => median(rounds.map(({ peakBytes }) => peakBytes)) - own[row][i]);
      const megabytes = extra.map((bytes) => `${Math.round(bytes / 1e6)} MB`);
      printRow([
        TENFOLD[row].of,
        duration(median(small)),
        duration(median(large)),
        times(medianRatio(large, small)),
        ...megabytes,
      ]);
    });
  });
}
