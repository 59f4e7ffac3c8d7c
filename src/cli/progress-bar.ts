import { clock, grouped } from "../base/quantities.ts";

const WIDEST_BAR = 32;

interface Progress {
  readonly done: number;
  readonly total: number;
  /** Of those that are done: they took no time, and so say nothing of the pace. */
  readonly resumed: number;
  readonly failureCount: number;
}

/** One line that is narrower than the terminal, with the time that is left at the pace so far. */
export function progressBar(progress: Progress, elapsedMs: number, columns: number, color: boolean): string {
  const { done, total, resumed, failureCount } = progress;
  const left = done > resumed ? `${clock((elapsedMs * (total - done)) / (done - resumed))} left` : "starting";
  const failures = failureCount > 0 ? `, ${grouped(failureCount)} failed` : "";
  const words = `${grouped(done)}/${grouped(total)}, ${left}${failures}`;
  const width = Math.min(WIDEST_BAR, columns - words.length - 2);
  if (width < 4) return words.slice(0, columns - 1);
  const filled = "█".repeat(Math.floor((width * done) / total));
  const painted = color ? `\x1b[${failureCount > 0 ? 31 : 32}m${filled}\x1b[0m` : filled;
  return `${painted}${"░".repeat(width - filled.length)} ${words}`;
}
