import type { TargetChoice } from "../../src/runtime/target-names.ts";
import type { Runtime, Timing, Workload } from "./contender.ts";

export interface ReportOptions extends Timing {
  readonly workloads: readonly Workload[];
  readonly runtimes: readonly Runtime[];
  readonly targets: readonly TargetChoice[];
  /** Names, or paths of ICD files. */
  readonly drivers: readonly string[];
}
