/** With the exit status that a shell gives to each. */
const SIGNALS = [
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const;

/** Calls `stop` in place of ending the process, until the function that it gives is called. */
export function onInterrupt(stop: (exitStatus: number) => void): () => void {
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
