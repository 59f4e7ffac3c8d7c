import { writeFile } from "../base/write-file.ts";
import { printAside } from "./terminal.ts";

/** With the exit status that a shell gives to each. */
const SIGNALS = [
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const;

/** Calls `stop` in place of ending the process, until the function that it gives is called. */
function onInterrupt(stop: (exitStatus: number) => void): () => void {
  const releases = SIGNALS.map(([signal, status]) => {
    const listener = () => stop(status);
    process.on(signal, listener);
    return () => process.off(signal, listener);
  });
  return () => {
    for (const release of releases) release();
  };
}

/** Gives the exit status of the first interruption, or nothing if `work` is done before. A second ends the process. */
export async function untilInterrupted(work: Promise<void>): Promise<number | undefined> {
  let release = () => {};
  const interruption = new Promise<number>((resolve) => {
    release = onInterrupt(resolve);
  });
  try {
    return await Promise.race([interruption, work.then(() => undefined)]);
  } finally {
    release();
  }
}

let stopHolding: (() => void) | undefined;

/**
 * Writes a file with Ctrl-C held back, so that no temporary is left. At all other times the signal ends the process at
 * once: kernels run synchronously, and a handler would not be called until they were done.
 */
export function writeUninterrupted(path: string, contents: Uint8Array | string): void {
  stopHolding ??= onInterrupt((status) => {
    printAside("interrupted: the files written so far are whole");
    process.exit(status);
  });
  writeFile(path, contents);
}

/**
 * Ends the process if Ctrl-C came since a write, and lets the next one through. It is for before any long work, and is
 * not part of the write because a process that is about to exit would lose a tenth of a warm start to it.
 */
export async function admitInterrupts(): Promise<void> {
  if (!stopHolding) return;
  // A signal is delivered in a whole turn of the event loop. On Deno it first passes through another thread.
  if ("Deno" in globalThis) await new Promise((resolve) => setTimeout(resolve, 1));
  await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
  stopHolding();
  stopHolding = undefined;
}
