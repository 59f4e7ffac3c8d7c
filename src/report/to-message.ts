import type { Diagnostic, Span } from "../base/diagnostic.ts";
import { formatDiagnostic } from "../base/format-diagnostic.ts";
import { position } from "../base/position.ts";
import type { Location, Message } from "./report.ts";

const LONGEST_SOURCE = 160;

/** A place as plain data. */
export function toLocation(at: Span | undefined): Location | undefined {
  if (!at) return undefined;
  const { line, column, text } = position(at);
  return { file: at.source.path, line, column, source: text.trimStart().slice(0, LONGEST_SOURCE) };
}

/** A diagnostic as plain data. */
export function toMessage(diagnostic: Diagnostic): Message {
  const { severity, message, at, notes = [], help, rule } = diagnostic;
  return {
    severity,
    message,
    at: toLocation(at),
    notes: notes.map((note) => ({ message: note.message, at: toLocation(note.at) })),
    help,
    rule,
    text: formatDiagnostic(diagnostic),
  };
}
