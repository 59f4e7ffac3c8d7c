import { basename } from "node:path";
import { duration } from "../../src/base/quantities.ts";
import { Contender } from "./contender.ts";
import type { ReportOptions } from "./options.ts";
import { alternate, median, medianRatio } from "./rounds.ts";
import { startTable, times } from "./table.ts";

/** How much faster two threads are than one. */
export function threads(options: ReportOptions): void {
  for (const runtime of options.runtimes) {
    const contenders = ["1", "2"].map((count) => Contender.rastrum(runtime, ["--threads", count]));
    const printRow = startTable([`scene, on ${runtime}`, "1 thread", "2 threads", "speed-up"]);
    for (const workload of options.workloads) {
      const [one, two] = alternate(
        options.rounds,
        contenders.map((each) => () => each.measure(workload, options).frameMs),
      );
      printRow([
        basename(workload.scene, ".yaml"),
        duration(median(one)),
        duration(median(two)),
        times(medianRatio(one, two)),
      ]);
    }
  }
}
