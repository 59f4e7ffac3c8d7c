import { setTimeout } from "node:timers/promises";

const FIRST_MS = 500;
const LONGEST_MS = 30_000;
/** What a server answers while it starts, runs a long script, or changes roles with its replica. */
const PASSING_TROUBLE = /^(LOADING|BUSY|MASTERDOWN|READONLY|TRYAGAIN)\b/;

/** How long to wait after so many failures in a row, in milliseconds. */
export function backOff(failures: number): number {
  return Math.min(FIRST_MS * 2 ** (failures - 1), LONGEST_MS);
}

/** Asks again for as long as Redis says that it cannot answer yet. */
export async function insist<T>(ask: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let failures = 1; ; failures++) {
    try {
      return await ask();
    } catch (error) {
      if (!(error instanceof Error && PASSING_TROUBLE.test(error.message))) throw error;
      await setTimeout(backOff(failures), undefined, { signal });
    }
  }
}
