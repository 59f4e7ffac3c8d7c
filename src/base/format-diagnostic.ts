import type { Diagnostic, Note, Span } from "./diagnostic.ts";
import { type Position, position } from "./position.ts";
import { printable } from "./printable.ts";

/** The most of a source line that is shown. A JSON scene may be one line of a million characters. */
const EXCERPT_WIDTH = 140;

const STYLES = { error: "1;31", warning: "1;33", note: "1;36", emphasis: "1", margin: "2" };

/** Lays a diagnostic out for a terminal, without a final line feed. Users' text loses its control characters. */
export function formatDiagnostic(diagnostic: Diagnostic, options: { readonly color?: boolean } = {}): string {
  const { severity, message, at, notes = [], help, rule } = diagnostic;
  const paint = (style: keyof typeof STYLES, text: string) =>
    options.color ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  const headline = `${paint(severity, `${severity}:`)} ${paint("emphasis", printable(message))}`;
  const lines = [headline];
  if (at) {
    const place = position(at);
    const { text, indent } = excerpt(place);
    const number = String(place.line).padStart(5);
    lines[0] = `${pathOf(at)}:${place.line}:${place.column}: ${headline}`;
    if (at.source.text) {
      lines.push(`${paint("margin", `${number} |`)} ${text}`);
      lines.push(`${paint("margin", `${" ".repeat(number.length)} |`)} ${" ".repeat(indent)}${paint(severity, "^")}`);
    }
  }
  const remark = (label: string, text: string) => lines.push(`  ${paint("emphasis", `${label}:`)} ${printable(text)}`);
  for (const note of notes) remark("note", noteText(note));
  if (help) remark("help", help);
  if (rule) remark("rule", rule);
  return lines.join("\n");
}

function pathOf({ source }: Span): string {
  return printable(source.path).replaceAll("\n", " ");
}

function noteText({ message, at }: Note): string {
  return at ? `${message}, ${pathOf(at)}:${position(at).line}` : message;
}

/** The part of a line around the column, and how many characters of it come before the column. */
function excerpt({ text, column }: Position): { text: string; indent: number } {
  const start = Math.max(Math.min(column - 1 - EXCERPT_WIDTH / 2, text.length - EXCERPT_WIDTH), 0);
  const end = start + EXCERPT_WIDTH;
  const before = (start > 0 ? "…" : "") + text.slice(start, column - 1);
  const after = text.slice(column - 1, end) + (end < text.length ? "…" : "");
  return { text: printable(before + after).replaceAll("\t", " "), indent: [...before].length };
}
