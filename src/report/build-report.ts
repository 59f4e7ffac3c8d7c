import { cpus } from "node:os";
import { rastrumVersion } from "../base/installation.ts";
import { exitStatusOf, REPORT_VERSION, type Report, type SceneReport, STATUSES } from "./report.ts";

/** Deno answers questions about the system only with a permission that Rastrum can do without. */
function ifPermitted<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

/** Puts the results of a command together with what they were measured on. A batch renders in other processes. */
export function buildReport(command: string, results: readonly SceneReport[], peakElsewhere = 0): Report {
  const { versions, platform, arch } = process;
  const runtime = ["bun", "deno"].find((name) => name in versions) ?? "node";
  const isAllSkipped = results.length > 0 && results.every(({ status }) => status === "skipped");
  return {
    version: REPORT_VERSION,
    rastrum: rastrumVersion(),
    command,
    status: isAllSkipped ? "skipped" : STATUSES[exitStatusOf(results)],
    machine: {
      runtime,
      runtimeVersion: String(versions[runtime]),
      os: platform,
      arch,
      cpu: ifPermitted(() => cpus()[0].model.trim()),
    },
    peakMemoryBytes: ifPermitted(() => Math.max(1024 * process.resourceUsage().maxRSS, peakElsewhere)),
    results,
  };
}
