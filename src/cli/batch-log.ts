import { printable } from "../base/printable.ts";
import { clock, counted, duration, grouped } from "../base/quantities.ts";
import { SKIP_REASONS, type Skipped } from "../batch/plan/find-inputs.ts";
import { messagesOf, type Tally, verdictOf } from "../batch/tally.ts";
import type { SceneReport } from "../report/report.ts";
import { isTerminal, print, printAside, redrawLine, usesColor } from "./terminal.ts";

const REDRAW_MS = 100;
/** Past this many different errors, or warnings, only the summary and the reports tell of more. */
const MOST_MESSAGES = 200;

/** Shows a batch as it goes: with a bar on a terminal, and elsewhere with a line for each job. */
export class BatchLog {
  readonly #tally: Tally;
  readonly #isQuiet: boolean;
  readonly #started = performance.now();
  readonly #shown = { error: new Set<string>(), warning: new Set<string>(), note: new Set<string>() };
  readonly #redrawing?: NodeJS.Timeout;

  constructor(tally: Tally, isQuiet: boolean) {
    this.#tally = tally;
    this.#isQuiet = isQuiet;
    if (isQuiet || !isTerminal() || tally.total === 0) return;
    const redraw = () => redrawLine(progressBar(tally, this.#elapsedMs, process.stderr.columns || 80, usesColor()));
    this.#redrawing = setInterval(redraw, REDRAW_MS);
    redraw();
  }

  get #elapsedMs(): number {
    return performance.now() - this.#started;
  }

  /** For a job that the tally has just counted. A message that many jobs have is shown once. */
  finished(report: SceneReport): void {
    for (const { severity, text } of report.status === "skipped" ? [] : messagesOf(report)) {
      const shown = this.#shown[severity];
      if (shown.has(text) || shown.size >= MOST_MESSAGES) continue;
      shown.add(text);
      this.notify(text);
    }
    if (this.#isQuiet || (this.#redrawing && report.status === "passed")) return;
    const { done, total } = this.#tally;
    this.#eraseBar();
    print(`[${String(done).padStart(String(total).length)}/${total}] ${verdictOf(report)}`);
  }

  notify(text: string): void {
    this.#eraseBar();
    printAside(text);
  }

  close(): void {
    clearInterval(this.#redrawing);
    this.#eraseBar();
  }

  summarize(out: string): void {
    const { total, done, counts, resumed, failures } = this.#tally;
    if (this.#isQuiet && failures.length === 0) return;
    const parts = Object.entries({ ...counts, "not done": total - done })
      .filter(([, count]) => count > 0)
      .map(([status, count]) => {
        const unchanged = status === "passed" && resumed > 0 ? ` (${grouped(resumed)} unchanged)` : "";
        return `${grouped(count)} ${status}${unchanged}`;
      });
    const time = this.#elapsedMs < 60_000 ? duration(this.#elapsedMs) : clock(this.#elapsedMs);
    print(`${counted(total, "job")} in ${time}: ${parts.join(", ") || "nothing to do"}; outputs in ${out}`);
    for (const line of failures) print(`  ${line}`);
  }

  #eraseBar(): void {
    if (this.#redrawing) redrawLine("");
  }
}

/** What scenes and models read. These are named after all others, where a list is cut short. */
const COMPANION = /\.(png|jpe?g|webp|tga|bmp|gif|ktx2?|dds|mtl|bin|spv|glsl|wgsl|vert|frag|comp|md)$/i;
const MOST_SKIPPED = 50;

/** A line for each reason why files of a batch's folders and globs are no job. */
export function printSkipped(skipped: Skipped): void {
  for (const [key, reason] of Object.entries(SKIP_REASONS)) {
    const paths = [...skipped.keys()].filter((path) => skipped.get(path) === key);
    if (paths.length === 0) continue;
    const named = paths.sort((a, b) => Number(COMPANION.test(a)) - Number(COMPANION.test(b))).slice(0, MOST_SKIPPED);
    const rest = paths.length > named.length ? `, and ${grouped(paths.length - named.length)} more` : "";
    printAside(printable(`skipped ${counted(paths.length, "file")} (${reason}): ${named.join(", ")}${rest}`));
  }
}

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
