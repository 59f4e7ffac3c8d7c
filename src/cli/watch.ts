import { statSync } from "node:fs";
import { counted } from "../base/quantities.ts";
import { admitInterrupts } from "./interrupts.ts";
import { printAside } from "./terminal.ts";

/** Polling sees what events miss: a file that an editor replaces, one that is not there yet, a network disk. */
const POLL_MS = 100;

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

function stamp(path: string): string {
  try {
    const { mtimeMs, size, ino } = statSync(path);
    return `${mtimeMs} ${size} ${ino}`;
  } catch {
    return "missing";
  }
}

/** Calls `run` again whenever one of the files that it last named changes. */
export async function watch(run: () => Promise<readonly string[]>): Promise<never> {
  let paths: readonly string[] = [];
  const stamps = () => paths.map(stamp).join();
  for (;;) {
    // Taken first, so that a change during the run is not missed.
    const before = new Map(paths.map((path) => [path, stamp(path)]));
    paths = await run();
    await admitInterrupts();
    let seen = paths.map((path) => before.get(path) ?? stamp(path)).join();
    printAside(`watching ${counted(paths.length, "file")}; Ctrl-C stops`);
    while (stamps() === seen) await pause(POLL_MS);
    // Let the writer finish.
    while (stamps() !== seen) {
      seen = stamps();
      await pause(POLL_MS / 2);
    }
  }
}
