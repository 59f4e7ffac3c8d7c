import { writeFile } from "../render/write-file.ts";
import { onInterrupt } from "./on-interrupt.ts";
import { printAside } from "./terminal.ts";

/**
 * Writes a file with Ctrl-C held back, so that no temporary is left. At all other times the signal ends the process at
 * once: kernels run synchronously, and a handler would not be called until they were done.
 */
export async function writeUninterrupted(path: string, contents: Uint8Array | string): Promise<void> {
  const release = onInterrupt((status) => {
    printAside("interrupted: the files written so far are whole");
    process.exit(status);
  });
  try {
    writeFile(path, contents);
  } finally {
    // A signal that has come meanwhile is delivered by the event loop, on Deno by way of another thread. Timers run
    // before signals do, so one more turn follows the wait.
    await new Promise((resolve) => setTimeout(() => setImmediate(() => setImmediate(resolve)), 1));
    release();
  }
}
