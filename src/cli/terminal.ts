import { writeSync } from "node:fs";
import { join } from "node:path";
import type { Diagnostic } from "../base/diagnostic.ts";
import { formatDiagnostic } from "../base/format-diagnostic.ts";
import { printable } from "../base/printable.ts";
import { counted, duration, grouped } from "../base/quantities.ts";
import { whileWriting } from "../base/write-file.ts";
import type { PrintReport, SceneReport } from "../report/report.ts";

const MOST_DIAGNOSTICS = 100;

/** Bypasses the streams, which are slow to load and may still hold text when the process exits. */
function writeAll(descriptor: 1 | 2, text: string): void {
  const bytes = new TextEncoder().encode(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const code = error instanceof Error && "code" in error ? error.code : undefined;
      // The reader has gone, as `head` does; or the complaint itself cannot be written.
      if (code === "EPIPE" || (descriptor === 2 && code !== "EAGAIN")) return;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** A line on standard output, without its control characters. */
export function print(line: string): void {
  whileWriting("standard output", () => writeAll(1, `${printable(line)}\n`));
}

/** A line on standard error, without its control characters. */
export function printAside(line: string): void {
  writeAll(2, `${printable(line)}\n`);
}

/** Replaces the line that the cursor is in, on standard error. `text` is trusted, and may hold colours. */
export function redrawLine(text: string): void {
  writeAll(2, `\r${text}\x1b[K`);
}

/** Whether standard error is a terminal that obeys escape sequences. */
export function isTerminal(): boolean {
  try {
    return Boolean(process.stderr.isTTY) && process.env.TERM !== "dumb";
  } catch {
    // Deno may forbid a look at the environment.
    return false;
  }
}

/** Whether standard error is to be coloured. */
export function usesColor(): boolean {
  return isTerminal() && !process.env.NO_COLOR;
}

/** On standard error: the warnings, the errors, and then the notes that may explain them. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  // Warnings must not crowd out the errors, which come after them.
  const shown = ["warning", "error", "note"].flatMap((severity) =>
    diagnostics.filter((each) => each.severity === severity).slice(0, MOST_DIAGNOSTICS),
  );
  for (const diagnostic of shown) writeAll(2, `${formatDiagnostic(diagnostic, { color: usesColor() })}\n`);
  if (shown.length < diagnostics.length) printAside(`… and ${grouped(diagnostics.length - shown.length)} more`);
}

/** The lines for what shaders have printed. */
export function printedLines({ messages, dropped }: PrintReport): string[] {
  const rest = `… and ${counted(dropped, "more message")}; narrow them with --pixel X,Y or --invocation X,Y,Z`;
  return [...messages.map(({ text }) => text), ...(dropped > 0 ? [rest] : [])];
}

const MOST_NAMES = 3;

function verdicts({ expectations }: SceneReport): string[] {
  const count = (status: string) => expectations.filter((each) => each.status === status).length;
  const [passed, failed, updated] = ["passed", "failed", "updated"].map(count);
  if (failed > 0) return [`${grouped(failed)} of ${counted(expectations.length, "expectation")} failed`];
  return [
    ...(passed > 0 ? [`${counted(passed, "expectation")} met`] : []),
    ...(updated > 0 ? [`${counted(updated, "reference")} updated`] : []),
  ];
}

/** One line on a rendered scene: its times, its verdicts and where its files went. */
export function summaryLine(report: SceneReport, out: string): string {
  const { scene, frames, totalMs, phaseMs, outputs } = report;
  const phases = Object.entries(phaseMs)
    .filter(([phase, time]) => phase !== "judge" || time >= 0.5)
    .map(([phase, time]) => `${phase} ${Math.round(time)}`);
  const paths = outputs.map(({ name }) => join(out, name));
  const listed =
    paths.length > MOST_NAMES ? `${paths[0]} … ${paths.at(-1)} (${grouped(paths.length)} files)` : paths.join(", ");
  const timing = `${counted(frames, "frame")} in ${duration(totalMs)} (${phases.join(", ")})`;
  const sanitized = report.findings ? [counted(report.findings.length, "finding")] : [];
  return `${scene}: ${[timing, ...verdicts(report), ...sanitized, listed ? `wrote ${listed}` : "no outputs"].join("; ")}`;
}
