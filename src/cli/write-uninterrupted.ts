import { writeFile } from "../render/write-file.ts";
import { printAside } from "./terminal.ts";

/** With the exit status that a shell gives to each. */
const SIGNALS = [
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const;

/**
 * Writes a file with Ctrl-C held back, so that no temporary is left. At all other times the signal ends the process at
 * once: kernels run synchronously, and a handler would not be called until they were done.
 */
export async function writeUninterrupted(path: string, contents: Uint8Array | string): Promise<void> {
  const releases = SIGNALS.map(([signal, status]) => {
    const stop = () => {
      printAside("interrupted: the files written so far are whole");
      process.exit(status);
    };
    process.on(signal, stop);
    return () => process.off(signal, stop);
  });
  try {
    writeFile(path, contents);
  } finally {
    // A signal that has come meanwhile is delivered by the event loop, on Deno by way of another thread. Timers run
    // before signals do, so one more turn follows the wait.
    await new Promise((resolve) => setTimeout(() => setImmediate(() => setImmediate(resolve)), 1));
    for (const release of releases) release();
  }
}
