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
    // A signal that has come meanwhile is delivered in a whole turn of the event loop. On Deno it first passes through
    // another thread, which takes a moment.
    if ("Deno" in globalThis) await new Promise((resolve) => setTimeout(resolve, 1));
    await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
    release();
  }
}
